#ifndef hotvGradientTable_h
#define hotvGradientTable_h

#include <array>
#include <string>
#include <string_view>
#include <vector>

// The text of gradient tables. Failures are hotv::Error, with a cause that reads on from the file's name.

namespace hotv::detail
{

/** One row or one column of `volumes` values. */
std::vector<double> ParseBValues(std::string_view bytes, std::size_t volumes);

/** Three rows or three columns of `volumes` values, as unit vectors unless they are clearly short. NaN stands for no
 * direction, which is zero. */
std::vector<std::array<double, 3>> ParseBVectors(std::string_view bytes, std::size_t volumes);

/** Rows or columns of x, y, z and b, with the vectors as above. */
std::vector<std::array<double, 4>> ParseMRtrixTable(std::string_view bytes, std::size_t volumes);

} // namespace hotv::detail

#endif
