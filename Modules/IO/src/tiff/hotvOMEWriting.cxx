#include "common/hotvNumberText.h"
#include "common/hotvUnits.h"
#include "detail/hotvJSON.h"
#include "detail/hotvMessages.h"
#include "hotvOME.h"
#include "hotvOMEXML.h"
#include "hotvVersion.h"

#include <sstream>

namespace hotv::detail
{

namespace
{

constexpr const char* Schema = "http://www.openmicroscopy.org/Schemas/OME/2016-06";

/** XML has no way to write control characters, or bytes that are not UTF-8. */
std::string ToXMLText(const std::string& text)
{
  return JSON::parse(JSON(ToOneLine(text)).dump(-1, ' ', false, JSON::error_handler_t::replace)).get<std::string>();
}

void Set(pugi::xml_node node, const std::string& name, const std::string& value)
{
  pugi::xml_attribute attribute = node.attribute(name.c_str());
  (attribute.empty() ? node.append_attribute(name.c_str()) : attribute).set_value(ToXMLText(value).c_str());
}

/** In the namespace of its parent, after the last child that has one of the `earlier` names. */
pugi::xml_node Insert(pugi::xml_node parent, const char* name, std::initializer_list<std::string_view> earlier)
{
  const std::string_view own = parent.name();
  const std::string full = std::string(own.substr(0, own.find(':') + 1)) + name;
  pugi::xml_node last = parent.last_child();
  while (!last.empty() && std::ranges::count(earlier, GetLocalName(last)) == 0)
    last = last.previous_sibling();
  return last.empty() ? parent.prepend_child(full.c_str()) : parent.insert_child_after(full.c_str(), last);
}

void RemoveChildren(pugi::xml_node parent, std::initializer_list<std::string_view> names)
{
  for (const std::string_view name : names)
    for (const pugi::xml_node& child : GetChildren(parent, name))
      parent.remove_child(child);
}

/** The one image of a new document, or of the source's. */
pugi::xml_node StartImage(pugi::xml_document& document, const TIFFProvenance* source, const std::filesystem::path& path)
{
  if (source == nullptr || source->ome.empty())
  {
    const pugi::xml_node root = document.append_child("OME");
    Set(root, "xmlns", Schema);
    Set(root, "xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance");
    Set(root, "xsi:schemaLocation", Text(Schema, ' ', Schema, "/ome.xsd"));
    const pugi::xml_node image = Insert(root, "Image", {});
    Set(image, "ID", "Image:0");
    Set(Insert(image, "Pixels", {}), "ID", "Pixels:0");
    return image;
  }
  pugi::xml_node root = LoadOME(document, source->ome, path);
  root.remove_attribute("UUID");
  const std::vector<pugi::xml_node> images = GetChildren(root, "Image");
  for (const pugi::xml_node& other : images)
    if (other != images.at(source->omeImage))
      root.remove_child(other);
  // These refer to the other images.
  if (images.size() > 1)
    RemoveChildren(root, {"Project", "Dataset", "Folder", "Plate", "Screen"});
  return images.at(source->omeImage);
}

void SetSpacing(pugi::xml_node pixels, const Geometry& geometry, bool isSized)
{
  constexpr std::array names{"PhysicalSizeX", "PhysicalSizeY", "PhysicalSizeZ", "TimeIncrement"};
  for (std::size_t a = 0; a < names.size(); ++a)
  {
    const std::string unitName = Text(names[a], "Unit");
    if (geometry.spacing[a] == 1 && pixels.attribute(names[a]).empty() && (a == 3 || !isSized || geometry.size[a] == 1))
      continue;
    const std::optional<double> unit =
        (a == 3 ? FindSeconds : FindMillimeters)(pixels.attribute(unitName.c_str()).value());
    if (!unit)
      pixels.remove_attribute(unitName.c_str());
    Set(pixels, names[a], FormatNumber(geometry.spacing[a] / unit.value_or(a == 3 ? 1 : 1e-3), 12));
  }
}

void SetChannels(const pugi::xml_node& pixels, const ImageHeader& image, bool keepsChannels)
{
  const bool isColor = image.pixel.kind == PixelKind::Color;
  const std::size_t count = isColor ? 1 : image.pixel.components;
  if (!keepsChannels || GetChildren(pixels, "Channel").size() != count)
  {
    RemoveChildren(pixels, {"Channel", "Plane"});
    for (std::size_t c = 0; c < count; ++c)
      Set(Insert(pixels, "Channel", {"Channel"}), "ID", Text("Channel:0:", c));
  }
  for (std::size_t c = 0; const pugi::xml_node& channel : GetChildren(pixels, "Channel"))
  {
    Set(channel, "SamplesPerPixel", Text(isColor ? image.pixel.components : 1));
    if (c < image.channelNames.size() && !image.channelNames[c].empty())
      Set(channel, "Name", image.channelNames[c]);
    ++c;
  }
  Set(pixels, "Interleaved", isColor ? "true" : "false");
  const pugi::xml_node data = Insert(pixels, "TiffData", {"Channel"});
  Set(data, "IFD", "0");
  Set(data, "PlaneCount", Text(count * image.geometry.GetNumberOfSlices()));
}

/** The field of a TIFF file is meant for ASCII, so other letters go in as their numbers. */
std::string ToASCII(const std::string& text)
{
  std::string plain;
  for (std::size_t i = 0; i < text.size();)
  {
    const auto first = static_cast<unsigned char>(text[i++]);
    const unsigned more = first < 0xC0 ? 0 : first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
    unsigned code = more == 0 ? first : first & (0x3FU >> more);
    unsigned taken = 0;
    for (; taken < more && i < text.size() && (text[i] & 0xC0) == 0x80; ++taken)
      code = code << 6U | (text[i++] & 0x3FU);
    plain += first < 0x80 ? std::string(1, static_cast<char>(first)) : Text("&#", taken == more ? code : first, ';');
  }
  return plain;
}

} // namespace

std::string FormatOME(const ImageHeader& image, const std::filesystem::path& path)
{
  constexpr std::array types{"uint8", "int8",   "uint16", "int16", "uint32",
                             "int32", "uint64", "int64",  "float", "double"};
  const Geometry& geometry = image.geometry;
  const auto* source = dynamic_cast<const TIFFProvenance*>(image.provenance.get());
  pugi::xml_document document;
  const pugi::xml_node node = StartImage(document, source, path);
  Set(node.parent(), "Creator", Text("HOTV ", GetVersion()));
  if (!image.derivation.empty())
  {
    pugi::xml_node description = GetChild(node, "Description");
    const std::string earlier = description.text().get();
    RemoveChildren(node, {"Description"});
    description = Insert(node, "Description", {"AcquisitionDate", "ExperimenterRef"});
    description.text().set((earlier + (earlier.empty() ? "" : "\n") + ToXMLText(image.derivation)).c_str());
  }

  pugi::xml_node pixels = GetChild(node, "Pixels");
  RemoveChildren(pixels, {"TiffData", "BinData", "MetadataOnly"});
  if (source != nullptr && !source->geometry.Matches(geometry))
  {
    RemoveChildren(pixels, {"Plane"});
    RemoveChildren(node, {"ROIRef"});
    RemoveChildren(node.parent(), {"ROI"});
  }
  pixels.remove_attribute("SignificantBits");
  Set(pixels, "BigEndian", "false");
  Set(pixels, "DimensionOrder", "XYCZT");
  Set(pixels, "Type", types.at(static_cast<std::size_t>(image.pixel.type)));
  for (std::size_t a = 0; a < 4; ++a)
    Set(pixels, Text("Size", "XYZT"[a]), Text(geometry.size[a]));
  Set(pixels, "SizeC", Text(image.pixel.components));
  SetSpacing(pixels, geometry, source == nullptr && std::ranges::count(std::span(geometry.spacing).first(3), 1.0) < 3);
  SetChannels(pixels, image, source != nullptr && source->pixel.components == image.pixel.components);

  std::ostringstream text;
  text << R"(<?xml version="1.0" encoding="UTF-8"?>)";
  document.save(text, "", pugi::format_raw | pugi::format_no_declaration, pugi::encoding_utf8);
  return ToASCII(text.str());
}

} // namespace hotv::detail
