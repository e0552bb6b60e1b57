#ifndef hotvSiemensCSA_h
#define hotvSiemensCSA_h

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace hotv::detail
{

/** The numeric entries of a Siemens CSA header, by name. */
using CSAHeader = std::map<std::string, std::vector<double>, std::less<>>;

/** Parses either version of the header. Of a damaged one it returns the entries before the damage. */
CSAHeader ParseCSAHeader(std::string_view bytes);

/** The same header, in which the entries of these names have no values. It ends where the old one was damaged. */
std::string BlankCSAEntries(std::string_view bytes, const std::vector<std::string_view>& names);

} // namespace hotv::detail

#endif
