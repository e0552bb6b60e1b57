#include "hotvRawInputs.h"

#include "detail/hotvMessages.h"

#include <cmath>

namespace hotv::app
{
namespace
{

using detail::RawArray;

/** As given, or that of the sensitivities, or the least even one that holds the trajectory. */
Coordinates ChooseSize(const RawArguments& arguments, const RawArray& trajectory, const RawArray& sensitivities)
{
  Coordinates size{1, 1, 1, 1};
  std::ranges::copy(arguments.size, size.begin());
  if (!arguments.size.empty() || sensitivities.components > 0)
    return arguments.size.empty() ? sensitivities.size : size;
  const Field field = trajectory.read(0);
  for (int a = 0; a < trajectory.components; ++a)
    for (const float k : std::span(field.GetComponent(a), field.GetComponent(a + 1)))
      if (std::abs(k) < 1e4 && k != 0)
        size[a] = std::max(size[a], 2 * static_cast<Index>(std::ceil(std::abs(k) - 1e-3F)));
  // Few spokes need not reach the border along each axis.
  if (10 * std::abs(size[0] - size[1]) < size[0])
    size[0] = size[1] = std::max(size[0], size[1]);
  return size;
}

} // namespace

void RawArguments::AddOptions(const Command& scan)
{
  scan.AddOption("--sensitivities", "FILE", sensitivities, "Of the coils (default: estimated)");
  scan.AddOption("--trajectory", "FILE", trajectory, "In cycles over the field of view, as BART has it");
  scan.AddOption("--spacing", "X[,Y[,Z[,T]]]", spacing, "In millimetres and seconds (default: as recorded, or 1)")
      .Between(1e-6, 1e6);
  scan.AddOption("--axes", "NAMES", axes,
                 "Of a NumPy array (default coil,y,x) or NIfTI (default x,y,z,coil); also time and slice")
      .OneOf({"x", "y", "z", "coil", "time", "slice"});
  scan.AddOption("--contrast", "N", contrast, "Which of an ISMRMRD file's contrasts and sets, from 1").AtLeast(1);
}

void RawArguments::Check() const
{
  if (size.size() == 1 || size.size() > 3 || (!size.empty() && trajectory.empty()))
    throw UsageError("--size takes two or three numbers, and goes with --trajectory");
  if (spacing.size() > 4)
    throw UsageError("--spacing takes up to three lengths and a time");
}

RawInputs::RawInputs(const RawArguments& arguments, Files& io)
    : scan(detail::OpenRawScan(arguments.input,
                               {arguments.axes, !arguments.trajectory.empty(),
                                arguments.contrast ? std::optional(*arguments.contrast - 1) : std::nullopt})),
      size(scan.header.geometry.size)
{
  std::vector<std::filesystem::path>& files = scan.header.sidecarFiles;
  if (!arguments.sensitivities.empty())
    sensitivities = detail::OpenSensitivities(arguments.sensitivities, scan, files);
  if (!arguments.trajectory.empty())
  {
    scan.trajectory = detail::OpenTrajectory(arguments.trajectory, scan.samples, files);
    size = ChooseSize(arguments, scan.trajectory, sensitivities);
  }
  if (scan.samples.slices > 1 && !arguments.trajectory.empty() && size[2] > 1)
    detail::Refuse(arguments.input, "has several slices, so its image has two axes");
  for (const std::filesystem::path& file : files)
    io.Protect(file.string());
  std::ranges::copy(arguments.spacing, scan.header.geometry.spacing.begin());
}

Image* RawInputs::Connect(const RawArray& array, bool isWhole)
{
  const RawSource::Pointer source = m_Sources.emplace_back(RawSource::Create(array, scan.header));
  if (!source)
    return nullptr;
  const Index bytes = Grid{array.size}.GetNumberOfVoxels() * array.components * Index{sizeof(float)};
  (isWhole ? m_Held : m_Streamed) += bytes * (isWhole ? array.slices + 1 : 1);
  source->GetOutput()->SetReleaseDataFlag(scan.samples.slices == 1);
  return source->GetOutput();
}

} // namespace hotv::app
