#ifndef hotvStencilRegularizer_h
#define hotvStencilRegularizer_h

#include "hotvRegularizer.h"

namespace hotv::detail
{

struct Stencil;

/** A regulariser made of finite differences. A subclass only writes down its stencil; it then runs on a tuned kernel
 * if one was compiled for that stencil, and in the plain form otherwise. */
class StencilRegularizer : public Regularizer
{
public:
  std::unique_ptr<Sweep> MakeSweep(const Domain& domain) const final;
  Index EstimateMemory(const Domain& domain) const final;

protected:
  /** For a normalised grid with this many axes, at least one. */
  virtual Stencil MakeStencil(int axes) const = 0;
};

} // namespace hotv::detail

#endif
