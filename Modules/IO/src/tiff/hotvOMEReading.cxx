#include "common/hotvNumberText.h"
#include "common/hotvUnits.h"
#include "detail/hotvMessages.h"
#include "hotvOME.h"
#include "hotvOMEXML.h"

#include <set>

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

constexpr int DeepestElement = 64;
/** This bounds the memory of the parsed document. */
constexpr std::ptrdiff_t MostMarks = 1 << 22;

class DepthCheck : public pugi::xml_tree_walker
{
  bool for_each(pugi::xml_node& /*node*/) override { return depth() < DeepestElement; }
};

std::int64_t GetCount(const pugi::xml_node& node, const char* name, std::optional<std::int64_t> otherwise,
                      const fs::path& path)
{
  if (node.attribute(name).empty() && otherwise)
    return *otherwise;
  const double number = ParseNumber(node.attribute(name).value()).value_or(-1);
  if (number < 0 || number > 1e10 || number != std::floor(number))
    Refuse(path, Text("has OME metadata without a usable ", name));
  return static_cast<std::int64_t>(number);
}

/** Only files beside the image are ever opened. */
std::string GetFileName(const char* name, const fs::path& path)
{
  if (std::string_view(name).find('/') != std::string::npos)
    Refuse(path, "has OME metadata that name a file in another folder, " + ToOneLine(name));
  return name;
}

/** From the times of the first plane of the first and the last frame. */
double FindTimeStep(const pugi::xml_node& pixels, std::int64_t frames)
{
  std::array<std::optional<double>, 2> times;
  for (const pugi::xml_node& plane : GetChildren(pixels, "Plane"))
    if (const std::int64_t frame = plane.attribute("TheT").as_llong(); plane.attribute("TheZ").as_int() == 0 &&
                                                                       plane.attribute("TheC").as_int() == 0 &&
                                                                       (frame == 0 || frame == frames - 1))
      times[frame == 0 ? 0 : 1] = GetMeasure(plane, "DeltaT", "s");
  return times[0] && times[1] ? (*times[1] - *times[0]) / static_cast<double>(frames - 1) : 0;
}

OMEImage ReadImage(const pugi::xml_node& node, const std::string& ownUUID, const fs::path& path)
{
  const pugi::xml_node pixels = GetChild(node, "Pixels");
  const auto getSize = [&](const char* name) { return GetCount(pixels, name, {}, path); };
  OMEImage image{ToOneLine(node.attribute("Name").value()),
                 {getSize("SizeX"), getSize("SizeY")},
                 {{getSize("SizeC"), getSize("SizeZ"), getSize("SizeT")}},
                 {}};
  TIFFStack& stack = image.stack;
  stack.CountPages(path);
  const std::string_view order = pixels.attribute("DimensionOrder").value();
  if (!order.starts_with("XY") || !std::ranges::is_permutation(order, std::string_view("XYCZT")))
    Refuse(path, "has OME metadata without a usable DimensionOrder");
  std::ranges::transform(order.substr(2), stack.order.begin(),
                         [](char letter) { return static_cast<int>(std::string_view("CZT").find(letter)); });
  stack.spacing = {GetMeasure(pixels, "PhysicalSizeX", "um"), GetMeasure(pixels, "PhysicalSizeY", "um"),
                   GetMeasure(pixels, "PhysicalSizeZ", "um"), GetMeasure(pixels, "TimeIncrement", "s")};
  if (stack.spacing[3] == 0)
    stack.spacing[3] = FindTimeStep(pixels, stack.counts[2]);
  for (const pugi::xml_node& channel : GetChildren(pixels, "Channel"))
    stack.channelNames.emplace_back(ToOneLine(channel.attribute("Name").value()));

  stack.optics = ReadOptics(node);

  for (const pugi::xml_node& data : GetChildren(pixels, "TiffData"))
  {
    const pugi::xml_node uuid = GetChild(data, "UUID");
    const bool isOwn = !ownUUID.empty() && uuid.text().get() == ownUUID;
    OMEPlanes planes{
        isOwn ? "" : GetFileName(uuid.attribute("FileName").value(), path),
        GetCount(data, "IFD", 0, path),
        {GetCount(data, "FirstC", 0, path), GetCount(data, "FirstZ", 0, path), GetCount(data, "FirstT", 0, path)},
        {}};
    const char* count = data.attribute("NumPlanes").empty() ? "PlaneCount" : "NumPlanes";
    if (!data.attribute(count).empty() || !data.attribute("IFD").empty())
      planes.count = GetCount(data, count, 1, path);
    image.planes.push_back(std::move(planes));
  }
  return image;
}

} // namespace

double GetMeasure(const pugi::xml_node& node, const std::string& name, const char* usual)
{
  const std::string unit = node.attribute((name + "Unit").c_str()).as_string(usual);
  return ParseNumber(node.attribute(name.c_str()).value()).value_or(0) *
         (FindSeconds(usual) ? FindSeconds : FindMillimeters)(unit).value_or(0);
}

pugi::xml_node LoadOME(pugi::xml_document& document, const std::string& text, const fs::path& path)
{
  if (text.size() > LargestOME || std::ranges::count(text, '<') + std::ranges::count(text, '=') > MostMarks)
    Refuse(path, Text("has OME metadata beyond the limits of 32 MiB and ", MostMarks, " tags and attributes"));
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_doctype);
  if (!result)
    Refuse(path, Text("has damaged OME metadata: ", ToLowerCase(result.description()), " at byte ", result.offset));
  if (!document.find_child([](const pugi::xml_node& node) { return node.type() == pugi::node_doctype; }).empty())
    Refuse(path, "has OME metadata that declare a document type, which is not read");
  if (DepthCheck check; !document.traverse(check))
    Refuse(path, Text("has OME metadata that nest deeper than the limit of ", DeepestElement));
  return document.document_element();
}

OMEDocument ParseOME(const std::string& text, const fs::path& path)
{
  pugi::xml_document xml;
  const pugi::xml_node root = LoadOME(xml, text, path);
  OMEDocument document{{}, GetFileName(GetChild(root, "BinaryOnly").attribute("MetadataFile").value(), path)};
  std::set<std::string> files;
  for (const pugi::xml_node& image : GetChildren(root, "Image"))
    for (const OMEPlanes& planes :
         document.images.emplace_back(ReadImage(image, root.attribute("UUID").value(), path)).planes)
      files.insert(planes.file);
  if (document.images.empty() && document.companion.empty())
    Refuse(path, "has OME metadata without an image");
  // One file holds all, under whatever name it has been given since.
  for (OMEImage& image : document.images)
    for (OMEPlanes& planes : image.planes)
      if (files.size() == 1)
        planes.file.clear();
  return document;
}

} // namespace hotv::detail
