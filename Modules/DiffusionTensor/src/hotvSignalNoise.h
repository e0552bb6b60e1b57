#ifndef hotvSignalNoise_h
#define hotvSignalNoise_h

#include "detail/hotvImageSample.h"
#include "hotvNoiseDescription.h"
#include "hotvSignalModel.h"

namespace hotv::detail
{

/** The noise of diffusion-weighted signals, as a NoiseDescription.
 *
 * It is measured in contrasts: sums of the volumes of one shell, with factors whose squares add up to one. They keep
 * the noise as it is, and cancel the anatomy that the volumes share. With more than seven directions they also cancel
 * what a tensor adds to first order. With fewer, they are those in which the sample has the least fine detail. */
class SignalNoise
{
public:
  /** The level is zero if the sample has no shell of three volumes, or shows no noise. */
  SignalNoise(const GradientTable& table, const ImageSample& sample, int threads);

  const NoiseDescription& GetDescription() const { return m_Description; }

  /** The noise of each voxel over the description's level. It has no components if that is the same everywhere. The
   * mask is not empty. */
  Field MapLevels(const MaskedField& signals, int threads) const;

  /** The voxels that have most of the say in a level that varies by place. */
  static constexpr double Reach = 4;

private:
  void ChooseContrasts(const GradientTable& table, const ImageSample& sample);
  MaskedField TakeContrasts(const MaskedField& signals) const;

  std::vector<int> m_Shell;
  Eigen::MatrixXd m_Contrasts; ///< a column for each
  NoiseDescription m_Description;
};

} // namespace hotv::detail

#endif
