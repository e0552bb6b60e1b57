#ifndef hotvJointDipoleConstraint_h
#define hotvJointDipoleConstraint_h

#include "detail/hotvJointTerm.h"
#include "detail/hotvSweep.h"
#include "hotvDipoleConstraint.h"

namespace hotv::detail
{

/** Steps the image together with the multiplier of a DipoleConstraint, for ADMM and Douglas-Rachford.
 *
 * Smooth errors of the image are the slowest under plain steps, which must suit the finest detail. But neither the
 * regulariser nor the wave operator has much hold on them, so they can take far longer steps. That requires an image
 * without an edge at the border of the domain. So the image extends over the whole grid here, where nothing but the
 * slack feels it, and is kept as a spectrum. The sweep has the part within the domain.
 *
 * With the regulariser's share A of the metric and a share B that is left to the constraint, the image steps by the
 * inverse of A + B, and the multiplier by that of  wave^2 / B + t laplacian^2 + s. */
class JointDipoleConstraint final : public JointTerm
{
public:
  /** The sweep starts from zero. */
  JointDipoleConstraint(DipoleConstraint& constraint, const Sweep& sweep);

  /** Beside that of the constraint. */
  static Index EstimateMemory(const Grid& grid, int numberOfWeights);

  void BeginSpan(const std::vector<double>& coefficients, double ridge) override;
  void Descend(Field& force, double relaxation) override;

private:
  /** A* A for the image's share in a block of the regulariser. */
  struct Block
  {
    std::size_t number;
    std::vector<float> symbol;
    double mean = 0;
    float coefficient = 0;
  };

  void AdaptSlackStep(double meanStiffness);

  DipoleConstraint& m_Constraint;
  PlaneSpectrum m_Descent;
  Field m_Image; ///< the real and the imaginary parts of its spectrum
  Field m_Multiplier;
  std::vector<Block> m_Blocks;
  double m_Ridge = 0;
  double m_LeastShare = 0;
  double m_SlackStep = 0;
};

} // namespace hotv::detail

#endif
