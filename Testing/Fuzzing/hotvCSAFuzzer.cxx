#include "dicom/hotvSiemensCSA.h"

#include <cmath>
#include <cstdint>
#include <cstdlib>

/** Any bytes give entries that have numbers, all of them finite, and none where they have been blanked. */
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  for (const auto& entry : hotv::detail::ParseCSAHeader({reinterpret_cast<const char*>(data), size}))
  {
    if (entry.second.empty())
      std::abort();
    for (const double number : entry.second)
      if (!std::isfinite(number))
        std::abort();
  }
  const std::string blanked = hotv::detail::BlankCSAEntries({reinterpret_cast<const char*>(data), size}, {"B_value"});
  if (hotv::detail::ParseCSAHeader(blanked).contains("B_value"))
    std::abort();
  return 0;
}
