#ifndef hotvDirectionalICTGVRegularizer_h
#define hotvDirectionalICTGVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** The infimal convolution of second-order TGV with one directional TGV for each of some directions, for lines and
 * fibres. A directional TGV takes differences along its direction in full, and multiplies those across it by the
 * anisotropy. The parts are "isotropic", "direction-1", "direction-2" and so on. The four weights are those of the
 * isotropic TGV, then those that the directional ones share. */
class DirectionalICTGVRegularizer final : public detail::StencilRegularizer
{
public:
  static constexpr double DefaultAnisotropy = 0.1;
  static constexpr int MostDirections = 16;

  /** Directions are in the image's axes and units of length. With none, the one along which the image varies least is
   * found. Throws hotv::Error for a zero direction, or an anisotropy that is not between 0 and 1. */
  explicit DirectionalICTGVRegularizer(std::vector<AxisVector> directions = {}, double anisotropy = DefaultAnisotropy,
                                       ChannelCoupling coupling = ChannelCoupling::Frobenius);

  std::string GetName() const override { return "directional ICTGV"; }
  int GetNumberOfWeights() const override { return 4; }
  std::vector<std::string> GetPartNames() const override;
  std::map<std::string, std::vector<double>> GetParameters() const override;

private:
  detail::WeightScheme GetWeightScheme() const override;
  RegularizerPointer Complete(const detail::ParameterSample& sample) const override;
  detail::Stencil MakeStencil(const Space& space) const override;

  std::vector<AxisVector> m_Directions;
  double m_Anisotropy;
};

} // namespace hotv

#endif
