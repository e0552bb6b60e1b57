#include "detail/hotvRawInputs.h"

#include "detail/hotvMessages.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

/** As given, or that of the sensitivities, or the least even one that holds the trajectory. */
Coordinates ChooseSize(const RawFiles& given, const RawArray& trajectory, const RawArray& sensitivities)
{
  Coordinates size{1, 1, 1, 1};
  std::ranges::copy(given.size, size.begin());
  if (!given.size.empty() || sensitivities.components > 0)
    return given.size.empty() ? sensitivities.size : size;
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

RawInputs::RawInputs(const RawFiles& given, RunFiles& io)
    : scan(OpenRawScan(given.input, {given.axes, !given.trajectory.empty(),
                                     given.contrast ? std::optional(*given.contrast - 1) : std::nullopt})),
      size(scan.header.geometry.size)
{
  std::vector<std::filesystem::path>& files = scan.header.sidecarFiles;
  if (!given.sensitivities.empty())
    sensitivities = OpenSensitivities(given.sensitivities, scan, files);
  if (!given.trajectory.empty())
  {
    scan.trajectory = OpenTrajectory(given.trajectory, scan.samples, files);
    size = ChooseSize(given, scan.trajectory, sensitivities);
  }
  if (scan.samples.slices > 1 && !given.trajectory.empty() && size[2] > 1)
    Refuse(given.input, "has several slices, so its image has two axes");
  for (const std::filesystem::path& file : files)
    io.Protect(file.string());
  std::ranges::copy(given.spacing, scan.header.geometry.spacing.begin());
}

GeneralImage* RawInputs::Connect(const RawArray& array, bool isWhole)
{
  const RawSource::Pointer source = m_Sources.emplace_back(RawSource::Create(array, scan.header));
  if (!source)
    return nullptr;
  const Index bytes = Grid{array.size}.GetNumberOfVoxels() * array.components * Index{sizeof(float)};
  (isWhole ? m_Held : m_Streamed) += bytes * (isWhole ? array.slices + 1 : 1);
  source->GetOutput()->SetReleaseDataFlag(scan.samples.slices == 1);
  return source->GetOutput();
}

} // namespace hotv::detail
