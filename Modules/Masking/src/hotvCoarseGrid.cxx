#include "hotvCoarseGrid.h"

#include <cmath>

namespace hotv::detail
{

CoarseGrid::CoarseGrid(const Grid& fine, double width) : m_Fine(fine), m_Coarse(fine)
{
  for (int a = 0; a < 3; ++a)
  {
    m_Factors[a] = static_cast<Index>(std::clamp(width / fine.spacing[a], 1.0, static_cast<double>(fine.size[a])));
    m_Coarse.size[a] = (fine.size[a] + m_Factors[a] - 1) / m_Factors[a];
    m_Coarse.spacing[a] *= static_cast<double>(m_Factors[a]);
  }
}

Field CoarseGrid::Average(const Field& fine) const
{
  Field means(m_Coarse);
  const auto getLength = [&](int a, Index block)
  { return std::min(m_Factors[a], m_Fine.size[a] - block * m_Factors[a]); };
  ForEachRow(m_Fine.size,
             [&](const Coordinates& row)
             {
               const Coordinates block{0, row[1] / m_Factors[1], row[2] / m_Factors[2], 0};
               const Index across = getLength(1, block[1]) * getLength(2, block[2]);
               const float* from = fine.GetComponent(0) + m_Fine.ToOffset(row);
               float* to = means.GetComponent(0) + m_Coarse.ToOffset(block);
               for (Index x = 0; x < m_Coarse.size[0]; ++x)
               {
                 const Index length = getLength(0, x);
                 const float share = 1 / static_cast<float>(length * across);
                 for (const float* end = from + length; from != end; ++from)
                   to[x] += std::isfinite(*from) && *from > 0 ? share * *from : 0;
               }
             });
  return means;
}

Mask CoarseGrid::Refine(const Mask& coarse) const
{
  if (m_Coarse.size == m_Fine.size)
    return coarse;
  struct Between
  {
    Index low;
    Index high;
    float share; ///< of the higher
  };
  std::array<std::vector<Between>, 3> places;
  for (int a = 0; a < 3; ++a)
    for (Index i = 0; i < m_Fine.size[a]; ++i)
    {
      const double at = std::max((static_cast<double>(i) + 0.5) / static_cast<double>(m_Factors[a]) - 0.5, 0.0);
      const auto low = static_cast<Index>(at);
      places[a].push_back({low, std::min(low + 1, m_Coarse.size[a] - 1), static_cast<float>(at - std::floor(at))});
    }
  Mask fine(m_Fine.GetNumberOfVoxels());
  std::vector<float> line(m_Coarse.size[0]);
  ForEachRow(m_Fine.size,
             [&](const Coordinates& row)
             {
               const Between& y = places[1][row[1]];
               const Between& z = places[2][row[2]];
               std::ranges::fill(line, 0.0F);
               for (const auto& [j, alongY] : {std::pair(y.low, 1 - y.share), {y.high, y.share}})
                 for (const auto& [k, alongZ] : {std::pair(z.low, 1 - z.share), {z.high, z.share}})
                 {
                   const std::uint8_t* from = &coarse[m_Coarse.ToOffset({0, j, k, 0})];
                   for (std::size_t x = 0; x < line.size(); ++x)
                     line[x] += alongY * alongZ * static_cast<float>(from[x]);
                 }
               std::uint8_t* to = &fine[m_Fine.ToOffset(row)];
               for (const Between& x : places[0])
                 *to++ = line[x.low] + x.share * (line[x.high] - line[x.low]) > 0.5F ? 1 : 0;
             });
  return fine;
}

} // namespace hotv::detail
