#include "hotvFuzzedFiles.h"
#include "raw/hotvArrayFiles.h"

/** Any bytes as a .npy file. If it opens, it has its last value. */
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  using namespace hotv::detail;
  using namespace hotv::test;
  return Attempt(
      [&]
      {
        const ArrayFile array = OpenArrayFile(WriteFuzzedFile("in.npy", data, size));
        std::array<std::complex<float>, 1> value{};
        std::int64_t count = 1;
        for (const std::int64_t length : array.shape)
          count *= length;
        array.read(count - 1, value);
      });
}
