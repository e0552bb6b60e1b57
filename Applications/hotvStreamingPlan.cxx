#include "hotvStreamingPlan.h"

#include "detail/hotvImageBridge.h"

#include <algorithm>

namespace hotv::app
{
namespace
{

/** The divisions that give slabs of this many slices. */
unsigned GetDivisions(const Coordinates& size, Index slices)
{
  return static_cast<unsigned>((size[2] + slices - 1) / slices * size[3]);
}

} // namespace

Index StreamingNeeds::GetBufferBytes(unsigned divisions) const
{
  const Index whole = size[2] * size[3];
  Index input = 0;
  Index output = 0;
  for (const detail::Slab& slab : detail::SplitIntoSlabs(size, outputStreams ? divisions : 1))
  {
    const Index volumes = wholeFourthAxis ? size[3] : slab.size[3];
    input = std::max(input, std::min(size[2], slab.size[2] + 2 * halo[2]) * std::min(size[3], volumes + 2 * halo[3]));
    output = std::max(output, slab.size[2] * volumes);
  }
  // A format that does not stream may also hold the whole image in its stored type.
  const Index slices = (inputStreams ? input : 2 * whole) + (outputStreams ? output : 2 * whole);
  return size[0] * size[1] * (slices * bytesPerVoxel + input * maskBytesPerVoxel);
}

Index StreamingNeeds::GetLeastBytes() const
{
  return GetBufferBytes(GetDivisions(size, 1)) + solverBytes;
}

std::optional<StreamingPlan> PlanStreaming(const StreamingNeeds& needs, Index budget)
{
  if (budget < needs.GetLeastBytes())
    return std::nullopt;

  // A voxel costs the solver several times what it costs the buffers, so they get a third, or more if their slabs would
  // otherwise be thinner than the halo on their two sides.
  const Index thinnest = needs.GetBufferBytes(GetDivisions(needs.size, std::max<Index>(1, 2 * needs.halo[2])));
  const Index share = std::min(std::max(budget / 3, thinnest), budget - needs.solverBytes);
  const unsigned most = GetDivisions(needs.size, 1);
  unsigned divisions = 1;
  while (divisions < most && needs.GetBufferBytes(divisions) > share)
    divisions = std::min(most, divisions + 1 + divisions / 16);
  return StreamingPlan{divisions, budget - needs.GetBufferBytes(divisions)};
}

} // namespace hotv::app
