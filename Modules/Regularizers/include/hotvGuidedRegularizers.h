#ifndef hotvGuidedRegularizers_h
#define hotvGuidedRegularizers_h

#include "hotvStencilRegularizer.h"

namespace hotv
{
namespace detail
{

/** A regulariser that spares the edges of a guide: MaskedField::guide or, without one, the smoothed data. */
class GuidedRegularizer : public StencilRegularizer
{
public:
  int GetOrder() const { return m_Order; }
  int GetNumberOfWeights() const final { return m_Order; }
  /** The difference in the guide at which a term has fallen to 1/e; 0 if it is left to the data. */
  double GetContrast() const { return m_Contrast; }
  std::map<std::string, std::vector<double>> GetParameters() const final;
  bool IsGuided() const final { return true; }

protected:
  GuidedRegularizer(int order, double contrast, ChannelCoupling coupling);

  /** A few times the usual difference between neighbours in the guide. */
  static double ChooseContrast(const ParameterSample& sample);

private:
  int m_Order;
  double m_Contrast;
};

} // namespace detail

/** Image-driven TGV (Ranftl et al., 2012): for weights (a, b),
 *
 *     min over w of  a |D (grad u - w)|_1 + b |E w|_1,
 *
 * where D shrinks the part along the guide's gradient g by exp(-|g| / contrast). Order 1 has no w. */
class ImageDrivenTGVRegularizer final : public detail::GuidedRegularizer
{
public:
  /** Throws hotv::Error for an order other than 1 or 2, or a negative contrast. */
  explicit ImageDrivenTGVRegularizer(int order = 2, double contrast = 0,
                                     ChannelCoupling coupling = ChannelCoupling::Frobenius)
      : GuidedRegularizer(order, contrast, coupling)
  {
  }

  std::string GetName() const override { return GetOrder() == 1 ? "Image-driven TV" : "Image-driven TGV2"; }
  RegularizerPointer Complete(const detail::ParameterSample& sample) const override;

private:
  detail::Stencil MakeStencil(const Space& space) const override;
  detail::Modulation Modulate(const detail::Domain& domain) const override;
};

/** Non-local TV (order 1) and TGV (order 2; Ranftl et al., 2014): the sum over pairs of voxels x and y = x + h of
 *
 *     s(x, y) (a |u(y) - u(x) - h . (w(x) + w(y)) / 2|  +  b |w(y) - w(x)|),
 *
 * where s falls with the distance, and by exp(-|guide(y) - guide(x)| / contrast). Pairs lie within 5 x 5 pixels, or
 * within 3 x 3 x 3 voxels and two steps along an axis. A ramp costs about as much as under TV. */
class NonlocalTGVRegularizer final : public detail::GuidedRegularizer
{
public:
  /** Throws hotv::Error for an order other than 1 or 2, a negative contrast, or a matrix coupling. */
  explicit NonlocalTGVRegularizer(int order = 2, double contrast = 0,
                                  ChannelCoupling coupling = ChannelCoupling::Frobenius);

  std::string GetName() const override { return GetOrder() == 1 ? "Non-local TV" : "Non-local TGV2"; }
  RegularizerPointer Complete(const detail::ParameterSample& sample) const override;

private:
  detail::Stencil MakeStencil(const Space& space) const override;
  detail::Modulation Modulate(const detail::Domain& domain) const override;
};

} // namespace hotv

#endif
