#include "detail/hotvPSFSettings.h"

#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "hotvMicroscopePSF.h"

#include <utility>

namespace hotv::detail
{

namespace
{

/** Which of so many things serves a channel. */
std::size_t Pick(std::size_t count, const char* things, int channel, int channels)
{
  if (count > 1 && std::cmp_not_equal(count, channels))
    throw Error(Text("there are ", things, " for ", count, " channels, and the image is deconvolved as ", channels));
  return count > 1 ? channel : 0;
}

PreparedPSF MakeMeasured(const PSFSettings& settings, const Grid& image, int channel, int channels)
{
  Field bead(settings.kernel.GetGrid());
  const auto component = static_cast<int>(Pick(settings.kernel.GetNumberOfComponents(), "PSFs", channel, channels));
  std::copy_n(settings.kernel.GetComponent(component), bead.GetValues().size(), bead.GetComponent(0));
  std::optional<Coordinates> center;
  if (!settings.center.empty())
    std::ranges::copy(settings.center, center.emplace().begin());
  return settings.prepares ? PreparePSF(bead, image, center) : PreparedPSF{PointSpreadFunction(bead, center)};
}

} // namespace

std::vector<PreparedPSF> PSFSettings::Make(Grid image, int channels, int threads) const
{
  const bool isMeasured = kernel.GetNumberOfComponents() > 0;
  const int given = (isMeasured ? 1 : 0) + (widths.empty() ? 0 : 1) + (optics.empty() ? 0 : 1);
  if (given > 1 || (given == 0 && recorded.empty()))
    throw Error("deconvolution needs either a kernel image, the widths of a Gaussian or the optics of a microscope");
  if (!isMeasured && !center.empty())
    throw Error("only a kernel image takes a centre");
  if (center.size() > MaximumAxes || widths.size() > MaximumAxes || voxelSize.size() > 3)
    throw Error("the PSF is described along more axes than the image has");
  std::ranges::transform(voxelSize, image.spacing.begin(), [](double size) { return size / 1000; });
  image.Validate();

  std::vector<PreparedPSF> all;
  for (int c = 0; c < channels; ++c)
    if (isMeasured)
      all.push_back(MakeMeasured(*this, image, c, channels));
    else if (!widths.empty())
    {
      std::array<double, MaximumAxes> each{};
      std::ranges::copy(widths, each.begin());
      all.push_back({PointSpreadFunction::MakeGaussian(image, each)});
    }
    else
    {
      const auto pick = [&](const std::vector<Optics>& list)
      { return list.empty() ? Optics() : list[Pick(list.size(), "optics", c, channels)]; };
      all.push_back(ComputePSF(pick(optics).Or(pick(recorded)), image, threads));
    }
  return all;
}

} // namespace hotv::detail
