#include "hotvPreparePSF.h"

#include "detail/hotvMessages.h"
#include "hotvBead.h"
#include "hotvError.h"

#include <cmath>
#include <iomanip>

namespace hotv
{

namespace
{

using detail::Text;

/** Spacings within this share are the same, and those beyond this factor are in different units. */
constexpr double SameSpacing = 0.02;
constexpr double LargestScale = 20;
constexpr double MostVoxels = 1 << 26;
/** In voxels. A smaller shift is not worth the blur of interpolating. */
constexpr double LeastShift = 0.05;

/** The image's spacing over the bead's. */
std::array<double, MaximumAxes> CompareSpacings(const Grid& bead, const Grid& image)
{
  std::array<double, MaximumAxes> steps{1, 1, 1, 1};
  auto voxels = static_cast<double>(bead.GetNumberOfVoxels());
  for (int a = 0; a < 3; ++a)
  {
    const double step = image.spacing[a] / bead.spacing[a];
    if (bead.size[a] == 1 || bead.spacing[a] == 1 || image.spacing[a] == 1 || std::abs(step - 1) <= SameSpacing)
      continue;
    if (step > LargestScale || step < 1 / LargestScale)
      throw Error(Text("the PSF has the spacing ", bead.spacing[a], " along axis ", a + 1, ", and the image ",
                       image.spacing[a], "; one of them seems to be in another unit"));
    steps[a] = step;
    if ((voxels /= std::min(step, 1.0)) > MostVoxels)
      throw Error(
          Text("with the image's spacing the PSF would have more than the limit of ", Index{1 << 26}, " voxels"));
  }
  return steps;
}

template <typename Values>
std::string List(const Values& values, const Grid& grid, const char* separator)
{
  std::string list;
  for (int a = 0; a < MaximumAxes; ++a)
    if (grid.size[a] > 1)
      list += Text(list.empty() ? "" : separator, values[a]);
  return list;
}

} // namespace

PreparedPSF PreparePSF(const Field& bead, const Grid& image, const std::optional<Coordinates>& center)
{
  PointSpreadFunction plain(bead, center);
  const Grid& grid = bead.GetGrid();
  const std::array<double, MaximumAxes> steps = CompareSpacings(grid, image);
  Field values = bead;
  std::vector<std::string> done;

  const std::optional<detail::Surroundings> around = detail::FindSurroundings(bead);
  const bool hasBackground = around && std::abs(around->background) > 3 * around->noise && around->background != 0;
  const bool isMeasured =
      hasBackground || (around && std::ranges::min(bead.GetValues()) < -2 * around->noise && around->noise > 0);
  if (around && isMeasured)
  {
    for (float& value : values.GetValues())
      value -= static_cast<float>(around->background);
    detail::IsolateBead(values, around->noise);
    done.push_back(hasBackground ? Text("freed of a background of ", std::setprecision(4), around->background)
                                 : "freed of the noise around it");
  }
  const bool resamples = std::ranges::count(steps, 1.0) < MaximumAxes;
  if (!isMeasured && !resamples)
    return {std::move(plain)};
  if (!(std::ranges::max(values.GetValues()) > 0))
    throw Error("the PSF shows no bead above its background");

  std::array<double, MaximumAxes> peak = detail::LocatePeak(values);
  if (center)
    std::ranges::transform(*center, peak.begin(), [](Index voxel) { return static_cast<double>(voxel); });
  Coordinates middle{};
  std::array<double, MaximumAxes> shifts{};
  for (int a = 0; a < MaximumAxes; ++a)
  {
    middle[a] = std::llround(peak[a]);
    const double shift = std::round(peak[a]) - peak[a];
    shifts[a] = std::abs(shift) < LeastShift ? 0 : std::round(100 * shift) / 100;
    if (shifts[a] != 0 || steps[a] != 1)
      middle[a] = detail::ResampleAxis(values, a, peak[a], steps[a]);
  }
  if (std::ranges::count(shifts, 0.0) < MaximumAxes)
    done.push_back(Text("centred by a shift of ", List(shifts, grid, ", "), " voxels"));
  if (resamples)
    done.push_back(Text("resampled from a spacing of ", List(grid.spacing, grid, " x ")));
  // Interpolation rings below zero, which light does not.
  if (isMeasured || std::ranges::min(bead.GetValues()) >= 0)
    for (float& value : values.GetValues())
      value = std::max(value, 0.0F);

  PreparedPSF prepared{PointSpreadFunction(values, middle), "The PSF was "};
  for (const std::string& step : done)
    prepared.note += step + "; ";
  prepared.note += Text(List(prepared.psf.GetValues().GetGrid().size, grid, " x "), " voxels of it are kept.");
  return prepared;
}

} // namespace hotv
