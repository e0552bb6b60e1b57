#ifndef hotvColorProfile_h
#define hotvColorProfile_h

#include <filesystem>
#include <string>

namespace hotv::detail
{

/** Adds an ICC profile to a finished PNG file. Returns whether that went well. */
bool AddColorProfile(const std::filesystem::path& path, const std::string& profile);

} // namespace hotv::detail

#endif
