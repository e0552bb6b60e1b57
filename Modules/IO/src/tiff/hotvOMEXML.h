#ifndef hotvOMEXML_h
#define hotvOMEXML_h

#include "hotvOptics.h"

#include <pugixml.hpp>

#include <filesystem>
#include <string_view>
#include <vector>

namespace hotv::detail
{

/** Without the prefix of its namespace. */
inline std::string_view GetLocalName(const pugi::xml_node& node)
{
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

inline std::vector<pugi::xml_node> GetChildren(const pugi::xml_node& parent, std::string_view name)
{
  std::vector<pugi::xml_node> children;
  for (const pugi::xml_node& child : parent.children())
    if (GetLocalName(child) == name)
      children.push_back(child);
  return children;
}

/** An empty node if there is none. */
inline pugi::xml_node GetChild(const pugi::xml_node& parent, std::string_view name)
{
  return parent.find_child([&](const pugi::xml_node& child) { return GetLocalName(child) == name; });
}

/** A length in millimetres or a time in seconds, which is in the `usual` unit unless it names one. Zero if it is
 * absent, or in a unit that has no size. */
double GetMeasure(const pugi::xml_node& node, const std::string& name, const char* usual);

/** One for each channel of an Image element, or none if it says nothing of them. */
std::vector<Optics> ReadOptics(const pugi::xml_node& image);

/** Returns the root. See ParseOME for what it refuses. */
pugi::xml_node LoadOME(pugi::xml_document& document, const std::string& text, const std::filesystem::path& path);

} // namespace hotv::detail

#endif
