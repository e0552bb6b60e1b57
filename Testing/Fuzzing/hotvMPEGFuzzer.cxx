#include "hotvError.h"
#include "hotvFuzzedPictures.h"
#include "mpeg/hotvMPEGDecoder.h"
#include "mpeg/hotvMPEGGroup.h"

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
  // Groups of three have references inside and outside themselves.
  std::vector<mpeg::FramePointer> frames;
  for (mpeg::FramePointer next = decoder.ReadFrame(); next;)
  {
    frames.push_back(std::exchange(next, decoder.ReadFrame()));
    if (next && frames.size() < 3)
      continue;
    const mpeg::Group group(std::exchange(frames, {}), sequence.GetCodedSize(), sequence.GetColors());
    CheckPicture(group);
    hotv::Field planes(hotv::Grid{group.size}, 3);
    group.MakeConsistent(planes);
    for (const CodedPlane& plane : group.GetPlanes({{group.size[0] - 16, group.size[1] - 16}, {16, 16}}, 1))
      if (std::vector<float> values = plane.samples; plane.prediction)
        plane.prediction->AddAdjoint(-1, values);
  }
  return 0;
}
catch (const hotv::Error&)
{
  return 0;
}
