#include "hotvMRCHeader.h"

#include "detail/hotvVector3.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>

namespace hotv::detail
{

namespace
{

constexpr double AngstromsPerMillimeter = 1e7;
/** The space group of a stack of volumes, and those above it. That of a stack of pictures is zero. */
constexpr int VolumeStack = 401;

template <typename T>
double ReadAt(const std::string& bytes, std::size_t offset)
{
  T value{};
  if (offset + sizeof(T) <= bytes.size())
    std::memcpy(&value, bytes.data() + offset, sizeof(T));
  return value;
}

bool IsOne(double step)
{
  return std::abs(step - 1) < 1e-6;
}

/** The edges of a crystal's cell need not be at right angles. The first runs along x, and the second lies in the plane
 * of x and y. */
std::array<Vector3, 3> GetCellAxes(const MRCHeader& header)
{
  std::array<double, 3> cosines{};
  for (int a = 0; a < 3; ++a)
    if (const double angle = header.GetReal(MRCHeader::CellAngles + a); angle > 10 && angle < 170 && angle != 90)
      cosines[a] = std::cos(angle * std::numbers::pi / 180);
  const double sine = std::sqrt(1 - cosines[2] * cosines[2]);
  const double y = (cosines[0] - cosines[1] * cosines[2]) / sine;
  const double squared = 1 - cosines[1] * cosines[1] - y * y;
  if (squared < 1e-4)
    return {Vector3::UnitX(), Vector3::UnitY(), Vector3::UnitZ()};
  return {Vector3::UnitX(), Vector3(cosines[2], sine, 0), Vector3(cosines[1], y, std::sqrt(squared))};
}

} // namespace

double MRCHeader::GetStatedStep(int axis) const
{
  const double step = words[Samples + axis] > 0 ? GetReal(Cell + axis) / words[Samples + axis] : 0;
  return std::isnormal(step) && step > 0 ? step : 1;
}

bool MRCHeader::HasNominalVoxel() const
{
  return IsOne(GetStatedStep(0)) && IsOne(GetStatedStep(1)) && IsOne(GetStatedStep(2));
}

double MRCHeader::FindMicroscopePixel() const
{
  // The twelfth number of an older microscope is the pixel size in metres.
  const double meters = GetExtensionType().starts_with("FEI") ? ReadAt<double>(extension, 156)
                        : IsFromOlderFEI()                    ? ReadAt<float>(extension, 44)
                                                              : 0;
  return meters > 1e-13 && meters < 1e-3 ? 1e10 * meters : 0;
}

std::vector<double> MRCHeader::FindTiltAngles() const
{
  // SerialEM states the bytes of a section and flags for what they hold; the first is the angle, in hundredths. Others
  // state so many integers and then so many floats, the first of which is the angle.
  const auto counts = static_cast<std::uint32_t>(words[ExtensionCounts]);
  const std::size_t first = counts & 0xFFFFU;
  const std::size_t second = counts >> 16U;
  constexpr std::array<std::size_t, 11> itemBytes{2, 6, 4, 2, 2, 4, 2, 4, 2, 4, 2};
  std::size_t flagged = 0;
  for (std::size_t bit = 0; bit < itemBytes.size(); ++bit)
    flagged += (second >> bit & 1U) * itemBytes[bit];
  const bool isFEI = GetExtensionType().starts_with("FEI");
  const bool isSerialEM = !isFEI && (GetExtensionType() == "SERI" || (first > 0 && flagged == first));
  const std::size_t stride = isFEI        ? static_cast<std::size_t>(ReadAt<std::uint32_t>(extension, 0))
                             : isSerialEM ? first
                                          : 4 * (first + second);
  const auto sections = static_cast<std::size_t>(words[Size + 2]);
  if (stride == 0 || extension.size() / stride < sections || (isSerialEM ? second % 2 == 0 : !isFEI && second == 0))
    return {};
  std::vector<double> angles(sections);
  for (std::size_t n = 0; n < sections; ++n)
    angles[n] = isFEI        ? ReadAt<double>(extension, n * stride + 100)
                : isSerialEM ? ReadAt<std::int16_t>(extension, n * stride) / 100
                             : ReadAt<float>(extension, n * stride + 4 * first);
  return std::ranges::count(angles, angles[0]) < std::ssize(angles) ? angles : std::vector<double>();
}

double MRCHeader::GetAngstromsPerUnit() const
{
  return HasNominalVoxel() && FindMicroscopePixel() == 0 ? 1 : AngstromsPerMillimeter;
}

Geometry MRCHeader::GetGeometry() const
{
  std::array steps{GetStatedStep(0), GetStatedStep(1), GetStatedStep(2)};
  // Some writers give only the detector's size as the samples, so one nominal axis is enough to ask the microscope.
  if (const double pixel = FindMicroscopePixel(); pixel > 0 && IsOne(steps[0]))
    steps.fill(pixel);
  // Beside a voxel of ten micrometres or more, one angstrom stands for the spacing 1, as in older files from HOTV.
  const bool isCoarse = std::ranges::max(steps) >= 1e5;
  const std::array<Vector3, 3> cell = GetCellAxes(*this);

  Geometry geometry;
  Vector3 origin = Vector3::Zero();
  Vector3 start = Vector3::Zero();
  for (int a = 0; a < 3; ++a)
  {
    const int along = GetSpaceAxis(a);
    const double unit = isCoarse && IsOne(steps[along]) ? 1 : GetAngstromsPerUnit();
    geometry.size[a] = words[Size + a];
    geometry.spacing[a] = IsOne(steps[along] / unit) ? 1 : steps[along] / unit;
    geometry.axes[a] = ToVector4(cell[along]);
    origin[along] = std::isfinite(GetReal(Origin + along)) ? GetReal(Origin + along) / unit : 0;
    start += words[Start + a] * geometry.spacing[a] * cell[along];
  }
  // Programs take the origin if there is one, and otherwise the indices of the first voxel.
  geometry.origin = ToVector4(origin.isZero(0) ? start : origin);

  // Before 2014 the space group said little.
  const std::int64_t depth = words[Samples + 2];
  const bool isStack =
      words[SpaceGroup] >= VolumeStack || (words[SpaceGroup] == 0 && depth == 1 && words[Version] / 1000 == 20);
  if (isStack && depth > 0 && geometry.size[2] % depth == 0)
    geometry.size = {geometry.size[0], geometry.size[1], depth, geometry.size[2] / depth};
  return geometry;
}

bool MRCHeader::SetGeometry(const Geometry& geometry, double angstromsPerUnit)
{
  std::array order{0, 1, 2};
  const auto isOrder = [&] {
    return std::ranges::all_of(std::array{0, 1, 2}, [&](int a) { return geometry.axes[a][order[a]] > 1 - 1e-9; });
  };
  while (!isOrder() && std::ranges::next_permutation(order).found)
    ;
  bool startsOnGrid = true;
  for (int a = 0; a < 3; ++a)
  {
    const int along = order[a];
    words[Size + a] = static_cast<std::int32_t>(a < 2 ? geometry.size[a] : geometry.GetNumberOfSlices());
    words[Samples + along] = static_cast<std::int32_t>(geometry.size[a]);
    words[AxisOrder + a] = along + 1;
    SetReal(Cell + along, static_cast<double>(geometry.size[a]) * geometry.spacing[a] * angstromsPerUnit);
    SetReal(CellAngles + a, 90);
    SetReal(Origin + along, geometry.origin[along] * angstromsPerUnit);
    const double start = geometry.origin[along] / geometry.spacing[a];
    startsOnGrid = startsOnGrid && std::abs(start) < 1e9 && std::abs(start - std::round(start)) < 1e-4;
    words[Start + a] = startsOnGrid ? static_cast<std::int32_t>(std::lround(start)) : 0;
  }
  // Some programs add the two, so only one of them may place the image.
  std::fill_n(&words[startsOnGrid ? Origin : Start], 3, 0);
  words[SpaceGroup] = geometry.size[3] == 1 ? 1 : geometry.size[2] == 1 ? 0 : VolumeStack;
  return isOrder();
}

} // namespace hotv::detail
