#ifndef hotvLinearReconstructions_h
#define hotvLinearReconstructions_h

#include "detail/hotvFourierTransform.h"
#include "hotvEncodingOperator.h"
#include "hotvSummary.h"

namespace hotv::detail
{

/** K* K of a scan off the grid, as a convolution on a grid of twice the size (Toeplitz embedding). It spares the
 * interpolation. With `weights`, it is K* W K. */
class ToeplitzOperator
{
public:
  ToeplitzOperator(const KSpace& scan, const std::vector<float>& weights, int threads);

  /** Without sensitivities, each coil of the image is convolved by itself. */
  Field Apply(const Field& image, const Field& sensitivities) const;

private:
  Grid m_Frame;
  FourierTransform m_Transform;
  Field m_Spectra; ///< real, for each frame
  int m_Threads;
};

/** The zero-filled image of each coil. Off the grid, so many steps of conjugate gradients lead to it. */
Field ReconstructCoils(const KSpace& scan, int iterations, int threads);

/** Conjugate gradients from zero. `goesOn(iteration, squared residual, decrease of x' A x - 2 x' right)` may stop them.
 */
Field SolveNormalEquations(const std::function<Field(const Field&)>& normal, const Field& right,
                           const std::function<bool(int, double, double)>& goesOn);

/** As a complex image. */
Field ReconstructSumOfSquares(const KSpace& scan, int threads);

/** Least squares, until the misfit is down to the noise or the relative residual to a hundredth of the tolerance. */
Field ReconstructSense(const KSpace& scan, double noiseLevel, const SolverOptions& options, Summary& summary);

} // namespace hotv::detail

#endif
