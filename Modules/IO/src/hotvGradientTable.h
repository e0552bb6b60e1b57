#ifndef hotvGradientTable_h
#define hotvGradientTable_h

#include <array>
#include <string>
#include <string_view>
#include <vector>

// The text of FSL's .bval and .bvec files. Numbers may be separated by spaces, tabs, commas or semicolons, lines may
// end in any way, and # starts a comment. Failures are hotv::Error, with a cause that reads on from the file's name.

namespace hotv::detail
{

/** UTF-8 without a byte-order mark, from that or from UTF-16 with one. Of UTF-16, only ASCII and the minus sign
 * survive. */
std::string DecodeText(std::string_view bytes);

/** One row or one column of `volumes` values. */
std::vector<double> ParseBValues(std::string_view bytes, std::size_t volumes);

/** Three rows or three columns of `volumes` values, as unit vectors. NaN stands for no direction, which is zero. */
std::vector<std::array<double, 3>> ParseBVectors(std::string_view bytes, std::size_t volumes);

} // namespace hotv::detail

#endif
