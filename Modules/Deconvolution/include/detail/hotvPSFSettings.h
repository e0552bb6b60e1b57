#ifndef hotvPSFSettings_h
#define hotvPSFSettings_h

#include "hotvOptics.h"
#include "hotvPreparePSF.h"

namespace hotv::detail
{

/** The ways in which a filter can be told its PSF. */
struct PSFSettings
{
  /** A measured one, with one component for all channels or one for each; or none. */
  Field kernel = {};
  std::vector<Index> center = {};
  bool prepares = true;
  /** Of a Gaussian, for each axis. */
  std::vector<double> widths = {};
  /** One for all channels or one for each. They complete and overrule those that were recorded. */
  std::vector<Optics> optics = {};
  std::vector<Optics> recorded = {};
  /** In micrometres, in place of the image's spacing. */
  std::vector<double> voxelSize = {};

  /** One for each of so many channels. Throws hotv::Error. */
  std::vector<PreparedPSF> Make(Grid image, int channels, int threads) const;
};

} // namespace hotv::detail

#endif
