#include "detail/hotvMessages.h"
#include "hotvProjections.h"
#include "mrc/hotvMRCHeader.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

namespace hotv::detail
{
namespace
{

/** Each [ZValue = N] begins a section's lines of the form KEY = VALUE. A section that was taken again comes twice. */
std::vector<double> ReadMdoc(const std::filesystem::path& path, std::int64_t sections)
{
  constexpr std::uintmax_t largest = 1 << 26;
  if (std::error_code error; std::filesystem::file_size(path, error) > largest)
    Refuse(path, "is larger than 64 MiB, or is not a file");
  std::ifstream file(path);
  std::vector<double> angles(sections, std::numeric_limits<double>::quiet_NaN());
  std::int64_t section = -1;
  for (std::string line; std::getline(file, line);)
  {
    std::ranges::replace(line, '=', ' ');
    std::istringstream words(line);
    words.imbue(std::locale::classic());
    std::string key;
    std::string rest;
    words >> key;
    if (key == "[ZValue" && !(words >> section && section >= 0 && section < sections))
      Refuse(path, Text("describes a section that is not among the ", sections, " of the tilt series"));
    if (key == "TiltAngle" && section >= 0 && (!(words >> angles[section]) || words >> rest))
      Refuse(path, Text("has a TiltAngle that is not a number, in section ", section));
  }
  if (const auto missing = std::ranges::find_if(angles, [](double angle) { return std::isnan(angle); });
      missing != angles.end())
    Refuse(path, Text("has no TiltAngle for section ", missing - angles.begin()));
  return angles;
}

const MRCHeader* FindMRCHeader(const ImageHeader& header)
{
  const auto* provenance = dynamic_cast<const MRCProvenance*>(header.provenance.get());
  return provenance != nullptr ? &provenance->header : nullptr;
}

} // namespace

std::vector<double> FindRecordedAngles(const std::filesystem::path& path, ImageHeader& header)
{
  if (const MRCHeader* own = FindMRCHeader(header);
      own != nullptr && own->words[MRCHeader::Size + 2] == header.geometry.size[2])
    if (std::vector<double> angles = own->FindTiltAngles(); !angles.empty())
      return angles;
  const std::filesystem::path mdoc = path.string() + ".mdoc";
  if (std::error_code error; !std::filesystem::exists(mdoc, error))
    return {};
  header.sidecarFiles.push_back(std::filesystem::absolute(mdoc));
  return ReadMdoc(mdoc, header.geometry.size[2]);
}

float FindRecordedZero(const ImageHeader& header)
{
  const MRCHeader* own = FindMRCHeader(header);
  const bool isOffset = own != nullptr && own->IsFromOlderFEI() && own->words[MRCHeader::Mode] == 1 &&
                        own->GetReal(MRCHeader::Statistics) < -1000;
  return isOffset ? -32768 : 0;
}

} // namespace hotv::detail
