#include "detail/hotvStreamingPlan.h"

#include "detail/hotvImageBridge.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

/** The divisions that give slabs of this many slices. */
unsigned GetDivisions(const Coordinates& size, Index slices)
{
  return static_cast<unsigned>((size[2] + slices - 1) / slices * size[3]);
}

/** A solver that takes slabs whole would spend nearly all its time on the halos of thinner ones. */
unsigned GetMostDivisions(const StreamingNeeds& needs)
{
  return GetDivisions(needs.size, needs.getSlabSolverBytes ? std::max<Index>(1, needs.halo[2] / 2) : 1);
}

} // namespace

Index StreamingNeeds::GetBufferBytes(unsigned divisions) const
{
  const Index whole = size[2] * size[3];
  Index input = 0;
  Index output = 0;
  for (const Slab& slab : SplitIntoSlabs(size, outputStreams ? divisions : 1))
  {
    const Index volumes = wholeFourthAxis ? size[3] : slab.size[3];
    input = std::max(input, std::min(size[2], slab.size[2] + 2 * halo[2]) * std::min(size[3], volumes + 2 * halo[3]));
    output = std::max(output, slab.size[2] * volumes);
  }
  // A format that does not stream may also hold the whole image in its stored type.
  const Index slice = size[0] * size[1];
  return std::llround(static_cast<double>(slice * (inputStreams ? input : 2 * whole)) * inputBytesPerVoxel) +
         slice * ((outputStreams ? output : 2 * whole) * outputBytesPerVoxel + input * companionBytesPerVoxel);
}

Index StreamingNeeds::GetBytes(unsigned divisions) const
{
  const Index padded = std::min(size[2], (size[2] + divisions - 1) / divisions + 2 * halo[2]);
  return heldBytes + GetBufferBytes(divisions) + (getSlabSolverBytes ? getSlabSolverBytes(padded) : solverBytes);
}

Index StreamingNeeds::GetLeastBytes() const
{
  return GetBytes(GetMostDivisions(*this));
}

std::optional<StreamingPlan> PlanStreaming(const StreamingNeeds& needs, Index budget)
{
  if (budget < needs.GetLeastBytes())
    return std::nullopt;
  // A voxel costs the solver several times what it costs the buffers. So beside one that can work in pieces they get a
  // third, or more if their slabs would otherwise be thinner than the halo on their two sides.
  const Index left = budget - needs.heldBytes;
  const Index thinnest = needs.GetBufferBytes(GetDivisions(needs.size, std::max<Index>(1, 2 * needs.halo[2])));
  const Index share = needs.getSlabSolverBytes ? left : std::max(left / 3, thinnest);
  const unsigned most = GetMostDivisions(needs);
  unsigned divisions = 1;
  while (divisions < most && (needs.GetBufferBytes(divisions) > share || needs.GetBytes(divisions) > budget))
    divisions = std::min(most, divisions + 1 + divisions / 16);
  return StreamingPlan{divisions, left - needs.GetBufferBytes(divisions)};
}

} // namespace hotv::detail
