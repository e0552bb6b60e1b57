#ifndef hotvReconstruct_h
#define hotvReconstruct_h

#include "detail/hotvModelPlan.h"
#include "hotvLinearOperator.h"

namespace hotv
{

/** The minimiser of  S(K u) + R(u)  for an operator K of your own, by default with S(v) = |v - f|^2 / 2.
 *
 * The measurements have the shape of the operator's range. Those outside their mask or not finite are left out. If the
 * noise level is given, automatic weights minimise Stein's estimate of the error in K u. Otherwise a tenth of the
 * measurements is held out to choose them, which also estimates the noise. Either way the noise should be independent
 * from one measurement to the next, and the search solves the problem a dozen times or so.
 *
 * Throws hotv::Error for unusable input, and for an operator that fails the adjoint test. */
ModelResult Reconstruct(const MaskedField& measurements, const LinearOperator& forward,
                        const ModelOptions& options = {});

namespace detail
{

/** An upper estimate of the bytes that Reconstruct takes. */
Index EstimateReconstructionMemory(const Grid& image, int components, Index measurements, const ModelOptions& options);

} // namespace detail

} // namespace hotv

#endif
