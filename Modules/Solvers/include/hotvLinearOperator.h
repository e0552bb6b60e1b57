#ifndef hotvLinearOperator_h
#define hotvLinearOperator_h

#include "hotvField.h"

#include <memory>

namespace hotv
{

/** A forward operator K from images to measurements. Derive from it to reconstruct from measurements of your own, and
 * test the result with MeasureAdjointError. Complex numbers are two components. Calls come from one thread at a time.
 */
class LinearOperator
{
public:
  virtual ~LinearOperator() = default;

  /** A zero field of the shape of the image, with its spacing. */
  virtual Field MakeDomain() const = 0;
  /** A zero field of the shape of the measurements. */
  virtual Field MakeRange() const = 0;

  /** Sets all of `measurements` to K image. */
  virtual void Forward(const Field& image, Field& measurements) const = 0;
  /** Adds K* measurements to `image`. */
  virtual void AddAdjoint(const Field& measurements, Field& image) const = 0;

  /** An upper bound on the operator's norm. By default it is found by power iteration. */
  virtual double GetNorm() const;

  /// @cond INTERNAL
  /** If K is a periodic convolution of each component: its complex factor for each frequency. Else null. */
  virtual const Field* GetTransferFunction() const { return nullptr; }
  /// @endcond
};

using LinearOperatorPointer = std::shared_ptr<const LinearOperator>;

/** The adjoint test: how far <K x, y> is from <x, K* y>, relative to their usual size, as the worst of a few random
 * pairs. A correct operator gives about 1e-6, and a wrong sign, factor or border usually more than 1e-2. It is infinite
 * if Forward leaves values unset or AddAdjoint overwrites the image.
 *
 * \code
 * EXPECT_LT(hotv::MeasureAdjointError(MyOperator()), 1e-4);
 * \endcode
 */
double MeasureAdjointError(const LinearOperator& forward, std::uint64_t seed = 1);

} // namespace hotv

#endif
