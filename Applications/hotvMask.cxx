#include "hotvMask.h"

#include "hotvPixelAccess.h"

namespace hotv::app
{

void MaskFilter::GenerateData()
{
  this->AllocateOutputs();
  MaskImage& mask = *this->GetOutput();
  const Box box = detail::ToBox(mask.GetRequestedRegion(), mask.GetLargestPossibleRegion());
  const detail::PixelBuffer<const float> values(*this->GetInput());
  std::uint8_t* next = mask.GetBufferPointer();
  ForEachVoxel(box.size,
               [&](const Coordinates& at)
               {
                 const float* pixel = values.At(Add(box.start, at));
                 *next++ = std::any_of(pixel, pixel + std::min<Index>(values.components, 3),
                                       [](float value) { return std::abs(value) > 0; });
               });
}

} // namespace hotv::app
