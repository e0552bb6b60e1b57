#ifndef hotvTensorPlan_h
#define hotvTensorPlan_h

#include "detail/hotvModelPlan.h"
#include "hotvDiffusionTensors.h"

namespace hotv::detail
{

class SignalNoise;

/** The choices for a whole image of signals or, without a table, of tensors. */
class TensorPlan : public ModelPlan
{
public:
  /** It reads the image slab by slab. Throws hotv::Error. */
  TensorPlan(const Grid& grid, int components, const ImageSample::Reader& read, bool hasMask,
             std::optional<GradientTable> table, const TensorOptions& given);

  /** Replaces a box of the image by its tensors. */
  Summary Apply(MaskedField& piece, const Box& box, const SolverOptions& solver) const;

  /** Marks the samples of a box of signals that take no part. */
  void MarkMissing(Field& signals, const Box& box) const;

  /** Beyond this many of the finest steps, a voxel has no influence that matters. */
  double GetReach() const;
  /** An upper estimate of the bytes that Apply takes. */
  Index EstimateMemory(const Grid& piece, int components, int threads) const;

private:
  /** Leaves out what the plan's own mask does, and what is no data. The mask is then not empty. */
  void Restrict(MaskedField& piece, const Box& box) const;
  void FindMask(const ImageSample::Reader& read, MaskMethod method);
  void Survey(const ImageSample::Reader& read, bool rejectsOutliers);
  void Search(const ImageSample& sample);
  Field Start(const MaskedField& image, int threads) const;
  /** `local` is as SignalNoise::MapLevels gives it. */
  Summary Regularize(const MaskedField& image, Field local, Field& tensors, const SolverOptions& solver) const;
  /** The second stage, with the regularised tensors as its pilot. */
  void Refine(const MaskedField& image, Field local, Field& tensors, int threads) const;
  bool Refines() const { return m_Method == TensorMethod::Direct && m_Debias && options.weights.empty(); }

  Grid m_Grid;
  std::optional<GradientTable> m_Table;
  TensorMethod m_Method;
  bool m_Debias;
  Mask m_Mask;
  double m_SignalNoise = 0;
  bool m_IsRician;
  std::shared_ptr<const SignalNoise> m_Described; ///< null if the noise is taken to be white and even
  std::vector<std::array<Index, 2>> m_Outliers;
  std::map<std::string, std::vector<double>> m_Findings;
};

} // namespace hotv::detail

#endif
