#ifndef hotvTVRegularizer_h
#define hotvTVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** Total variation, a |grad u|_1 for the weight a, with forward differences and the Euclidean norm at each voxel.
 * Differences are divided by the spacing relative to the smallest one, so the weight has the unit of the image's
 * values. */
class TVRegularizer final : public detail::StencilRegularizer
{
public:
  std::string GetName() const override { return "TV"; }
  int GetNumberOfWeights() const override { return 1; }

private:
  detail::Stencil MakeStencil(int axes) const override;
};

} // namespace hotv

#endif
