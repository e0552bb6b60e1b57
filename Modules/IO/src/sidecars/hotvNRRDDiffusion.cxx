// ITK turns a NRRD file's grid into its own coordinates, but not the measurement frame, and then no longer tells which
// space the file had. So these fields are read from the header itself.

#include "common/hotvByteStreams.h"
#include "detail/hotvGradientFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvNumberTable.h"
#include "detail/hotvVector3.h"
#include "hotvError.h"

#include <algorithm>
#include <iomanip>
#include <map>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

class Header
{
public:
  explicit Header(const fs::path& file) : m_File(file)
  {
    std::istringstream text(PeekBytes(file, 0, std::min<std::uintmax_t>(fs::file_size(file), 4 << 20)));
    for (std::string line; std::getline(text, line) && !line.empty() && line != "\r";)
      if (const std::size_t colon = line.find(':'); colon != std::string::npos && colon + 1 < line.size())
        m_Fields[ToLowerCase(line.substr(0, colon))] = ToLowerCase(line.substr(colon + 2));
  }

  bool Has(const std::string& key) const { return m_Fields.contains(key); }

  std::vector<double> GetNumbers(const std::string& key, std::size_t count) const
  {
    if (!Has(key))
      Refuse(m_File, "lacks the field " + key);
    std::string text = m_Fields.at(key);
    std::ranges::replace_if(
        text, [](char letter) { return letter == '(' || letter == ')'; }, ' ');
    NumberTable table;
    try
    {
      table = ParseNumberTable(text);
    }
    catch (const Error&)
    {
      table.clear();
    }
    if (table.size() != 1 || table[0].size() != count ||
        !std::ranges::all_of(table[0], [](double value) { return std::isfinite(value); }))
      Refuse(m_File, Text("does not have ", count, count == 1 ? " number" : " numbers", " in the field ", key));
    return table[0];
  }

  /** The measurement frame, or else the axes of the file's space. */
  std::array<Vector3, 3> GetAxes() const
  {
    const std::string space = Has("space") ? m_Fields.at("space") : "";
    const double toLeft = space.starts_with('r') ? -1 : 1;
    const double toBack =
        space.find("anterior") != std::string::npos || space.starts_with("ras") || space.starts_with("las") ? -1 : 1;
    const std::vector<double> m =
        Has("measurement frame") ? GetNumbers("measurement frame", 9) : std::vector<double>{1, 0, 0, 0, 1, 0, 0, 0, 1};
    std::array<Vector3, 3> axes;
    for (std::size_t a = 0; a < 3; ++a)
      axes[a] = {toLeft * m[3 * a], toBack * m[3 * a + 1], m[3 * a + 2]};
    return axes;
  }

private:
  fs::path m_File;
  std::map<std::string, std::string> m_Fields;
};

} // namespace

std::optional<std::array<std::array<double, 3>, 3>> ReadMeasurementFrame(const fs::path& nrrd)
{
  const Header header(nrrd);
  if (!header.Has("measurement frame"))
    return std::nullopt;
  const auto [x, y, z] = header.GetAxes();
  return std::array{ToDirection(x), ToDirection(y), ToDirection(z)};
}

std::optional<Acquisition> ReadNRRDTable(const fs::path& nrrd, std::size_t volumes)
{
  const Header header(nrrd);
  if (!header.Has("dwmri_b-value") || !header.Has("dwmri_gradient_0000"))
    return std::nullopt;
  const auto getKey = [](const char* name, std::size_t volume)
  { return Text("dwmri_", name, '_', std::setfill('0'), std::setw(4), volume); };
  const auto axes = header.GetAxes();
  Acquisition acquisition;
  double repeats = 0;
  std::vector<double> g;
  for (std::size_t volume = 0; volume < volumes; ++volume, --repeats)
  {
    if (repeats < 1)
    {
      g = header.GetNumbers(getKey("gradient", volume), 3);
      repeats = header.Has(getKey("nex", volume)) ? header.GetNumbers(getKey("nex", volume), 1)[0] : 1;
    }
    acquisition.gradients.push_back(ToDirection(g[0] * axes[0] + g[1] * axes[1] + g[2] * axes[2]));
    acquisition.bValues.push_back(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]);
  }
  if (header.Has(getKey("gradient", volumes)))
    Refuse(nrrd, Text("has more gradients than its ", volumes, " volumes"));
  // The nominal b-value is that of the longest vector, and the others go with the square of their length.
  const double scale =
      header.GetNumbers("dwmri_b-value", 1)[0] / std::max(std::ranges::max(acquisition.bValues), 1e-30);
  for (double& b : acquisition.bValues)
    b *= scale;
  return acquisition;
}

} // namespace hotv::detail
