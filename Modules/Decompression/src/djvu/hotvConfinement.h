#ifndef hotvConfinement_h
#define hotvConfinement_h

#include "hotvGrid.h"

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace hotv::detail
{

/** Runs `work` in a child process that may take `memory` more bytes than this one has, and copies what it returns to
 * `result`. A hotv::Error passes through. Returns false if the child ran out of memory or crashed, or if its result has
 * another size. */
bool RunConfined(Index memory, const std::function<std::vector<std::uint8_t>()>& work, std::span<std::uint8_t> result);

} // namespace hotv::detail

#endif
