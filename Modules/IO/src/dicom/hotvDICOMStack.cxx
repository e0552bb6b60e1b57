#include "hotvDICOMStack.h"

#include "detail/hotvMessages.h"

#include <iomanip>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** The places of two or more slices, seen along their normal. */
class Line
{
public:
  explicit Line(std::span<const DICOMSlice> slices) : m_Slices(slices), m_Normal(slices[0].GetPlane().GetNormal())
  {
    for (std::size_t i = 1; i < slices.size(); ++i)
      m_Distances.push_back((GetOffset(i) - GetOffset(i - 1)).dot(m_Normal));
    m_Sorted = m_Distances;
    std::ranges::sort(m_Sorted);
    // Some scanners round positions to 0.1 mm. A missing slice displaces another by at least a third of a step.
    m_Tolerance = std::min(0.25 * GetMeanStep().dot(m_Normal), std::max(0.1, 0.01 * GetMeanStep().norm()));
  }

  /** With a tilted gantry this is not along the normal. */
  Vector3 GetMeanStep() const { return 1 / static_cast<double>(m_Distances.size()) * GetOffset(m_Distances.size()); }

  bool IsRegular() const
  {
    return LieNear([](std::size_t i) { return static_cast<double>(i); });
  }

  bool IsStraight() const
  {
    return LieNear([&](std::size_t i) { return GetOffset(i).dot(m_Normal) / GetMeanStep().dot(m_Normal); });
  }

  /** A missing slice leaves a hole in the numbers, or one distance that stands out from those on both sides. */
  bool ChangesByDesign() const
  {
    const auto getTurn = [&](std::size_t i) { return m_Slices[i + 1].instanceNumber - m_Slices[i].instanceNumber; };
    for (std::size_t i = 0; i < m_Distances.size(); ++i)
    {
      const double beside =
          std::max(i > 0 ? m_Distances[i - 1] : 0, i + 1 < m_Distances.size() ? m_Distances[i + 1] : 0);
      const bool thickens = m_Slices[i].nominalStep != m_Slices[i + 1].nominalStep;
      if (!thickens &&
          (m_Distances[i] > 1.5 * beside || (std::abs(getTurn(i)) > std::abs(getTurn(i > 0 ? i - 1 : i + 1)) &&
                                             m_Distances[i] > 1.5 * m_Sorted.front())))
        return false;
    }
    return m_Sorted.back() - m_Sorted.front() > m_Tolerance;
  }

  std::string DescribeIrregularity() const
  {
    const double usual = GetUsualDistance();
    const auto worst =
        std::ranges::max_element(m_Distances, {}, [&](double distance) { return std::abs(distance - usual); });
    const auto index = static_cast<std::size_t>(worst - m_Distances.begin());
    const std::string where =
        Text(NamePair(m_Slices[index], m_Slices[index + 1]), " are ", *worst, " mm apart instead of ", usual, " mm");
    if (*worst > 1.5 * usual && HasOnlyWholeSteps() && !ChangesByDesign())
    {
      const long missing = std::lround(*worst / usual) - 1;
      return Text("has a gap of ", missing, missing == 1 ? " slice: " : " slices: ", where);
    }
    if (std::abs(*worst - usual) > 1e-3 * usual)
      return Text("has uneven slice spacing, from ", m_Sorted.front(), " to ", m_Sorted.back(), " mm: ", where);
    return "has slices that are shifted sideways against each other";
  }

  /** Even steps from the first slice to the last, as fractional indices: the usual distance where slices are only
   * missing, else the finest, so that nothing is lost. */
  std::vector<double> Resample() const
  {
    constexpr double mostGrowth = 16;
    const double length = GetOffset(m_Distances.size()).dot(m_Normal);
    const double wanted = HasOnlyWholeSteps() ? GetUsualDistance() : m_Sorted.front();
    const long steps = std::lround(std::min(length / wanted, mostGrowth * static_cast<double>(m_Slices.size())));
    std::vector<double> samples;
    std::size_t below = 0;
    for (long step = 0; step <= steps; ++step)
    {
      const double depth = length * static_cast<double>(step) / static_cast<double>(steps);
      while (below + 1 < m_Distances.size() && GetOffset(below + 1).dot(m_Normal) <= depth)
        ++below;
      const double share = (depth - GetOffset(below).dot(m_Normal)) / m_Distances[below];
      // A slice that is in its place but for rounding stays as it is.
      const bool isAtSlice =
          std::abs(share - std::round(share)) * m_Distances[below] <= std::min(m_Tolerance, 0.1 * wanted);
      samples.push_back(static_cast<double>(below) + (isAtSlice ? std::round(share) : share));
    }
    return samples;
  }

private:
  Vector3 GetOffset(std::size_t i) const { return m_Slices[i].GetPlane().position - m_Slices[0].GetPlane().position; }
  double GetUsualDistance() const { return m_Sorted[(m_Sorted.size() - 1) / 2]; }

  bool HasOnlyWholeSteps() const
  {
    const double usual = GetUsualDistance();
    return std::ranges::all_of(
        m_Distances, [&](double distance)
        { return distance > usual / 2 && std::abs(std::remainder(distance, usual)) <= 2 * m_Tolerance; });
  }

  template <typename Steps>
  bool LieNear(Steps getSteps) const
  {
    for (std::size_t i = 1; i < m_Slices.size(); ++i)
      if (!((GetOffset(i) - getSteps(i) * GetMeanStep()).norm() <= m_Tolerance))
        return false;
    return true;
  }

  std::span<const DICOMSlice> m_Slices;
  Vector3 m_Normal = Vector3::Zero();
  std::vector<double> m_Distances;
  std::vector<double> m_Sorted;
  double m_Tolerance = 0;
};

constexpr const char* NominalGrid = "; the grid is nominal, and only a DICOM output gives each slice its place back";

/** From one slice of the grid to the next. */
Vector3 FindStep(const Line& line, const fs::path& path, IrregularSlices irregular, DICOMStack& stack,
                 std::vector<std::string>& warnings)
{
  if (line.IsRegular())
    return line.GetMeanStep();
  if (irregular == IrregularSlices::Keep)
  {
    warnings.push_back(AboutFile(path, line.DescribeIrregularity() + NominalGrid));
    return line.GetMeanStep();
  }
  if (irregular == IrregularSlices::KeepUneven && line.ChangesByDesign())
  {
    stack.caveat = "the source " + line.DescribeIrregularity() + NominalGrid;
    return line.GetMeanStep();
  }
  if (irregular != IrregularSlices::Resample || !line.IsStraight())
    Refuse(path,
           Text(line.DescribeIrregularity(), "; use ", line.IsStraight() ? "--resample or " : "", "--slice-wise",
                irregular == IrregularSlices::Refuse && line.ChangesByDesign() ? ", or denoise it into a DICOM folder"
                                                                               : ""));
  stack.samples = line.Resample();
  Vector3 step = static_cast<double>(stack.geometry.size[2] - 1) / static_cast<double>(stack.samples.size() - 1) *
                 line.GetMeanStep();
  stack.geometry.size[2] = std::ssize(stack.samples);
  warnings.push_back(AboutFile(path, Text(line.DescribeIrregularity(), "; it is resampled to ", stack.samples.size(),
                                          " slices, ", std::setprecision(4), step.norm(), " mm apart")));
  return step;
}

} // namespace

const char* FindDifference(const DICOMSlice& a, const DICOMSlice& b)
{
  if (a.columns != b.columns || a.rows != b.rows || a.GetNumberOfComponents() != b.GetNumberOfComponents())
    return "size";
  if (a.plane.has_value() != b.plane.has_value() || (a.GetPlane().across - b.GetPlane().across).norm() > 1e-3 ||
      (a.GetPlane().down - b.GetPlane().down).norm() > 1e-3)
    return "orientation";
  const auto close = [](double x, double y) { return std::abs(x - y) <= 1e-3 * x; };
  return std::ranges::equal(a.GetSpacing(), b.GetSpacing(), close) ? nullptr : "pixel spacing";
}

bool CheckAlike(std::span<const DICOMSlice> slices, const fs::path& path, IrregularSlices irregular)
{
  bool areAlike = true;
  const DICOMSlice& first = slices.front();
  for (const DICOMSlice& slice : slices)
  {
    const char* difference = FindDifference(first, slice);
    if (difference != nullptr && difference == std::string_view("size"))
      Refuse(path, Text("is not one stack: ", NamePair(first, slice), " differ in size"));
    if (difference != nullptr && irregular != IrregularSlices::Keep)
      Refuse(path, Text("is not one stack: ", NamePair(first, slice), " differ in ", difference, "; use --slice-wise"));
    areAlike = areAlike && difference == nullptr;
  }
  return areAlike;
}

DICOMStack StackSlices(std::span<const DICOMSlice> slices, bool areAlike, const fs::path& path,
                       IrregularSlices irregular, std::vector<std::string>& warnings)
{
  const DICOMSlice& first = slices.front();
  if (!areAlike)
    warnings.push_back(AboutFile(path, Text("has slices that differ in orientation or pixel spacing", NominalGrid)));
  else if (!first.plane)
    warnings.push_back(
        AboutFile(path, Text("has no position or orientation",
                             slices.size() > 1 ? "; slices are in the order of their instance numbers" : "")));
  if (!first.spacing)
    warnings.push_back(AboutFile(path, "has no pixel spacing; 1 mm is assumed"));

  DICOMStack stack;
  Geometry& geometry = stack.geometry;
  geometry.size = {first.columns, first.rows, std::ssize(slices), 1};
  const DICOMPlane plane = first.GetPlane();
  const Vector3 step = areAlike && first.plane && slices.size() > 1
                           ? FindStep(Line(slices), path, irregular, stack, warnings)
                           : first.nominalStep * plane.GetNormal();
  geometry.spacing = {first.GetSpacing()[0], first.GetSpacing()[1], step.norm(), 1};
  if (!std::isfinite(plane.position.norm() + step.norm() + geometry.spacing[0] * geometry.spacing[1]) ||
      !(step.norm() > 0))
    Refuse(path, "has positions or spacings beyond any scanner's");
  geometry.origin = ToVector4(plane.position);
  geometry.axes[0] = ToVector4(plane.across);
  geometry.axes[1] = ToVector4(plane.down);
  geometry.axes[2] = ToVector4(Normalize(step));
  return stack;
}

} // namespace hotv::detail
