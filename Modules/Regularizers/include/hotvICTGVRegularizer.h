#ifndef hotvICTGVRegularizer_h
#define hotvICTGVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** The infimal convolution of two second-order TGVs in space and time (Holler and Kunisch):
 *
 *     ICTGV(u) = min over v of  TGV_slow(u - v) + TGV_fast(v).
 *
 * Each multiplies its differences in time by a ratio, relative to those in space, and is then scaled so that the mean
 * square of its factors is one. The parts are "slow" and "fast". The four weights are those of the slow part's TGV,
 * then those of the fast part's. */
class ICTGVRegularizer final : public detail::StencilRegularizer
{
public:
  static constexpr std::array<double, 2> DefaultTimeRatios{4, 0.5};
  static constexpr int LastAxis = -1;

  /** Time is the given axis of the image, counted from 0, or the last that is longer than one voxel. Throws hotv::Error
   * unless the ratios are positive and the first is the larger. */
  explicit ICTGVRegularizer(const std::array<double, 2>& timeRatios = DefaultTimeRatios, int timeAxis = LastAxis,
                            ChannelCoupling coupling = ChannelCoupling::Frobenius);

  int GetTimeAxis() const { return m_TimeAxis; }

  std::string GetName() const override { return "ICTGV"; }
  int GetNumberOfWeights() const override { return 4; }
  std::vector<std::string> GetPartNames() const override { return {"slow", "fast"}; }
  std::map<std::string, std::vector<double>> GetParameters() const override;

private:
  detail::WeightScheme GetWeightScheme() const override;
  detail::Stencil MakeStencil(const Space& space) const override;

  std::array<double, 2> m_TimeRatios;
  int m_TimeAxis;
};

} // namespace hotv

#endif
