#include "hotvColorProfile.h"

#include <zlib.h>

#include <fstream>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

std::string ToBigEndian(std::uint32_t number)
{
  return {static_cast<char>(number >> 24), static_cast<char>(number >> 16), static_cast<char>(number >> 8),
          static_cast<char>(number)};
}

} // namespace

// It goes into a chunk after the signature and the header.
bool AddColorProfile(const fs::path& path, const std::string& profile)
{
  uLongf size = compressBound(profile.size());
  std::string packed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(profile.data()),
               profile.size()) != Z_OK)
    return false;
  const std::string chunk = std::string("iCCPICC profile\0\0", 17) + packed.substr(0, size);

  std::ifstream old(path, std::ios::binary);
  std::string start(33, '\0');
  old.read(start.data(), std::ssize(start));
  fs::remove(path);
  std::ofstream file(path, std::ios::binary);
  file << start << ToBigEndian(chunk.size() - 4) << chunk
       << ToBigEndian(crc32(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size())) << old.rdbuf();
  file.close();
  return file.good() && old.peek() < 0;
}

} // namespace hotv::detail
