#include "hotvRefine.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvNoiseLevels.h"
#include "detail/hotvThreads.h"
#include "hotvError.h"
#include "hotvRefinementKernels.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace hotv
{

namespace detail
{
namespace
{

/** For images of one to four axes. */
struct Shape
{
  int blockSide;
  Index searchRadius;
  Index patchRadius;
  Coordinates tile;
};
constexpr std::array<Shape, MaximumAxes> Shapes{{{8, 16, 3, {4096, 1, 1, 1}},
                                                 {8, 5, 1, {240, 96, 1, 1}},
                                                 {4, 2, 1, {112, 24, 24, 1}},
                                                 {4, 1, 1, {48, 12, 12, 12}}}};

/** Patches are alike if their mean squared difference is below this many variances of the noise. */
constexpr float PatchWidth = 1;
/** The non-local mean has this share of the result. It has half of that where so few patches are alike, since it then
 * lets the noise pass. */
constexpr float ShareOfMeans = 0.5F;
constexpr float FewAlike = 3;

constexpr Index WidestVector = Buffer::Slack;

/** Variances, validity and the weights of one estimate, and for each component the data, the pilot and the sums. */
int CountTileFields(int components)
{
  return 3 + 3 * components;
}

Shape GetShape(int axes)
{
  return Shapes[std::max(axes, 1) - 1];
}

Index GetMargin(const Shape& shape)
{
  return std::max<Index>(shape.blockSide - 1, shape.searchRadius + shape.patchRadius);
}

Index RoundUp(Index length)
{
  return (length + WidestVector - 1) / WidestVector * WidestVector;
}

/** Both estimates, on a grid whose axes of length one come last. */
class Refiner
{
public:
  Refiner(const MaskedField& image, const NoiseModel& color, const Field& levels, bool blocksAlone)
      : m_BlocksAlone(blocksAlone), m_Image(image), m_Levels(levels), m_Level(color.level),
        m_Grid(image.values.GetGrid().Normalized()), m_Shape(GetShape(m_Grid.GetNumberOfAxes()))
  {
    NoiseModel moved;
    for (int a = 0, next = 0; a < MaximumAxes; ++a)
      if (image.values.GetGrid().size[a] > 1)
        moved.spectra[next++] = color.spectra[a];
    const int side = m_Blocks.side = m_Shape.blockSide;
    std::vector<double> cosines;
    for (int k = 0; k < side; ++k)
      for (int x = 0; x < side; ++x)
        cosines.push_back(std::sqrt((k == 0 ? 1.0 : 2.0) / side) * std::cos(std::numbers::pi * k * (x + 0.5) / side));
    m_Blocks.cosines.assign(cosines.begin(), cosines.end());
    for (int x = 0; x < side; ++x)
      m_Blocks.window.push_back(
          blocksAlone ? static_cast<float>(std::pow(std::sin(std::numbers::pi * (x + 0.5) / side), 2)) : 1);
    m_Blocks.powers = {1};
    for (int a = 0; a < std::max(1, m_Grid.GetNumberOfAxes()); ++a)
    {
      m_Margin[a] = GetMargin(m_Shape);
      m_Search.searchRadius[a] = m_Shape.searchRadius;
      m_Search.patchRadius[a] = m_Shape.patchRadius;
      if (a > 0 && m_Grid.size[a] < side)
        continue;
      if (a > 0)
        m_Blocks.otherAxes.push_back(a);
      const std::vector<float> before = std::exchange(m_Blocks.powers, {});
      for (int k = 0; k < side; ++k)
        for (const double power = moved.GetPower(a, std::span(cosines).subspan(k * side, side));
             const float other : before)
          m_Blocks.powers.push_back(std::max(1e-6F, static_cast<float>(power) * other));
    }
    m_Search.width = PatchWidth;
  }

  /** The last `together` components share their gains. */
  Field Run(const Field& pilot, int together, int threads) const
  {
    const int alone = pilot.GetNumberOfComponents() - together;
    Grid tiles;
    for (int a = 0; a < MaximumAxes; ++a)
      tiles.size[a] = (m_Grid.size[a] + m_Shape.tile[a] - 1) / m_Shape.tile[a];
    Field result = pilot;
    const auto refine = [&](Index task)
    {
      Box box{tiles.ToCoordinates(task % tiles.GetNumberOfVoxels())};
      for (int a = 0; a < MaximumAxes; ++a)
      {
        box.size[a] = (box.start[a] + 1) * m_Grid.size[a] / tiles.size[a];
        box.start[a] = box.start[a] * m_Grid.size[a] / tiles.size[a];
        box.size[a] -= box.start[a];
      }
      const int first = alone - static_cast<int>(task / tiles.GetNumberOfVoxels()); // the longest tasks come first
      RefineBox(box, first == alone ? together : 1, m_Image.values.GetComponent(first), pilot.GetComponent(first),
                result.GetComponent(first));
    };
    ParallelFor(tiles.GetNumberOfVoxels() * (alone + 1), threads, refine);
    return result;
  }

private:
  /** Beyond the image its border is repeated, as voxels without data. */
  RefinementTile Gather(const Box& box, int components, const float* data, const float* pilot, Field& storage) const
  {
    Box core{m_Margin, box.size};
    core.size[0] = RoundUp(box.size[0]);
    Grid grid{Add(core.size, Add(m_Margin, m_Margin))};
    grid.size[0] = RoundUp(grid.size[0]);
    storage = Field(grid, CountTileFields(components));
    const Index voxels = grid.GetNumberOfVoxels();
    const Index imageVoxels = m_Grid.GetNumberOfVoxels();
    const auto scale = static_cast<float>(1 / m_Level);
    const std::span<const float> levels = m_Levels.GetValues();
    const auto gatherRow = [&](const Coordinates& row)
    {
      Coordinates at{};
      bool isInside = true;
      for (int a = 1; a < MaximumAxes; ++a)
      {
        const Index wanted = box.start[a] + row[a] - m_Margin[a];
        at[a] = std::clamp<Index>(wanted, 0, m_Grid.size[a] - 1);
        isInside = isInside && at[a] == wanted;
      }
      float* to = storage.GetComponent(0) + grid.ToOffset(row);
      for (Index x = box.start[0] - m_Margin[0], first = m_Grid.ToOffset(at), end = x + grid.size[0]; x < end;
           ++x, ++to)
      {
        const Index i = first + std::clamp<Index>(x, 0, m_Grid.size[0] - 1);
        const bool isValid = isInside && i == first + x && HasData(m_Image, i);
        to[0] = levels.empty() ? 1 : levels[i] * levels[i];
        to[voxels] = isValid ? 1 : 0;
        for (Index c = 0; c < components; ++c)
        {
          to[(2 + c) * voxels] = isValid ? scale * data[c * imageVoxels + i] : 0;
          to[(2 + components + c) * voxels] = m_Image.IsInside(i) ? scale * pilot[c * imageVoxels + i] : 0;
        }
      }
    };
    ForEachRow(grid.size, gatherRow);
    return {grid,
            core,
            components,
            storage.GetComponent(2),
            storage.GetComponent(2 + components),
            storage.GetComponent(0),
            storage.GetComponent(1)};
  }

  void RefineBox(const Box& box, int components, const float* data, const float* pilot, float* result) const
  {
    Field storage;
    const RefinementTile tile = Gather(box, components, data, pilot, storage);
    float* sums = storage.GetComponent(2 + 2 * components);
    float* weights = storage.GetComponent(2 + 3 * components);
    // Moves the result towards an estimate, by a share that depends on the estimate's weight. A voxel that has no data,
    // or that no block covers, keeps the pilot's value.
    const auto addEstimate = [&](const auto& getShare)
    {
      for (int c = 0; c < components; ++c)
      {
        const auto addRow = [&, own = sums + c * tile.grid.GetNumberOfVoxels(),
                             out = result + c * m_Grid.GetNumberOfVoxels()](const Coordinates& row)
        {
          for (Index from = tile.grid.ToOffset(Add(row, m_Margin)), to = m_Grid.ToOffset(Add(row, box.start)),
                     end = to + box.size[0];
               to < end; ++from, ++to)
            if (tile.valid[from] * weights[from] > 0)
              out[to] +=
                  getShare(weights[from]) * (static_cast<float>(m_Level) * (own[from] / weights[from]) - out[to]);
        };
        ForEachRow(box.size, addRow);
      }
    };
    ShrinkBlocks(tile, m_Blocks, sums, weights);
    addEstimate([](float) { return 1.0F; });
    if (m_BlocksAlone)
      return;
    std::fill(sums, storage.GetComponent(CountTileFields(components)), 0.0F);
    AverageAlike(tile, m_Search, sums, weights);
    addEstimate([](float alike) { return ShareOfMeans * alike / (alike + FewAlike); });
  }

  bool m_BlocksAlone;
  const MaskedField& m_Image;
  const Field& m_Levels;
  double m_Level;
  Grid m_Grid;
  Shape m_Shape;
  Coordinates m_Margin{};
  WienerBlocks m_Blocks{};
  PatchSearch m_Search{};
};

} // namespace

Field RefineAtLevels(const MaskedField& image, const Field& pilot, const NoiseModel& color, const Field& levels,
                     int threads)
{
  if (color.level == 0)
    return pilot;
  return Refiner(image, color, levels, false).Run(pilot, 1, threads);
}

Field ShrinkAtLevels(const MaskedField& image, const Field& pilot, const NoiseModel& color, const Field& levels,
                     int together, int threads)
{
  return color.level == 0 ? pilot : Refiner(image, color, levels, true).Run(pilot, together, threads);
}

Index GetRefinementReach(int axes)
{
  return GetMargin(GetShape(axes));
}

Index EstimateRefinementMemory(const Grid& grid, int components, int threads, int together)
{
  const Shape shape = GetShape(grid.GetNumberOfAxes());
  Index tile = 1;
  for (int a = 0; a < std::max(1, grid.GetNumberOfAxes()); ++a)
    tile *= std::min(shape.tile[a], grid.Normalized().size[a]) + 2 * GetMargin(shape) + (a == 0 ? 2 * WidestVector : 0);
  // The kernels take less than four further fields for each component.
  return (2 * components * grid.GetNumberOfVoxels() +
          ResolveThreads(threads) * (CountTileFields(together) + 4 * together) * tile) *
         Index{sizeof(float)};
}

} // namespace detail

Field Refine(const MaskedField& image, const Field& pilot, const NoiseDescription& noise, int threads)
{
  image.Validate();
  noise.Validate();
  if (pilot.GetGrid().size != image.values.GetGrid().size ||
      pilot.GetNumberOfComponents() != image.values.GetNumberOfComponents())
    throw Error("the pilot has another size than the image");
  MaskedField finite = image;
  finite.ExcludeNonFinite();
  for (Index i = 0; i < std::ssize(pilot.GetValues()); ++i)
    if (!std::isfinite(pilot.GetValues()[i]) && finite.IsInside(i % pilot.GetGrid().GetNumberOfVoxels()))
      throw Error("the pilot is not finite where the image is");
  const Field levels =
      noise.IsUniform() && !image.HasWeights() ? Field() : detail::GetRelativeLevels(finite, noise, threads);
  finite.values = detail::RefineAtLevels(finite, pilot, {noise.level, noise.spectra}, levels, threads);
  detail::RestoreOutside(finite, image.values);
  return std::move(finite.values);
}

} // namespace hotv
