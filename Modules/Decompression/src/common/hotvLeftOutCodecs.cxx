// In place of the decoders whose libraries this build does not have.

#include "detail/hotvMessages.h"
#include "djvu/hotvDjVuMasks.h"
#include "hotvError.h"
#include "hotvPictureFormats.h"

namespace hotv::detail
{

#if !HOTV_HAS_JPEG
std::unique_ptr<CodedPicture> OpenJPEG(Bytes /*bytes*/, Index /*memory*/, std::optional<bool> /*isRGB*/)
{
  throw Error(DescribeLeftOut("JPEG", "libjpeg"));
}
#endif

#if !HOTV_HAS_DJVULIBRE
DjVuMask ReadDjVuMask(Bytes /*bytes*/, int /*number*/, const DjVuPage& /*page*/, Index /*memory*/)
{
  throw Error(DescribeLeftOut("DjVu with a mask", "DjVuLibre"));
}
#endif

} // namespace hotv::detail
