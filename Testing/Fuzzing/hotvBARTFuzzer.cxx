#include "hotvFuzzedFiles.h"
#include "raw/hotvArrayFiles.h"

/** Any bytes as the header of a .cfl file, and as its values. If it opens, it has its last value. */
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  using namespace hotv::detail;
  using namespace hotv::test;
  WriteFuzzedFile("in.hdr", data, size);
  return Attempt(
      [&]
      {
        const ArrayFile array = OpenArrayFile(WriteFuzzedFile("in.cfl", data, size));
        std::array<std::complex<float>, 1> value{};
        std::int64_t count = 1;
        for (const std::int64_t length : array.shape)
          count *= length;
        array.read(count - 1, value);
      });
}
