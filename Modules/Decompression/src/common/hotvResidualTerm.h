#ifndef hotvResidualTerm_h
#define hotvResidualTerm_h

#include "hotvCodedPicture.h"

namespace hotv::detail
{

/** The term of a video's plane u on v = K^-1 u, the coefficients from which the decoding operator makes it. Where a
 * block is predicted, v keeps to the file's intervals and costs a Huber norm, which smooths along the motion.
 *
 * It has a dual variable of its own. Steps on v itself would be ill-conditioned, as K adds up along the chain of
 * references, whereas K^-1 only takes differences. */
class ResidualTerm
{
public:
  /** The steps on the plane must be shorter by this much, beside the regulariser's 1. */
  static constexpr float Load = 0.5F;

  /** `start` is how far the samples begin from the standard's. `norm` is that of a sample in the image, `step` the
   * image's, and `weight` is the regulariser's first, or 0 for the intervals alone. `leeway` widens the
   * quadratic part of the norm. */
  ResidualTerm(const CodedPlane& plane, std::vector<float> start, float norm, float step, float weight, float leeway);

  /** Adds `factor` times the pull on the samples. */
  void AddPull(float factor, std::span<float> pull);
  /** Follows a descent of the samples by `factor` times these values. */
  void Ascend(float factor, std::span<const float> descent, float relaxation);

private:
  /** From samples to coefficients, in the work space. */
  void Encode();

  std::shared_ptr<const Transform> m_Transform;
  std::shared_ptr<const Prediction> m_Prediction;
  float m_Slope; ///< of the Huber norm, far from zero
  std::vector<float> m_Work;
  std::vector<float> m_Residuals;
  std::vector<float> m_Lower;
  std::vector<float> m_Upper;
  std::vector<float> m_Duals;
  std::vector<float> m_Steps; ///< 0 in intra blocks
  std::vector<float> m_Keeps;
};

} // namespace hotv::detail

#endif
