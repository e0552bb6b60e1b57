#include "hotvFuzzedFiles.h"

/** Any bytes as a .tif file. */
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  using namespace hotv::detail;
  using namespace hotv::test;
  return Attempt([&] { ReadFuzzed(*OpenTIFFSource(WriteFuzzedFile("in.tif", data, size), "")); });
}
