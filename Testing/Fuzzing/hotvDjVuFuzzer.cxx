#include "common/hotvPictureFormats.h"
#include "djvu/hotvDjVuPages.h"
#include "hotvError.h"
#include "hotvFuzzedPictures.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
try
{
  using namespace hotv::detail;
  for (const DjVuPage& page : ReadDjVuPages({data, size}))
    for (const auto& layer : {page.background, page.foreground})
      if (!layer.empty())
        CheckPicture(*OpenIW44(layer));
  return 0;
}
catch (const hotv::Error&)
{
  return 0;
}
