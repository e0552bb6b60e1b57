#ifndef hotvOscillationRegularizers_h
#define hotvOscillationRegularizers_h

#include "hotvStencilRegularizer.h"

#include <optional>

namespace hotv
{

/** Oscillation TGV (Gao and Bredies), for a texture of one frequency:
 *
 *     min over w of  a |grad u - w|_1 + b |E w + c u|_1,
 *
 * where the matrix c makes the sine and the cosine of that frequency cost exactly nothing. A constant does cost, so the
 * image should have no mean; for whole pictures, see OscillationICTGVRegularizer. */
class OscillationTGVRegularizer final : public detail::StencilRegularizer
{
public:
  /** The frequency is in cycles a voxel along each axis, at most 1/2. Without one, the image's strongest is found.
   * Throws hotv::Error for a frequency that is zero or too high. */
  explicit OscillationTGVRegularizer(const std::optional<AxisVector>& frequency = {},
                                     ChannelCoupling coupling = ChannelCoupling::Frobenius);

  std::string GetName() const override { return "oscillation TGV"; }
  int GetNumberOfWeights() const override { return 2; }
  std::map<std::string, std::vector<double>> GetParameters() const override;

private:
  RegularizerPointer Complete(const detail::ParameterSample& sample) const override;
  detail::Stencil MakeStencil(const Space& space) const override;

  std::vector<AxisVector> m_Frequencies; ///< one at most
};

/** The infimal convolution of second-order TGV with one oscillation TGV for each of some frequencies. Each oscillating
 * part also pays for its magnitude, which keeps it to where the texture is. The parts are "cartoon" and "texture", the
 * sum of the oscillating ones. The five weights are the two of TGV, the two that the oscillation TGVs share, and that
 * of the magnitude. */
class OscillationICTGVRegularizer final : public detail::StencilRegularizer
{
public:
  static constexpr int MostFrequencies = 32;

  /** Frequencies are in cycles a voxel along each axis, at most 1/2. With none, up to eight are found as peaks of the
   * image's spectrum. Throws hotv::Error for a frequency that is zero or too high. */
  explicit OscillationICTGVRegularizer(std::vector<AxisVector> frequencies = {},
                                       ChannelCoupling coupling = ChannelCoupling::Frobenius);

  std::string GetName() const override { return "oscillation ICTGV"; }
  int GetNumberOfWeights() const override { return 5; }
  std::vector<std::string> GetPartNames() const override { return {"cartoon", "texture"}; }
  std::map<std::string, std::vector<double>> GetParameters() const override;

private:
  detail::WeightScheme GetWeightScheme() const override;
  RegularizerPointer Complete(const detail::ParameterSample& sample) const override;
  detail::Stencil MakeStencil(const Space& space) const override;

  std::vector<AxisVector> m_Frequencies;
};

} // namespace hotv

#endif
