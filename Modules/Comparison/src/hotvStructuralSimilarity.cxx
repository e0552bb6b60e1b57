#include "hotvStructuralSimilarity.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace hotv::detail
{
namespace
{

template <typename TMoments>
void Accumulate(TMoments& sums, const TMoments& moments)
{
  for (std::size_t i = 0; i < sums.size(); ++i)
    sums[i] += moments[i];
}

} // namespace

StructuralSimilarity::StructuralSimilarity(const Index4& size, double dataRange) : m_Size(size), m_DataRange(dataRange)
{
  for (unsigned axis = 0; axis < 3; ++axis)
    m_Window[axis] = std::min<std::int64_t>(7, size[axis]);
  m_Planes.resize(m_Window[2]);
}

void StructuralSimilarity::AddSlice(const std::vector<double>& a, const std::vector<double>& b)
{
  const auto finite = std::ranges::find_if(b, [](double value) { return std::isfinite(value); });
  if (!m_Offset && finite != b.end())
    m_Offset = *finite;
  const double offset = m_Offset.value_or(0);

  // Each window is summed afresh: a running sum would carry one NaN along the whole row.
  const std::int64_t width = m_Size[0] - m_Window[0] + 1;
  const std::int64_t height = m_Size[1] - m_Window[1] + 1;
  std::vector<Moments> rows(width * m_Size[1]);
  for (std::int64_t y = 0; y < m_Size[1]; ++y)
    for (std::int64_t x = 0; x < width; ++x)
      for (std::int64_t i = y * m_Size[0] + x, end = i + m_Window[0]; i < end; ++i)
      {
        const double p = a[i] - offset;
        const double q = b[i] - offset;
        Accumulate(rows[y * width + x], {p, q, p * p + q * q, p * q});
      }
  const std::int64_t z = m_Slices++ % m_Size[2];
  std::vector<Moments>& plane = m_Planes[z % m_Window[2]];
  plane.assign(width * height, {});
  for (std::int64_t i = 0; i < width * height; ++i)
    for (std::int64_t row = 0; row < m_Window[1]; ++row)
      Accumulate(plane[i], rows[i + row * width]);
  for (std::int64_t i = 0; z + 1 >= m_Window[2] && i < width * height; ++i)
  {
    Moments sums{};
    for (const std::vector<Moments>& recent : m_Planes)
      Accumulate(sums, recent[i]);
    AddWindow(sums);
  }
}

void StructuralSimilarity::AddWindow(const Moments& sums)
{
  if (!std::isfinite(sums[2]))
    return;
  const auto count = static_cast<double>(m_Window[0] * m_Window[1] * m_Window[2]);
  const double degrees = std::max(count - 1, 1.0);
  const double variances = (sums[2] - (sums[0] * sums[0] + sums[1] * sums[1]) / count) / degrees;
  const double covariance = (sums[3] - sums[0] * sums[1] / count) / degrees;
  const double meanA = sums[0] / count + m_Offset.value_or(0);
  const double meanB = sums[1] / count + m_Offset.value_or(0);
  const double c1 = 0.01 * 0.01 * m_DataRange * m_DataRange;
  const double c2 = 0.03 * 0.03 * m_DataRange * m_DataRange;
  m_Sum += (2 * meanA * meanB + c1) / (meanA * meanA + meanB * meanB + c1) * (2 * covariance + c2) / (variances + c2);
  m_Count += 1;
}

double StructuralSimilarity::GetMean() const
{
  return m_Count > 0 ? m_Sum / m_Count : std::numeric_limits<double>::quiet_NaN();
}

} // namespace hotv::detail
