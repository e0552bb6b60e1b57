#include "hotvError.h"
#include "sidecars/hotvGradientTable.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace
{

/** The parser either refuses in one line, or gives a sound entry for each volume. */
template <typename Parse, typename IsSound>
void Check(std::string_view text, std::size_t volumes, Parse parse, IsSound isSound)
{
  try
  {
    const auto entries = parse(text, volumes);
    if (entries.size() != volumes || !std::all_of(entries.begin(), entries.end(), isSound))
      std::abort();
  }
  catch (const hotv::Error& error)
  {
    if (std::string_view(error.what()).find_first_of("\r\n\x1b") != std::string_view::npos)
      std::abort();
  }
}

} // namespace

/** The first byte is the number of volumes. */
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  if (size == 0)
    return 0;
  const std::string_view text(reinterpret_cast<const char*>(data) + 1, size - 1);
  const std::size_t volumes = 1 + data[0] % 8;
  Check(text, volumes, hotv::detail::ParseBValues, [](double b) { return std::isfinite(b) && b >= 0; });
  Check(text, volumes, hotv::detail::ParseBVectors,
        [](const std::array<double, 3>& g)
        {
          const double length = std::hypot(g[0], g[1], g[2]);
          return length < 0.97 || std::abs(length - 1) < 1e-9;
        });
  return 0;
}
