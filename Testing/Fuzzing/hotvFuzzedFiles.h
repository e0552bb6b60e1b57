#ifndef hotvFuzzedFiles_h
#define hotvFuzzedFiles_h

#include "common/hotvFileFormats.h"
#include "hotvError.h"

#include <unistd.h>

#include <cstdlib>
#include <fstream>

namespace hotv::test
{

/** Writes the bytes to a file of this name, in a folder of the process's own. */
inline std::filesystem::path WriteFuzzedFile(const char* name, const std::uint8_t* data, std::size_t size)
{
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("hotv-fuzz-" + std::to_string(::getpid()));
  std::filesystem::create_directory(folder);
  std::ofstream(folder / name, std::ios::binary)
      .write(reinterpret_cast<const char*>(data), static_cast<std::streamsize>(size));
  return folder / name;
}

/** The work either succeeds, or refuses in one line. */
template <typename TWork>
int Attempt(TWork work)
{
  try
  {
    work();
  }
  catch (const Error& error)
  {
    if (std::string_view(error.what()).find_first_of("\r\n\x1b") != std::string_view::npos)
      std::abort();
  }
  return 0;
}

/** The grid is sound, and a small image can be read. */
inline void ReadFuzzed(detail::SliceSource& source)
{
  const detail::ImageHeader& header = source.GetHeader();
  double values = header.pixel.components;
  for (std::size_t a = 0; a < 4; ++a)
  {
    if (header.geometry.size[a] < 1 || !(header.geometry.spacing[a] > 0))
      std::abort();
    values *= static_cast<double>(header.geometry.size[a]);
  }
  if (values > 1e6)
    return;
  std::vector<float> pixels(header.GetNumberOfValues());
  source.Read(0, header.geometry.GetNumberOfSlices(), {pixels.data()});
}

} // namespace hotv::test

#endif
