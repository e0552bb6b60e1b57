#include "common/hotvPictureFormats.h"
#include "hotvError.h"
#include "hotvFuzzedPictures.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
try
{
  using namespace hotv::detail;
  CheckPicture(*OpenJPEG({data, size}, 8 * MostFuzzedPixels));
  return 0;
}
catch (const hotv::Error&)
{
  return 0;
}
