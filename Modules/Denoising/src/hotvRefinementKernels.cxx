#include "hotvRefinementKernels.h"

#include "detail/hotvBuffer.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvRefinementKernels.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** The cosine transform of `Side` vectors that lie `stride` apart, in place. Even frequencies see only the sums of
 * mirrored values, and odd ones their differences. */
template <int Side, bool IsInverse>
HWY_INLINE void TransformCosine(const float* HWY_RESTRICT cosines, Vector* values, int stride)
{
  constexpr int half = Side / 2;
  Vector parts[2][half];
  HOTV_UNROLL
  for (int x = 0; x < half; ++x)
    if constexpr (IsInverse)
    {
      parts[0][x] = parts[1][x] = hn::Zero(Tag());
      HOTV_UNROLL
      for (int k = 0; k < Side; ++k)
        parts[k % 2][x] = hn::MulAdd(hn::Set(Tag(), cosines[k * Side + x]), values[k * stride], parts[k % 2][x]);
    }
    else
    {
      parts[0][x] = hn::Add(values[x * stride], values[(Side - 1 - x) * stride]);
      parts[1][x] = hn::Sub(values[x * stride], values[(Side - 1 - x) * stride]);
    }
  HOTV_UNROLL
  for (int k = 0; k < Side; ++k)
    if constexpr (IsInverse)
      values[k * stride] =
          k < half ? hn::Add(parts[0][k], parts[1][k]) : hn::Sub(parts[0][Side - 1 - k], parts[1][Side - 1 - k]);
    else
    {
      Vector sum = hn::Zero(Tag());
      HOTV_UNROLL
      for (int x = 0; x < half; ++x)
        sum = hn::MulAdd(hn::Set(Tag(), cosines[k * Side + x]), parts[k % 2][x], sum);
      values[k * stride] = sum;
    }
}

/** Along all axes but the first, of one vector from each row of a block. */
template <int Side, bool IsInverse>
HWY_INLINE void TransformAcross(const float* cosines, Vector* values, int rows)
{
  for (int stride = 1; stride < rows; stride *= Side)
    for (int outer = 0; outer < rows; outer += stride * Side)
      for (int inner = 0; inner < stride; ++inner)
        TransformCosine<Side, IsInverse>(cosines, values + outer + inner, stride);
}

/** Shrinks all blocks that start in one row. They share their transform across the rows, and each lane then takes the
 * block that starts at its own voxel. */
template <int Side>
class RowShrinker
{
public:
  static constexpr int MostRows = 64;

  RowShrinker(const RefinementTile& tile, const WienerBlocks& blocks)
      : m_Tile(tile), m_Cosines(blocks.cosines.data()), m_Window(blocks.window.data()), m_Powers(blocks.powers.data()),
        m_Voxels(tile.grid.GetNumberOfVoxels()), m_Length(tile.grid.size[0]), m_Stride(m_Length + 2 * Buffer::Slack)
  {
    for (const int axis : blocks.otherAxes)
      for (std::size_t n = 0, before = m_Offsets.size(); n < (Side - 1) * before; ++n)
        m_Offsets.push_back(m_Offsets[n] + tile.grid.GetStride(axis));
    m_Rows = static_cast<int>(m_Offsets.size());
    m_RowWindow.assign(m_Rows, 1);
    for (int row = 0; row < m_Rows; ++row)
      for (int stride = 1; stride < m_Rows; stride *= Side)
        m_RowWindow[row] *= m_Window[row / stride % Side];
    m_Work = Buffer((3 + (2 + Side) * m_Rows * tile.components) * m_Stride);
  }

  void Shrink(Index first, float* sums, float* weights)
  {
    Analyze(first);
    for (Index x = 0; x < m_Length; x += Lanes)
      ShrinkVector(x);
    for (int c = 0; c < m_Tile.components; ++c)
      Synthesize(c, sums + c * m_Voxels + first, c == 0 ? weights + first : nullptr);
  }

private:
  float* GetRow(int number) { return m_Work.data() + number * m_Stride + Buffer::Slack; }
  float* GetVariances() { return GetRow(0); }
  float* GetValid() { return GetRow(1); }
  float* GetWeights() { return GetRow(2); }
  float* GetSpectrum(int c, bool isPilot, int row)
  {
    return GetRow(3 + (c * m_Rows + row) * (2 + Side) + (isPilot ? 1 : 0));
  }
  float* GetEstimate(int c, int row, int position) { return GetSpectrum(c, false, row) + (2 + position) * m_Stride; }

  HWY_INLINE void LoadCoefficients(const float* spectrum, Vector (&coefficients)[Side])
  {
    HOTV_UNROLL
    for (int k = 0; k < Side; ++k)
      coefficients[k] = hn::LoadU(Tag(), spectrum + k);
    TransformCosine<Side, false>(m_Cosines, coefficients, 1);
  }

  void Analyze(Index first)
  {
    Vector values[MostRows];
    for (Index x = 0; x < m_Length; x += Lanes)
    {
      for (int c = 0; c < m_Tile.components; ++c)
        for (const bool isPilot : {false, true})
        {
          for (int row = 0; row < m_Rows; ++row)
            values[row] =
                hn::LoadU(Tag(), (isPilot ? m_Tile.pilot : m_Tile.data) + c * m_Voxels + first + m_Offsets[row] + x);
          TransformAcross<Side, false>(m_Cosines, values, m_Rows);
          for (int row = 0; row < m_Rows; ++row)
            hn::StoreU(values[row], Tag(), GetSpectrum(c, isPilot, row) + x);
        }
      Vector variance = hn::Zero(Tag());
      Vector valid = hn::Set(Tag(), 1);
      for (const Index offset : m_Offsets)
      {
        variance = hn::Add(variance, hn::LoadU(Tag(), m_Tile.variances + first + offset + x));
        valid = hn::Min(valid, hn::LoadU(Tag(), m_Tile.valid + first + offset + x));
      }
      hn::StoreU(variance, Tag(), GetVariances() + x);
      hn::StoreU(valid, Tag(), GetValid() + x);
    }
  }

  void ShrinkVector(Index x)
  {
    Vector variance = hn::Set(Tag(), 1e-6F);
    Vector valid = hn::Set(Tag(), 1);
    for (int k = 0; k < Side; ++k)
    {
      variance = hn::Add(variance, hn::LoadU(Tag(), GetVariances() + x + k));
      valid = hn::Min(valid, hn::LoadU(Tag(), GetValid() + x + k));
    }
    variance = hn::Mul(variance, hn::Set(Tag(), 1 / static_cast<float>(Side * m_Rows)));

    Vector gains[MostRows * Side];
    Vector left = hn::Zero(Tag()); // the noise that passes
    for (int row = 0; row < m_Rows; ++row)
    {
      Vector signal[Side];
      HOTV_UNROLL
      for (int k = 0; k < Side; ++k)
        signal[k] = hn::Zero(Tag());
      for (int c = 0; c < m_Tile.components; ++c)
      {
        Vector pilot[Side];
        LoadCoefficients(GetSpectrum(c, true, row) + x, pilot);
        HOTV_UNROLL
        for (int k = 0; k < Side; ++k)
          signal[k] = hn::MulAdd(pilot[k], pilot[k], signal[k]);
      }
      HOTV_UNROLL
      for (int k = 0; k < Side; ++k)
      {
        const Vector noise = hn::Mul(variance, hn::Set(Tag(), m_Powers[row * Side + k]));
        const Vector total = hn::MulAdd(noise, hn::Set(Tag(), static_cast<float>(m_Tile.components)), signal[k]);
        // The mean passes whole, so that an offset changes nothing.
        const Vector gain = gains[row * Side + k] = k == 0 && row == 0 ? hn::Set(Tag(), 1) : hn::Div(signal[k], total);
        left = hn::MulAdd(hn::Mul(gain, gain), noise, left);
      }
    }
    const Vector weight = hn::Div(hn::Mul(valid, variance), left);
    hn::StoreU(weight, Tag(), GetWeights() + x);
    for (int c = 0; c < m_Tile.components; ++c)
      for (int row = 0; row < m_Rows; ++row)
      {
        Vector data[Side];
        LoadCoefficients(GetSpectrum(c, false, row) + x, data);
        HOTV_UNROLL
        for (int k = 0; k < Side; ++k)
          data[k] = hn::Mul(gains[row * Side + k], data[k]);
        TransformCosine<Side, true>(m_Cosines, data, 1);
        HOTV_UNROLL
        for (int k = 0; k < Side; ++k)
          hn::StoreU(hn::Mul(weight, data[k]), Tag(), GetEstimate(c, row, k) + x);
      }
  }

  /** `weights` may be null. */
  void Synthesize(int c, float* sums, float* weights)
  {
    Vector values[MostRows];
    const Box& core = m_Tile.core;
    for (Index x = core.start[0]; x < core.start[0] + core.size[0]; x += Lanes)
    {
      Vector weight = hn::Zero(Tag());
      for (int k = 0; k < Side; ++k)
        weight = hn::MulAdd(hn::Set(Tag(), m_Window[k]), hn::LoadU(Tag(), GetWeights() + x - k), weight);
      for (int row = 0; row < m_Rows; ++row)
      {
        Vector sum = hn::Zero(Tag());
        HOTV_UNROLL
        for (int k = 0; k < Side; ++k)
          sum = hn::MulAdd(hn::Set(Tag(), m_Window[k]), hn::LoadU(Tag(), GetEstimate(c, row, k) + x - k), sum);
        values[row] = sum;
      }
      TransformAcross<Side, true>(m_Cosines, values, m_Rows);
      for (int row = 0; row < m_Rows; ++row)
      {
        const Index at = m_Offsets[row] + x;
        const Vector share = hn::Set(Tag(), m_RowWindow[row]);
        hn::StoreU(hn::MulAdd(share, values[row], hn::LoadU(Tag(), sums + at)), Tag(), sums + at);
        if (weights != nullptr)
          hn::StoreU(hn::MulAdd(share, weight, hn::LoadU(Tag(), weights + at)), Tag(), weights + at);
      }
    }
  }

  const RefinementTile& m_Tile;
  const float* m_Cosines;
  const float* m_Window;
  const float* m_Powers;
  Index m_Voxels;
  Index m_Length;
  Index m_Stride;
  std::vector<Index> m_Offsets{0}; ///< of the rows of a block
  std::vector<float> m_RowWindow;
  int m_Rows = 1;
  Buffer m_Work;
};

/** The offsets of the first voxels of a box's rows. */
std::vector<Index> ListRows(const Grid& grid, Box box)
{
  box.start[0] = 0;
  std::vector<Index> rows;
  ForEachRow(box.size, [&](const Coordinates& at) { rows.push_back(grid.ToOffset(Add(box.start, at))); });
  return rows;
}

template <int Side>
void ShrinkRows(const RefinementTile& tile, const WienerBlocks& blocks, float* sums, float* weights)
{
  Box starts = tile.core;
  for (const int axis : blocks.otherAxes)
  {
    starts.start[axis] -= Side - 1;
    starts.size[axis] += Side - 1;
  }
  RowShrinker<Side> shrinker(tile, blocks);
  for (const Index first : ListRows(tile.grid, starts))
    shrinker.Shrink(first, sums, weights);
}

void ShrinkTile(const RefinementTile& tile, const WienerBlocks& blocks, float* sums, float* weights)
{
  blocks.side == 4 ? ShrinkRows<4>(tile, blocks, sums, weights) : ShrinkRows<8>(tile, blocks, sums, weights);
}

Box Widen(Box box, const Coordinates& radius)
{
  for (int a = 0; a < MaximumAxes; ++a)
  {
    box.start[a] -= radius[a];
    box.size[a] += 2 * radius[a];
  }
  return box;
}

void AverageTile(const RefinementTile& tile, const PatchSearch& search, float* HWY_RESTRICT sums,
                 float* HWY_RESTRICT weights)
{
  const Box voxel;
  const Box patch = Widen(voxel, search.patchRadius);
  const Box window = Widen(voxel, search.searchRadius);
  const std::vector<Index> patchRows = ListRows(tile.grid, patch);
  const std::vector<Index> comparedRows = ListRows(tile.grid, Widen(tile.core, search.patchRadius));
  const std::vector<Index> coreRows = ListRows(tile.grid, tile.core);
  const Index begin = tile.core.start[0];
  const Index end = begin + tile.core.size[0];
  const Index radius = search.patchRadius[0];
  const float* const pilot = tile.pilot;

  // The weight is (1 - t / 4)^4, which is close to exp(-t) and ends.
  Buffer storage(2 * tile.grid.GetNumberOfVoxels());
  float* const distances = storage.data();
  float* const scales = distances + tile.grid.GetNumberOfVoxels();
  const float width = 4 * search.width * static_cast<float>(Grid{patch.size}.GetNumberOfVoxels());
  std::transform(tile.variances, tile.variances + tile.grid.GetNumberOfVoxels(), scales,
                 [=](float variance) { return 1 / (width * variance); });
  for (const Index windowRow : ListRows(tile.grid, window))
    for (Index shift = windowRow - search.searchRadius[0]; shift <= windowRow + search.searchRadius[0]; ++shift)
    {
      for (const Index row : comparedRows)
        for (Index i = row + begin; i < row + end; i += Lanes)
        {
          Vector sum = hn::Zero(Tag());
          for (Index k = i - radius; k <= i + radius; ++k)
          {
            const Vector difference = hn::Sub(hn::LoadU(Tag(), pilot + k), hn::LoadU(Tag(), pilot + k + shift));
            sum = hn::MulAdd(difference, difference, sum);
          }
          hn::StoreU(sum, Tag(), distances + i);
        }
      for (const Index row : coreRows)
        for (Index i = row + begin; i < row + end; i += Lanes)
        {
          Vector distance = hn::Zero(Tag());
          for (const Index other : patchRows)
            distance = hn::Add(distance, hn::LoadU(Tag(), distances + i + other));
          Vector weight =
              hn::Max(hn::NegMulAdd(distance, hn::LoadU(Tag(), scales + i), hn::Set(Tag(), 1)), hn::Zero(Tag()));
          weight = hn::Mul(weight, weight);
          weight = hn::Mul(hn::Mul(weight, weight), hn::LoadU(Tag(), tile.valid + i + shift));
          hn::StoreU(hn::MulAdd(weight, hn::LoadU(Tag(), tile.data + i + shift), hn::LoadU(Tag(), sums + i)), Tag(),
                     sums + i);
          hn::StoreU(hn::Add(weight, hn::LoadU(Tag(), weights + i)), Tag(), weights + i);
        }
    }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(ShrinkTile);
HWY_EXPORT(AverageTile);

void ShrinkBlocks(const RefinementTile& tile, const WienerBlocks& blocks, float* sums, float* weights)
{
  HWY_DYNAMIC_DISPATCH(ShrinkTile)(tile, blocks, sums, weights);
}

void AverageAlike(const RefinementTile& tile, const PatchSearch& search, float* sums, float* weights)
{
  HWY_DYNAMIC_DISPATCH(AverageTile)(tile, search, sums, weights);
}

} // namespace hotv::detail
#endif
