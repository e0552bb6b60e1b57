#include "detail/hotvPixelAccess.h"

namespace hotv::detail
{

void ForEachRowOfChannel(const ImageLayout& layout, const Box& box, const Box& part,
                         const std::function<void(const Coordinates&, int, Index)>& visit)
{
  const Grid grid{box.size};
  const Index first = grid.ToOffset(part.start) - grid.ToOffset(box.start);
  int channel = 0;
  ForEachVoxel(layout.GetChannelSize(),
               [&](const Coordinates& alongChannels)
               {
                 const Coordinates start = Add(part.start, alongChannels);
                 ForEachRow(part.size, [&](const Coordinates& row)
                            { visit(Add(start, row), channel, first + grid.ToOffset(row)); });
                 ++channel;
               });
}

Index CountNonFinite(std::span<const float> values)
{
  return std::ranges::count_if(values,
                               [](float value) { return !(std::abs(value) <= std::numeric_limits<float>::max()); });
}

Mask ReadMask(const PixelBuffer<const std::uint8_t>& image, const ImageLayout& layout, const Box& box)
{
  Mask mask(Grid{box.size}.GetNumberOfVoxels(), 1);
  ForEachRowOfChannel(layout, box, box,
                      [&](const Coordinates& position, int /*channel*/, Index offset)
                      {
                        const std::uint8_t* from = image.At(position);
                        for (Index x = 0; x < box.size[0]; ++x)
                          mask[offset + x] &= from[x * image.strides[0]] != 0 ? 1 : 0;
                      });
  return mask;
}

} // namespace hotv::detail
