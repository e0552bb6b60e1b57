#ifndef hotvInkTransform_h
#define hotvInkTransform_h

#include <cstdint>
#include <functional>
#include <string>

namespace hotv::detail
{

/** From so many pixels of four inks, with 0 for full cover, to sRGB. Calls may come from several threads at once. */
using InkTransform = std::function<void(const std::uint16_t* inks, std::uint16_t* lights, std::size_t count)>;

/** Throws hotv::Error unless the ICC profile describes four inks. */
InkTransform MakeInkTransform(const std::string& profile);

} // namespace hotv::detail

#endif
