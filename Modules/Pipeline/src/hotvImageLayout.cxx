#include "detail/hotvImageLayout.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <ostream>

namespace hotv
{

std::ostream& operator<<(std::ostream& stream, AxisRole role)
{
  constexpr std::array names{"space", "time", "channels", "separate"};
  return stream << names.at(static_cast<std::size_t>(role));
}

namespace detail
{

ImageLayout::ImageLayout(const Grid& image, int pixelComponents, const std::array<AxisRole, MaximumAxes>& roles)
    : m_Grid(image)
{
  double finest = std::numeric_limits<double>::infinity();
  for (int a = 0; a < MaximumAxes; ++a)
    if (roles[a] == AxisRole::Space && image.size[a] > 1)
      finest = std::min(finest, image.spacing[a]);
  Index components = pixelComponents;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    m_IsSeparate[a] = roles[a] == AxisRole::Separate;
    if (roles[a] == AxisRole::Channels)
      components *= m_ChannelSize[a] = std::exchange(m_Grid.size[a], 1);
    if (roles[a] != AxisRole::Space || image.size[a] == 1)
      m_Grid.spacing[a] = std::isfinite(finest) ? finest : 1;
  }
  Grid{image.size, m_Grid.spacing}.Validate();
  m_Components = static_cast<int>(std::min<Index>(components, std::numeric_limits<int>::max()));
}

Box ImageLayout::ToModelBox(Box imageBox) const
{
  for (int a = 0; a < MaximumAxes; ++a)
    if (m_ChannelSize[a] > 1)
    {
      imageBox.start[a] = 0;
      imageBox.size[a] = 1;
    }
  return imageBox;
}

Box ImageLayout::ToImageBox(Box modelBox) const
{
  for (int a = 0; a < MaximumAxes; ++a)
    modelBox.size[a] *= m_ChannelSize[a];
  return modelBox;
}

Coordinates ImageLayout::GetHalo(double distance) const
{
  // Even across thick slices a few neighbours matter, since second differences reach two voxels.
  constexpr double least = 4;
  const double finest = std::ranges::min(m_Grid.spacing);
  Coordinates halo{};
  for (int a = 0; a < MaximumAxes; ++a)
    if (!m_IsSeparate[a] && distance > 0)
      halo[a] = static_cast<Index>(std::min(std::max(least, std::ceil(distance * finest / m_Grid.spacing[a])),
                                            static_cast<double>(m_Grid.size[a] - 1)));
  return halo;
}

Box ImageLayout::Pad(Box box, const Coordinates& halo) const
{
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const Index end = std::min(m_Grid.size[a], box.start[a] + box.size[a] + halo[a]);
    box.start[a] = std::max<Index>(0, box.start[a] - halo[a]);
    box.size[a] = end - box.start[a];
  }
  return box;
}

Grid ImageLayout::GetPiece(const Box& box, const Coordinates& halo, const Coordinates& divisions) const
{
  const Box padded = Pad(box, halo);
  Grid piece = m_Grid;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const Index outer =
        std::max(box.start[a] - padded.start[a], padded.start[a] + padded.size[a] - box.start[a] - box.size[a]);
    const Index core = (box.size[a] + divisions[a] - 1) / divisions[a];
    piece.size[a] = std::min(padded.size[a], core + halo[a] + (divisions[a] == 2 ? outer : halo[a]));
  }
  return piece;
}

bool ImageLayout::Refine(const Box& box, const Coordinates& halo, Coordinates& divisions) const
{
  int best = -1;
  double leastCost = std::numeric_limits<double>::infinity();
  for (int a = MaximumAxes - 1; a >= 0; --a)
  {
    const Index core = box.size[a] / (divisions[a] + 1);
    if (core < std::max<Index>(halo[a], 1))
      continue;
    // The work added for the memory saved. Short rows are slower, so the first axis is cut last.
    const double cost = static_cast<double>(halo[a] + 1) / static_cast<double>(core) * (a == 0 ? 2 : 1);
    if (cost < leastCost)
    {
      best = a;
      leastCost = cost;
    }
  }
  if (best >= 0)
    ++divisions[best];
  return best >= 0;
}

Coordinates ImageLayout::GetFirstDivisions(const Box& box) const
{
  Coordinates divisions{};
  for (int a = 0; a < MaximumAxes; ++a)
    divisions[a] = m_IsSeparate[a] ? box.size[a] : 1;
  return divisions;
}

std::vector<Box> ImageLayout::Split(const Box& box, const Coordinates& halo,
                                    const std::function<bool(const Grid&)>& fits) const
{
  Coordinates divisions = GetFirstDivisions(box);
  while (!fits(GetPiece(box, halo, divisions)))
    if (!Refine(box, halo, divisions))
      return {};

  std::vector<Box> pieces;
  ForEachVoxel(divisions,
               [&](const Coordinates& position)
               {
                 Box& piece = pieces.emplace_back();
                 for (int a = 0; a < MaximumAxes; ++a)
                 {
                   const Index begin = box.size[a] * position[a] / divisions[a];
                   piece.start[a] = box.start[a] + begin;
                   piece.size[a] = box.size[a] * (position[a] + 1) / divisions[a] - begin;
                 }
               });
  return pieces;
}

Grid ImageLayout::GetSmallestPiece(const Coordinates& halo) const
{
  Grid piece = m_Grid;
  for (int a = 0; a < MaximumAxes; ++a)
    piece.size[a] = m_IsSeparate[a] ? 1 : std::min(m_Grid.size[a], 4 * std::max<Index>(halo[a], 1));
  return piece;
}

} // namespace detail
} // namespace hotv
