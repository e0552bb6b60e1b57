#ifndef hotvPreconditionedTerm_h
#define hotvPreconditionedTerm_h

#include "hotvField.h"

namespace hotv::detail
{

/** A term S(K u) whose dual variable lambda needs more than one number as its step. It keeps lambda, and any unknowns
 * of its own, and steps them in a metric of its choice. The solver sees only the force K* lambda, as the dual block of
 * an operator of norm one. */
class PreconditionedTerm
{
public:
  virtual ~PreconditionedTerm() = default;

  /** A typical second derivative of the term, as the image feels it. */
  virtual double GetCurvature() const = 0;

  /** One relaxed dual step at 2 u' - u, which it may overwrite. Its matrix of steps P must keep K* P K <= step. */
  virtual void Step(Field& extrapolated, double step, double relaxation) = 0;

  /** Adds K* lambda. */
  virtual void AddForce(Field& force) const = 0;

  /** Its share of the duality gap at this image, which it may overwrite. */
  virtual double MeasureGap(Field& image) = 0;
};

} // namespace hotv::detail

#endif
