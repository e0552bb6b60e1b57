#include "hotvFuzzedFiles.h"

/** Any bytes as a .nrrd file. */
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  using namespace hotv::detail;
  using namespace hotv::test;
  return Attempt([&] { ReadFuzzed(*OpenNRRDSource(WriteFuzzedFile("in.nrrd", data, size), size % 2 == 0)); });
}
