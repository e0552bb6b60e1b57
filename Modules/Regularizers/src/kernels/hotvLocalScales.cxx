#include "hotvLocalScales.h"

#include "detail/hotvThreads.h"

#include <algorithm>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/hotvLocalScales.cxx"
#include <hwy/foreach_target.h>

#include "hotvShortFloat-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** The image would be lost in the rounding of w under larger scales. */
constexpr float LargestScale = 1e4F;

/** The inverse of one plus the weighted sum of the rows. */
void SmoothRows(std::span<const ShortFloat* const> rows, const float* weights, ShortFloat* inverse, Index width)
{
  const Vector largest = hn::Set(Tag(), LargestScale);
  for (Index x = 0; x < width; x += Lanes)
  {
    Vector sum = hn::Set(Tag(), 1);
    for (std::size_t n = 0; n < rows.size(); ++n)
      sum = hn::MulAdd(hn::Set(Tag(), weights[n]), LoadShort(rows[n] + x), sum);
    StoreShort(hn::Div(hn::Set(Tag(), 1), hn::IfThenElse(hn::Lt(sum, largest), sum, largest)), inverse + x);
  }
}

/** The inverse of the weighted mean of the rows, but no more than that of the first. */
void AverageRows(std::span<const ShortFloat* const> rows, const float* weights, ShortFloat* gain, Index width)
{
  for (Index x = 0; x < width; x += Lanes)
  {
    Vector sum = hn::Zero(Tag());
    for (std::size_t n = 0; n < rows.size(); ++n)
      sum = hn::MulAdd(hn::Set(Tag(), weights[n]), LoadShort(rows[n] + x), sum);
    StoreShort(hn::Div(hn::Set(Tag(), 1), hn::Max(sum, LoadShort(rows[0] + x))), gain + x);
  }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(SmoothRows);
HWY_EXPORT(AverageRows);

LocalScales::LocalScales(const Grid& grid, const RowNeighbors& neighbors, Index width, int threads)
    : m_Grid(grid), m_Neighbors(neighbors), m_Rows(grid.GetNumberOfRows()), m_Width(width), m_Threads(threads),
      m_Memory(GetStart(m_Rows)), m_Inverse(reinterpret_cast<ShortFloat*>(m_Memory.data())),
      m_Gain(m_Inverse + GetStart(m_Rows))
{
}

Index LocalScales::EstimateMemory(const Grid& grid, Index width)
{
  return 2 * grid.GetNumberOfRows() * (width + 2) * Index{sizeof(ShortFloat)};
}

void LocalScales::ForRows(ShortFloat* written, const std::function<void(Index, ShortFloat*)>& work) const
{
  const Index length = m_Grid.size[0];
  ParallelForRanges(m_Grid.GetNumberOfRows(), 1 + 16384 / length, m_Threads,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                      {
                        ShortFloat* values = written + GetStart(row);
                        work(row, values);
                        // Beyond a border, a voxel is its own neighbour.
                        values[-1] = values[0];
                        values[length] = values[length - 1];
                      }
                    });
}

void LocalScales::Set(const std::function<void(Index, ShortFloat*)>& measure)
{
  // A neighbour counts as much as its difference does in the square of the norm of the derivative.
  const int axes = std::max(1, m_Grid.GetNumberOfAxes());
  std::array<float, MaximumAxes> squares{};
  float total = 0;
  for (int a = 0; a < axes; ++a)
    total += squares[a] = static_cast<float>(1 / (m_Grid.spacing[a] * m_Grid.spacing[a]));
  std::array<float, 2 * MaximumAxes + 1> around{1 / (1 + 2 * total)};
  std::array<float, MaximumAxes + 1> after{0.5F};
  for (int a = 0; a < axes; ++a)
  {
    around[2 * a + 1] = around[2 * a + 2] = around[0] * squares[a];
    after[a + 1] = 0.5F * squares[a] / total;
  }
  const auto getBeside = [&](const ShortFloat* values, Index row, int axis, int side)
  {
    const Index other = axis == 0 ? row : m_Neighbors.Get(row, side < 0 ? NeighborBefore(axis) : NeighborAfter(axis));
    return values + GetStart(other == m_Neighbors.GetOutside() ? row : other) + (axis == 0 ? side : 0);
  };

  ForRows(m_Gain, measure); // which is free until the last stage
  ForRows(m_Inverse,
          [&](Index row, ShortFloat* inverse)
          {
            std::array<const ShortFloat*, 2 * MaximumAxes + 1> rows{GetGain(row)};
            for (int n = 0; n < 2 * axes; ++n)
              rows[n + 1] = getBeside(m_Gain, row, n / 2, n % 2 == 0 ? -1 : 1);
            HWY_DYNAMIC_DISPATCH(SmoothRows)
            (std::span(rows).first(2 * axes + 1), around.data(), inverse, m_Width);
          });
  ForRows(m_Gain,
          [&](Index row, ShortFloat* gain)
          {
            std::array<const ShortFloat*, MaximumAxes + 1> rows{GetInverse(row)};
            for (int a = 0; a < axes; ++a)
              rows[a + 1] = getBeside(m_Inverse, row, a, 1);
            HWY_DYNAMIC_DISPATCH(AverageRows)(std::span(rows).first(axes + 1), after.data(), gain, m_Width);
          });
}

} // namespace hotv::detail
#endif
