#ifndef hotvNumberTable_h
#define hotvNumberTable_h

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

// Tables of numbers as text. Numbers may be separated by spaces, tabs, commas or semicolons, lines may end in any way,
// and # starts a comment.

namespace hotv::detail
{

/** UTF-8 without a byte-order mark, from that or from UTF-16 with one. Of UTF-16, only ASCII and the minus sign
 * survive. */
std::string DecodeText(std::string_view bytes);

/** Rows of equal length. */
using NumberTable = std::vector<std::vector<double>>;

/** Leaves out empty rows. Failures are hotv::Error, with a cause that reads on from the file's name. */
NumberTable ParseNumberTable(std::string_view bytes);

/** Refuses a file that is unreadable, larger than 64 MiB, or has no numbers. */
NumberTable ReadNumberTable(const std::filesystem::path& path);

} // namespace hotv::detail

#endif
