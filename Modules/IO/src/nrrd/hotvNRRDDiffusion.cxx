#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"
#include "detail/hotvNumberTable.h"
#include "detail/hotvVector3.h"
#include "hotvError.h"
#include "hotvNRRDFields.h"

#include <algorithm>
#include <iomanip>

namespace hotv::detail
{

namespace
{

std::string GetKey(const char* name, std::size_t volume)
{
  return Text("DWMRI_", name, '_', std::setfill('0'), std::setw(4), volume);
}

/** Empty if the field is absent. */
std::vector<double> GetNumbers(const NRRDFields& fields, const std::string& key, std::size_t count)
{
  if (!fields.contains(key))
    return {};
  NumberTable table;
  try
  {
    table = ParseNumberTable(fields.at(key));
  }
  catch (const Error&)
  {
    table.clear();
  }
  if (table.size() != 1 || table[0].size() != count ||
      !std::ranges::all_of(table[0], [](double value) { return std::abs(value) < 1e30; }))
    throw Error(Text("does not have ", count, count == 1 ? " number" : " numbers", " in the field ", key));
  return table[0];
}

/** A vector whose squared length goes with the b-value. */
Vector3 GetGradient(const NRRDFields& fields, std::size_t volume)
{
  if (const std::vector<double> g = GetNumbers(fields, GetKey("gradient", volume), 3); !g.empty())
    return {g[0], g[1], g[2]};
  const std::vector<double> m = GetNumbers(fields, GetKey("B-matrix", volume), 6);
  if (m.empty())
    throw Error("lacks the field " + GetKey("gradient", volume));
  Eigen::Matrix3d matrix;
  matrix << m[0], m[1], m[2], m[1], m[3], m[4], m[2], m[4], m[5];
  if (matrix.trace() <= 0)
    return Vector3::Zero();
  // The matrix is close to b g g', so each power of it is closer still.
  Eigen::Index row = 0;
  matrix.diagonal().maxCoeff(&row);
  const Eigen::Matrix3d unit = matrix / matrix.norm();
  return std::sqrt(matrix.trace()) * (unit * unit * unit * unit.row(row).transpose()).normalized();
}

} // namespace

Acquisition ParseDiffusionFields(const NRRDFields& fields, const Frame& frame, std::size_t volumes)
{
  Acquisition acquisition;
  double repeats = 0;
  Vector3 g = Vector3::Zero();
  for (std::size_t volume = 0; volume < volumes; ++volume, --repeats)
  {
    if (repeats < 1)
    {
      g = GetGradient(fields, volume);
      const std::vector<double> count = GetNumbers(fields, GetKey("NEX", volume), 1);
      repeats = count.empty() ? 1 : count[0];
    }
    acquisition.gradients.push_back(ToDirection(g[0] * Vector3(frame[0].data()) + g[1] * Vector3(frame[1].data()) +
                                                g[2] * Vector3(frame[2].data())));
    acquisition.bValues.push_back(g.squaredNorm());
  }
  if (fields.contains(GetKey("gradient", volumes)) || fields.contains(GetKey("B-matrix", volumes)))
    throw Error(Text("has more gradients than its ", volumes, " volumes"));
  // The nominal b-value is that of the longest vector, and the others go with the square of their length.
  const double scale =
      GetNumbers(fields, "DWMRI_b-value", 1).at(0) / std::max(std::ranges::max(acquisition.bValues), 1e-30);
  for (double& b : acquisition.bValues)
    b *= scale;
  return acquisition;
}

NRRDFields FormatDiffusionFields(const Acquisition& acquisition)
{
  const double largest = std::ranges::max(acquisition.bValues);
  NRRDFields fields{{"modality", "DWMRI"}, {"DWMRI_b-value", FormatNumber(largest)}};
  for (std::size_t volume = 0; volume < acquisition.gradients.size(); ++volume)
  {
    const Vector3 g = std::sqrt(acquisition.bValues[volume] / std::max(largest, 1e-30)) *
                      Vector3(acquisition.gradients[volume].data());
    fields[GetKey("gradient", volume)] = FormatNumber(g.x()) + ' ' + FormatNumber(g.y()) + ' ' + FormatNumber(g.z());
  }
  return fields;
}

} // namespace hotv::detail
