#ifndef hotvSliceSurvey_h
#define hotvSliceSurvey_h

#include "detail/hotvImageSample.h"
#include "hotvDiffusionTensors.h"

namespace hotv::detail
{

/** The mean signal of each slice in each volume, and what it says about the scan. */
class SliceSurvey
{
public:
  /** It reads the image once. The reader leaves a mask that is not empty. */
  SliceSurvey(const Grid& grid, const ImageSample::Reader& read, const GradientTable& table);

  /** The slices that are far darker or brighter than the other volumes and the neighbouring slices let one expect.
   * Motion during the diffusion weighting does that. Each is a volume and a slice, counted from 0. */
  std::vector<std::array<Index, 2>> FindOutliers() const;

  /** The b-values of the shells at which this tissue no longer decays as a tensor has it. */
  std::vector<double> FindHighShells() const;

  /** Whether the volumes that have any sample inside the mask are enough for a tensor. */
  bool HasEnoughVolumes() const;

  /** Inside the mask. */
  Index CountMissing() const { return m_Missing; }

private:
  /** The logarithms by slice, less what their volume and their shell have in common. NaN where there is too little. */
  std::vector<std::vector<double>> Polish() const;

  const GradientTable& m_Table;
  std::vector<std::vector<int>> m_Shells;
  /** By volume and slice: the logarithm of the mean, or NaN. */
  std::vector<std::vector<double>> m_Logarithms;

  Index m_Missing = 0;
  /** One voxel, which lacks the volumes that all lack. */
  Field m_Present;
};

/** Calls `visit` with small boxes of whole rows that cover the grid. */
void ForEachBundleOfRows(const Grid& grid, const std::function<void(const Box&)>& visit);

} // namespace hotv::detail

#endif
