#include "hotvError.h"
#include "hotvFuzzedPictures.h"
#include "hotvMPEGDecoder.h"

#include <sstream>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
try
{
  using namespace hotv::detail;
  std::istringstream file(std::string(data, data + size));
  mpeg::Decoder counter(file, false);
  const mpeg::Sequence& sequence = counter.GetSequence();
  if (!counter.ReadFrame() || sequence.width * sequence.height > MostFuzzedPixels)
    return 0;
  mpeg::Decoder decoder(file, true);
  while (const mpeg::FramePointer frame = decoder.ReadFrame())
    CheckPicture(*mpeg::MakeGroup({frame}, sequence.width, sequence.height, sequence.GetColors()));
  return 0;
}
catch (const hotv::Error&)
{
  return 0;
}
