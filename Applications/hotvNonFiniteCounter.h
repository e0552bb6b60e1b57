#ifndef hotvNonFiniteCounter_h
#define hotvNonFiniteCounter_h

#include "detail/hotvPixelAccess.h"
#include "hotvImage.h"

#include <map>

namespace hotv::app
{

/** Counts the values that are not finite. A slice that is computed again counts once. */
class NonFiniteCounter
{
public:
  void Collect(const Image& image)
  {
    const Box box = detail::ToBox(image.GetRequestedRegion(), image.GetLargestPossibleRegion());
    const detail::PixelBuffer<const float> pixels(image);
    ForEachVoxel({1, 1, box.size[2], box.size[3]},
                 [&](const Coordinates& at)
                 {
                   const float* slice = pixels.At(Add(box.start, at));
                   m_Slices[Add(box.start, at)] =
                       std::count_if(slice, slice + box.size[0] * box.size[1] * pixels.components,
                                     [](float value) { return !std::isfinite(value); });
                 });
  }

  Index GetTotal() const
  {
    Index total = 0;
    for (const auto& slice : m_Slices)
      total += slice.second;
    return total;
  }

private:
  std::map<Coordinates, Index> m_Slices;
};

} // namespace hotv::app

#endif
