#ifndef hotvLinearOperator_h
#define hotvLinearOperator_h

#include "hotvField.h"

namespace hotv::detail
{

/** A forward operator K from images to measurements. */
class LinearOperator
{
public:
  virtual ~LinearOperator() = default;

  /** A zero field of the shape of the measurements. */
  virtual Field MakeRange() const = 0;

  virtual void Forward(const Field& image, Field& measurements) const = 0;

  /** Adds K* measurements to `image`. */
  virtual void AddAdjoint(const Field& measurements, Field& image) const = 0;

  /** An upper bound on the operator's norm. */
  virtual double GetNorm() const = 0;
};

} // namespace hotv::detail

#endif
