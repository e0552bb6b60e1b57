#ifndef hotvNonFiniteCounter_h
#define hotvNonFiniteCounter_h

#include "detail/hotvGeneralImage.h"
#include "detail/hotvPixelAccess.h"

#include <map>

namespace hotv::detail
{

/** Counts the values that are not finite. A slice that is computed again counts once. */
class NonFiniteCounter
{
public:
  void Collect(const GeneralImage& image)
  {
    const Box box = ToBox(image.GetRequestedRegion(), image.GetLargestPossibleRegion());
    const PixelBuffer<const float> pixels(image);
    ForEachVoxel(
        {1, 1, box.size[2], box.size[3]},
        [&](const Coordinates& at)
        {
          const float* slice = pixels.At(Add(box.start, at));
          m_Slices[Add(box.start, at)] = CountNonFinite({slice, slice + box.size[0] * box.size[1] * pixels.components});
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

} // namespace hotv::detail

#endif
