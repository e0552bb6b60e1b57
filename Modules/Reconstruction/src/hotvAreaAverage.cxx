#include "hotvAreaAverage.h"

#include "detail/hotvThreads.h"

#include <cmath>

namespace hotv::detail
{

AreaAverage::AreaAverage(const Zoom& zoom, const Box& coarse, int components, int threads)
    : m_Coarse{coarse.size, zoom.coarse.spacing}, m_Components(components), m_Threads(threads)
{
  const Box fine = zoom.ToFine(coarse);
  m_Fine = {fine.size, zoom.fine.spacing};
  for (int a = 0; a < MaximumAxes; ++a)
  {
    m_Forward[a].resize(coarse.size[a]);
    m_Adjoint[a].resize(fine.size[a]);
    const auto getBorder = [&](Index i)
    {
      return std::clamp(zoom.GetBorder(a, coarse.start[a] + i) - static_cast<double>(fine.start[a]), 0.0,
                        static_cast<double>(fine.size[a]));
    };
    for (Index i = 0; i < coarse.size[a]; ++i)
    {
      const double begin = getBorder(i);
      const double end = getBorder(i + 1);
      for (auto j = static_cast<Index>(begin); static_cast<double>(j) < end; ++j)
      {
        const double overlap = std::min(end, static_cast<double>(j + 1)) - std::max(begin, static_cast<double>(j));
        m_Forward[a][i].emplace_back(j, static_cast<float>(overlap / (end - begin)));
        m_Adjoint[a][j].emplace_back(i, m_Forward[a][i].back().second);
      }
    }
    for (Index j = 0; j < fine.size[a]; ++j)
    {
      const double fromFirst = static_cast<double>(fine.start[a] + j) + 0.5 - zoom.GetBorder(a, coarse.start[a]);
      const double position =
          std::clamp(fromFirst / zoom.factors[a] - 0.5, 0.0, static_cast<double>(coarse.size[a] - 1));
      const auto below = static_cast<Index>(position);
      const auto share = static_cast<float>(position - static_cast<double>(below));
      auto& sources = m_Interpolation[a].emplace_back(1, std::pair(below, 1 - share));
      if (share > 0)
        sources.emplace_back(below + 1, share);
    }
  }
}

void AreaAverage::Apply(const Matrices& matrices, const Field& from, Field& to) const
{
  const Grid& source = from.GetGrid();
  const Grid& target = to.GetGrid();
  const bool keepsRows = source.size[0] == target.size[0] &&
                         std::ranges::all_of(matrices[0], [](const auto& sources) { return sources.size() == 1; });
  const auto applyToRows = [&](Index begin, Index end)
  {
    std::vector<float> line(keepsRows ? 0 : source.size[0]);
    for (Index row = begin; row < end; ++row)
      for (int c = 0; c < m_Components; ++c)
      {
        const Coordinates at = target.ToCoordinates(row * target.size[0]);
        float* out = to.GetComponent(c) + row * target.size[0];
        float* __restrict sum = keepsRows ? out : line.data();
        std::ranges::fill(line, 0.0F);
        for (const auto& [t, alongT] : matrices[3][at[3]])
          for (const auto& [z, alongZ] : matrices[2][at[2]])
            for (const auto& [y, alongY] : matrices[1][at[1]])
            {
              const float factor = alongT * alongZ * alongY;
              const float* __restrict in = from.GetComponent(c) + source.ToOffset({0, y, z, t});
              for (Index x = 0; x < source.size[0]; ++x)
                sum[x] += factor * in[x];
            }
        for (Index x = 0; x < target.size[0] && !keepsRows; ++x)
          for (const auto& [i, factor] : matrices[0][x])
            out[x] += factor * line[i];
      }
  };
  ParallelForRanges(target.GetNumberOfRows(), 16384 / target.size[0] + 1, m_Threads, applyToRows);
}

void AreaAverage::Forward(const Field& image, Field& measurements) const
{
  std::ranges::fill(measurements.GetValues(), 0.0F);
  Apply(m_Forward, image, measurements);
}

void AreaAverage::AddAdjoint(const Field& measurements, Field& image) const
{
  Apply(m_Adjoint, measurements, image);
}

double AreaAverage::GetNorm() const
{
  // Rows add up to one, so the largest column sum bounds the squared norm.
  double square = 1;
  for (const Matrix& matrix : m_Adjoint)
  {
    double largest = 0;
    for (const auto& column : matrix)
    {
      double sum = 0;
      for (const auto& entry : column)
        sum += entry.second;
      largest = std::max(largest, sum);
    }
    square *= largest;
  }
  return std::sqrt(square);
}

Field AreaAverage::Interpolate(const Field& coarse) const
{
  Field fine = MakeDomain();
  Apply(m_Interpolation, coarse, fine);
  return fine;
}

} // namespace hotv::detail
