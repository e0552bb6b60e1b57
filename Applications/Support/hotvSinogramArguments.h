#ifndef hotvSinogramArguments_h
#define hotvSinogramArguments_h

#include "hotvModelRun.h"
#include "hotvPETImageFilter.h"

namespace hotv::app
{

/** What tomography, pet and mr-pet share. */
struct SinogramArguments : RunArguments
{
  using Filter = TomographyImageFilter<Image>;

  std::string angles;
  std::optional<double> center;
  std::vector<std::int64_t> size;
  double psfWidth = 0;
  std::string baseline;
  std::optional<int> iterations;

  /** With the baselines to choose from, the usual one first. */
  void AddOptions(const Command& command, const std::vector<std::string>& baselines, const std::string& anglesHelp,
                  const std::string& centerHelp);
  /** Gives the filter these settings, and records them. Throws UsageError. */
  void Configure(Filter& filter, ModelRun& run, const std::string& usualBaseline);
  /** Streams the filter's channels into these files, each with its title in the preview. */
  void Write(Filter& filter, ModelRun& run, const std::vector<std::string>& names,
             const std::vector<std::string>& titles, const std::string& folder = {}) const;
};

/** The sinograms that correct PET counts. */
struct PETCorrections
{
  std::string attenuation;
  std::string normalization;
  std::string randoms;
  std::string scatter;

  void AddOptions(const Command& command);
  /** Opens the counts, their angles and these, for the filter. */
  void Connect(PETImageFilter<Image>& filter, const SinogramArguments& arguments, ModelRun& run) const;
};

} // namespace hotv::app

#endif
