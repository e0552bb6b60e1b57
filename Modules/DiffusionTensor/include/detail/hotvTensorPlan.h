#ifndef hotvTensorPlan_h
#define hotvTensorPlan_h

#include "detail/hotvModelPlan.h"
#include "hotvDiffusionTensors.h"

namespace hotv::detail
{

/** The choices for a whole image of signals or, without a table, of tensors. */
class TensorPlan : public ModelPlan
{
public:
  /** It reads the image slab by slab. Throws hotv::Error. */
  TensorPlan(const Grid& grid, int components, const ImageSample::Reader& read, bool hasMask,
             std::optional<GradientTable> table, const TensorOptions& given);

  /** Replaces a box of the image by its tensors. */
  Summary Apply(MaskedField& piece, const Box& box, const SolverOptions& solver) const;

  /** Beyond this many of the finest steps, a voxel has no influence that matters. */
  double GetReach() const;
  /** An upper estimate of the bytes that Apply takes. */
  Index EstimateMemory(const Grid& piece, int components, int threads) const;

private:
  /** Leaves out what the plan's own mask does, and what is no data. The mask is then not empty. */
  void Restrict(MaskedField& piece, const Box& box) const;
  void FindMask(const ImageSample::Reader& read);
  void Search(const ImageSample& sample);
  Field Start(const MaskedField& image, int threads) const;
  Summary Regularize(const MaskedField& image, Field& tensors, const SolverOptions& solver) const;

  Grid m_Grid;
  std::optional<GradientTable> m_Table;
  TensorMethod m_Method;
  bool m_Debias;
  Mask m_Mask;
  double m_SignalNoise = 0;
  bool m_IsRician;
};

} // namespace hotv::detail

#endif
