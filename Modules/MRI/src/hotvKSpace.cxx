#include "hotvKSpace.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvMessages.h"
#include "hotvError.h"

#include <cmath>

namespace hotv
{
namespace
{

using detail::DescribeSize;
using detail::Text;

void Check(const char* name, const Field& field, const Coordinates& size, int components)
{
  if (field.GetNumberOfComponents() == 0)
    return;
  if (field.GetGrid().size != size)
    throw Error(Text("the ", name, " should be ", DescribeSize(size), ", not ", DescribeSize(field.GetGrid().size)));
  if (field.GetNumberOfComponents() != components)
    throw Error(
        Text("the ", name, " should have ", components / 2, " coils, not ", field.GetNumberOfComponents() / 2.0));
  if (const auto count = std::ranges::count_if(field.GetValues(), [](float value) { return !std::isfinite(value); }))
    throw Error(Text("the ", name, " should be finite, and ", count, " values are NaN or infinite"));
}

Coordinates OneFrame(Coordinates size)
{
  size[3] = 1;
  return size;
}

void CheckTrajectory(const KSpace& scan)
{
  const Field& trajectory = scan.trajectory;
  const int axes = trajectory.GetNumberOfComponents();
  if (axes != 2 && axes != 3)
    throw Error(Text("the trajectory should have 2 or 3 coordinates, not ", axes));
  const Coordinates& size = scan.samples.GetGrid().size;
  Check("trajectory", trajectory, trajectory.GetGrid().size[3] == 1 ? OneFrame(size) : size, axes);
  scan.image.Validate();
  if (axes == 2 && scan.image.size[2] > 1)
    throw Error("the trajectory of a volume should have 3 coordinates, not 2");
  for (int a = 0; a < axes; ++a)
  {
    const auto [low, high] =
        std::ranges::minmax(std::span(trajectory.GetComponent(a), trajectory.GetGrid().GetNumberOfVoxels()));
    const double limit = static_cast<double>(scan.image.size[a]) / 2;
    if (std::max(-low, high) > limit + 0.5 * (scan.image.size[a] > 1) + 1e-3)
      throw Error(Text("the trajectory reaches ", std::max(-low, high), " along axis ", a + 1,
                       ", outside the grid: ", scan.image.size[a], " voxels span ", -limit, " to ", limit, " cycles"));
    if (a == 0 && high - low < 0.25 * limit)
      throw Error(Text("the trajectory spans only ", low, " to ", high,
                       "; in cycles over the field of view it should reach about ", limit));
  }
}

} // namespace

Grid KSpace::GetImageGrid() const
{
  Grid grid = IsCartesian() ? samples.GetGrid() : image;
  grid.size[3] = samples.GetGrid().size[3];
  // A frame counts as the finest step in space.
  grid.spacing[3] = std::numeric_limits<double>::max();
  for (int a = 0; a < 3; ++a)
    if (grid.size[a] > 1 || a == 0)
      grid.spacing[3] = std::min(grid.spacing[3], grid.spacing[a]);
  return grid;
}

void KSpace::Validate() const
{
  const int components = samples.GetNumberOfComponents();
  if (components == 0 || components % 2 != 0)
    throw Error("the samples should be complex, with two components for each coil");
  Check("samples", samples, samples.GetGrid().size, components);
  if (!IsCartesian())
    CheckTrajectory(*this);
  Check("sensitivities", sensitivities, OneFrame(GetImageGrid().size), components);
  Check("second sensitivities", secondSensitivities, OneFrame(GetImageGrid().size), components);
  if (secondSensitivities.GetNumberOfComponents() > sensitivities.GetNumberOfComponents())
    throw Error("a second set of sensitivities needs a first");
  Check("calibration lines", calibration, OneFrame(GetImageGrid().size), components);
  Check("noise samples", noise, noise.GetGrid().size, components);
  for (const auto& [field, name] : {std::pair(&samples, "samples"), {&sensitivities, "sensitivities"}})
    if (!field->GetValues().empty() && std::ranges::count(field->GetValues(), 0.0F) == std::ssize(field->GetValues()))
      throw Error(Text("all ", name, " are zero"));
}

} // namespace hotv
