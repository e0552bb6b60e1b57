#include "hotvDICOMStack.h"

#include "detail/hotvMessages.h"

#include <set>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

DICOMPlane GetPlane(const DICOMSlice& slice)
{
  return slice.plane.value_or(DICOMPlane());
}

std::array<double, 2> GetSpacing(const DICOMSlice& slice)
{
  return slice.spacing.value_or(std::array{1.0, 1.0});
}

std::string NamePair(const DICOMSlice& a, const DICOMSlice& b)
{
  const bool sameFolder = a.file.parent_path() == b.file.parent_path();
  return Text((sameFolder ? a.file.filename() : a.file).string(), " and ",
              (sameFolder ? b.file.filename() : b.file).string());
}

/** Some anonymisers give every file one UID, so a copy must also have the same place. */
void DropCopies(std::vector<DICOMSlice>& slices)
{
  std::set<std::pair<std::string, Vector4>> seen;
  std::vector<DICOMSlice> originals;
  for (DICOMSlice& slice : slices)
  {
    Vector4 place = ToVector4(GetPlane(slice).position);
    place[3] = slice.instanceNumber;
    if (slice.instanceUID.empty() || seen.emplace(slice.instanceUID, place).second)
    {
      originals.push_back(std::move(slice));
    }
  }
  slices = std::move(originals);
}

const char* FindDifference(const DICOMSlice& a, const DICOMSlice& b)
{
  if (a.layout.columns != b.layout.columns || a.layout.rows != b.layout.rows || a.layout.samples != b.layout.samples)
  {
    return "size";
  }
  if (a.plane.has_value() != b.plane.has_value() || Norm(GetPlane(a).across - GetPlane(b).across) > 1e-3 ||
      Norm(GetPlane(a).down - GetPlane(b).down) > 1e-3)
  {
    return "orientation";
  }
  const auto close = [](double x, double y) { return std::abs(x - y) <= 1e-3 * x; };
  return std::ranges::equal(GetSpacing(a), GetSpacing(b), close) ? nullptr : "pixel spacing";
}

/** Says why slices that are in order do not lie on a regular grid. */
[[noreturn]] void RefuseIrregular(const std::vector<DICOMSlice>& slices, const std::vector<double>& distances,
                                  double tolerance, const fs::path& path)
{
  std::vector<double> sorted = distances;
  std::ranges::sort(sorted);
  const double usual = sorted[(sorted.size() - 1) / 2];
  const auto worst =
      std::ranges::max_element(distances, {}, [&](double distance) { return std::abs(distance - usual); });
  const auto index = static_cast<std::size_t>(worst - distances.begin());
  const std::string where =
      Text(NamePair(slices[index], slices[index + 1]), " are ", *worst, " mm apart instead of ", usual, " mm");
  const auto isWholeSteps = [&](double distance)
  { return distance > usual / 2 && std::abs(std::remainder(distance, usual)) <= 2 * tolerance; };
  if (*worst > 1.5 * usual && std::ranges::all_of(distances, isWholeSteps))
  {
    const long missing = std::lround(*worst / usual) - 1;
    Refuse(path, Text("has a gap of ", missing, missing == 1 ? " slice: " : " slices: ", where));
  }
  if (std::abs(*worst - usual) > 1e-3 * usual)
  {
    Refuse(path, Text("has uneven slice spacing, from ", sorted.front(), " to ", sorted.back(), " mm: ", where));
  }
  Refuse(path, "has slices that are shifted sideways against each other");
}

/** From one slice to the next. With a tilted gantry this is not along the normal. */
Vector3 FindStep(const std::vector<DICOMSlice>& slices, const Vector3& normal, const fs::path& path)
{
  const auto position = [&](std::size_t i) { return GetPlane(slices[i]).position; };
  const double samePlace = 0.01 * std::min(GetSpacing(slices[0])[0], slices[0].nominalStep);
  std::vector<double> distances;
  for (std::size_t i = 1; i < slices.size(); ++i)
  {
    distances.push_back(Dot(position(i) - position(i - 1), normal));
    if (distances.back() < samePlace)
    {
      Refuse(path,
             Text("holds several volumes in one series (echoes, time points or diffusion), which cannot be read: ",
                  NamePair(slices[i - 1], slices[i]), " lie at the same position"));
    }
  }
  const Vector3 step = 1 / static_cast<double>(distances.size()) * (position(slices.size() - 1) - position(0));
  // Some scanners round positions to 0.1 mm. A missing slice displaces another by at least a third of a step.
  const double tolerance = std::min(0.25 * Dot(step, normal), std::max(0.1, 0.01 * Norm(step)));
  for (std::size_t i = 1; i < slices.size(); ++i)
  {
    if (!(Norm(position(i) - (position(0) + static_cast<double>(i) * step)) <= tolerance))
    {
      RefuseIrregular(slices, distances, tolerance, path);
    }
  }
  return step;
}

} // namespace

Geometry StackSlices(std::vector<DICOMSlice>& slices, const fs::path& path, std::vector<std::string>& warnings)
{
  DropCopies(slices);
  for (const DICOMSlice& slice : slices)
  {
    if (const char* difference = FindDifference(slices.front(), slice))
    {
      Refuse(path, Text("is not one stack: ", NamePair(slices.front(), slice), " differ in ", difference));
    }
  }
  const bool located = slices.front().plane.has_value();
  const Vector3 normal = GetPlane(slices.front()).GetNormal();
  std::ranges::stable_sort(slices, {},
                           [&](const DICOMSlice& slice)
                           { return located ? Dot(GetPlane(slice).position, normal) : slice.instanceNumber; });

  const DICOMSlice& first = slices.front();
  if (!located)
  {
    warnings.push_back(
        AboutFile(path, Text("has no position or orientation",
                             slices.size() > 1 ? "; slices are in the order of their instance numbers" : "")));
  }
  if (!first.spacing)
  {
    warnings.push_back(AboutFile(path, "has no pixel spacing; 1 mm is assumed"));
  }
  const DICOMPlane plane = GetPlane(first);
  const Vector3 step = located && slices.size() > 1 ? FindStep(slices, normal, path) : first.nominalStep * normal;
  Geometry geometry;
  geometry.size = {first.layout.columns, first.layout.rows, std::ssize(slices), 1};
  geometry.spacing = {GetSpacing(first)[0], GetSpacing(first)[1], Norm(step), 1};
  geometry.origin = ToVector4(plane.position);
  geometry.axes[0] = ToVector4(plane.across);
  geometry.axes[1] = ToVector4(plane.down);
  geometry.axes[2] = ToVector4(Normalize(step));
  return geometry;
}

} // namespace hotv::detail
