#ifndef hotvPSFArguments_h
#define hotvPSFArguments_h

#include "detail/hotvPSFSettings.h"
#include "detail/hotvRunFiles.h"
#include "hotvCommand.h"
#include "hotvFileArguments.h"

namespace hotv::app
{

/** How `deconvolve` and `psf` are told a PSF. */
struct PSFArguments
{
  std::string file;
  std::vector<std::int64_t> center;
  bool isAsIs = false;
  std::vector<double> widths;
  std::vector<double> voxelSize;

  std::string microscope;
  std::optional<double> aperture;
  std::vector<double> emission;
  std::vector<double> excitation;
  std::optional<double> immersionIndex;
  std::optional<double> sampleIndex;
  std::optional<double> depth;
  std::vector<double> pinhole;

  /** Empty if no option gives any. Throws UsageError for options that contradict each other. */
  std::vector<Optics> GetOptics() const;
  /** Reads the file, if any. Refuses it here if the filter would, so that the message names it. */
  Image::Pointer ReadKernel(detail::RunFiles& files, const Grid& image, int channels) const;
  detail::PSFSettings MakeSettings(const Image* kernel, std::vector<Optics> recorded) const;
  /** Throws UsageError, which names the options, unless there is a way to a PSF for this image. */
  void RequireSource(const std::string& name, const Grid& image, const std::vector<Optics>& recorded) const;
};

void AddPSFOptions(const Command& command, PSFArguments& arguments);

} // namespace hotv::app

#endif
