#include "hotvKSpaceInputs.h"

#include "detail/hotvComplexOutput.h"
#include "detail/hotvException.h"
#include "detail/hotvFileErrors.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvImageGrid.h"
#include "detail/hotvMessages.h"

#include <cmath>

namespace hotv
{

namespace
{

using detail::RawArray;
using detail::Refuse;

/** As given, or that of the sensitivities, or the least even one that holds the trajectory. */
Coordinates ChooseSize(const KSpaceFiles& given, const RawArray& trajectory, const RawArray& sensitivities)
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

void Check(const KSpaceFiles& files)
{
  if (!files.size.empty() &&
      (files.size.size() == 1 || files.size.size() > 3 || files.trajectory.empty() || std::ranges::min(files.size) < 1))
    Refuse(files.samples, "takes a size only with a trajectory file, as two or three positive numbers");
  if (files.spacing.size() > MaximumAxes ||
      !std::ranges::all_of(files.spacing, [](double step) { return std::isnormal(step) && step > 0; }))
    Refuse(files.samples, "takes up to three lengths and a time as its spacing, all positive");
  if (files.contrast.value_or(1) < 1 || files.stack.value_or(1) < 1)
    Refuse(files.samples, "counts its contrasts and stacks from 1");
}

} // namespace

KSpaceInputs::KSpaceInputs(const KSpaceFiles& files) : m_Name(files.samples)
{
  detail::WithFileErrors(m_Name, [&] { Open(files); });
}

void KSpaceInputs::Open(const KSpaceFiles& files)
{
  Check(files);
  const auto fromZero = [](std::optional<int> number) { return number ? std::optional(*number - 1) : std::nullopt; };
  m_Scan = detail::OpenRawScan(
      m_Name, {files.axes, !files.trajectory.empty(), fromZero(files.contrast), fromZero(files.stack)});
  m_Size = m_Scan.header.geometry.size;
  std::vector<RawArray> sets;
  if (!files.sensitivities.empty())
    sets = detail::OpenSensitivities(files.sensitivities, m_Scan, m_Scan.header.sidecarFiles);
  sets.resize(2);
  if (!files.trajectory.empty())
  {
    m_Scan.trajectory = detail::OpenTrajectory(files.trajectory, m_Scan.samples, m_Scan.header.sidecarFiles);
    m_Size = ChooseSize(files, m_Scan.trajectory, sets[0]);
    if (GetNumberOfSlices() > 1 && m_Size[2] > 1)
      Refuse(m_Name, "has several slices, so its image has two axes");
  }
  std::ranges::copy(files.spacing, m_Scan.header.geometry.spacing.begin());
  std::ranges::transform(
      std::array{m_Scan.samples, m_Scan.calibration, sets[0], m_Scan.trajectory, m_Scan.noise, sets[1]},
      m_Sources.begin(), [&](const RawArray& array) { return detail::RawSource::Create(array, m_Scan.header); });
}

void KSpaceInputs::Prepare(bool streams)
{
  m_Held = m_Streamed = 0;
  for (int part = 0; part < Parts; ++part)
    if (const detail::RawSource::Pointer& source = m_Sources[part])
    {
      const RawArray& array = source->GetArray();
      const Index bytes = Grid{array.size}.GetNumberOfVoxels() * array.components * Index{sizeof(float)};
      if (streams && (part == Samples || part == Calibration))
        m_Streamed += bytes;
      else
        m_Held += bytes * (array.slices + 1);
      source->GetOutput()->SetReleaseDataFlag(GetNumberOfSlices() == 1);
    }
}

void KSpaceInputs::PrepareBeside(ImageType* counts)
{
  if (counts == nullptr)
    detail::WithModelExceptions([] { throw Error("the filter needs its counts before its k-space"); });
  if (GetNumberOfSlices() > 1)
    detail::WithITKExceptions([&] { Refuse(m_Name, "has several slices, and mr-pet takes one slice or one volume"); });
  if (GetSecondSensitivities() != nullptr)
    detail::WithITKExceptions([&] { Refuse(m_Name, "comes with two sets of sensitivities, and mr-pet takes one"); });
  counts->UpdateOutputInformation();
  const detail::Geometry bins = detail::GetGeometry(*counts);
  // A spacing of 1 is what a file has that records none.
  detail::Vector4& spacing = m_Scan.header.geometry.spacing;
  if (spacing == detail::Geometry().spacing)
    spacing = {bins.spacing[0], bins.spacing[0], bins.spacing[2], 1};
  detail::WithModelExceptions(
      [&]
      {
        for (const int a : {0, 2})
          if (bins.spacing[a] != 1 && bins.size[a] > 1 && std::abs(bins.spacing[a] / spacing[a] - 1) > 0.01)
            throw Error(detail::Text("the counts have ", a == 0 ? "bins" : "planes", " of ", bins.spacing[a],
                                     " mm, and the MR image's voxels have ", spacing[a], "; rebin the sinograms"));
      });
  for (const detail::RawSource::Pointer& source : m_Sources)
    if (source)
      source->SetSpacing(spacing);
  Prepare(false);
}

KSpaceInputs::ImageType::RegionType KSpaceInputs::GetFieldOfView() const
{
  Coordinates whole = GetTrajectory() != nullptr ? m_Size : m_Scan.samples.size;
  whole[2] = GetNumberOfSlices() > 1 ? GetNumberOfSlices() : whole[2];
  whole[3] = GetNumberOfFrames();
  return detail::ToRegion(detail::FindMiddle(whole, m_Scan.crop), ImageType::RegionType());
}

} // namespace hotv
