#ifndef hotvDifferenceTGVRegularizer_h
#define hotvDifferenceTGVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv::detail
{

/** TGV(A - B) + TGV(B), both of second order, on an image of the two components A and B. The weights are in that order.
 */
class DifferenceTGVRegularizer final : public StencilRegularizer
{
public:
  std::string GetName() const override { return "joint TGV2"; }
  int GetNumberOfWeights() const override { return 4; }

private:
  WeightScheme GetWeightScheme() const override { return WeightScheme::MakePair(); }
  Stencil MakeStencil(const Space& space) const override;
};

} // namespace hotv::detail

#endif
