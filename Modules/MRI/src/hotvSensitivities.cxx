#include "hotvSensitivities.h"

#include "hotvError.h"
#include "hotvEspirit.h"
#include "hotvLinearReconstructions.h"
#include "hotvSampleNoise.h"

#include <numbers>

namespace hotv::detail
{
namespace
{

constexpr Index LargestBlock = 24;
constexpr Index SmallestBlock = 6;

Box GetCenter(const Grid& grid, const Coordinates& size)
{
  Box box{{}, size};
  for (int a = 0; a < 3; ++a)
    box.start[a] = grid.size[a] / 2 - size[a] / 2;
  return box;
}

Coordinates Limit(const Grid& grid, Index length)
{
  return {std::min(grid.size[0], length), std::min(grid.size[1], length), std::min(grid.size[2], length), 1};
}

/** Each sample's mean over the frames that have measured it. */
Field AverageCenter(const Field& samples)
{
  const Grid& grid = samples.GetGrid();
  Box box = GetCenter(grid, Limit(grid, LargestBlock));
  Field mean(Grid{box.size}, samples.GetNumberOfComponents());
  std::vector<float> counts(mean.GetGrid().GetNumberOfVoxels());
  for (; box.start[3] < grid.size[3]; ++box.start[3])
  {
    const Field frame = Crop(samples, box);
    std::ranges::transform(counts, FindMeasured(frame), counts.begin(), std::plus<>());
    std::ranges::transform(mean.GetValues(), frame.GetValues(), mean.GetComponent(0), std::plus<>());
  }
  for (std::size_t i = 0; i < mean.GetValues().size(); ++i)
    mean.GetValues()[i] /= std::max(1.0F, counts[i % counts.size()]);
  return mean;
}

/** The least-squares fit of small coil images to the central samples of all frames. */
Field GridCenter(const KSpace& scan, int threads)
{
  // The samples reach beyond the block, so that its corners are covered.
  KSpace center;
  center.image = Grid{Limit(scan.image, LargestBlock + 12)};
  const Mask measured = FindMeasured(scan.samples);
  const Index period = scan.trajectory.GetGrid().GetNumberOfVoxels();
  const int axes = scan.trajectory.GetNumberOfComponents();
  std::vector<Index> kept;
  for (Index i = 0; i < std::ssize(measured); ++i)
  {
    bool isCentral = measured[i] != 0;
    for (int a = 0; a < axes; ++a)
      isCentral = isCentral && 2 * std::abs(scan.trajectory.GetComponent(a)[i % period]) <=
                                   std::max(1.0F, static_cast<float>(center.image.size[a] - 4));
    if (isCentral)
      kept.push_back(i);
  }
  if (kept.empty())
    return Field(Grid{Limit(scan.image, LargestBlock)}, scan.samples.GetNumberOfComponents());
  const Grid row{{std::ssize(kept), 1, 1, 1}};
  center.samples = Field(row, scan.samples.GetNumberOfComponents());
  center.trajectory = Field(row, axes);
  for (const auto& [from, to] : {std::pair(&scan.samples, &center.samples), {&scan.trajectory, &center.trajectory}})
    for (int c = 0; c < to->GetNumberOfComponents(); ++c)
      std::ranges::transform(kept, to->GetComponent(c),
                             [values = from->GetComponent(c), count = from->GetGrid().GetNumberOfVoxels()](Index i)
                             { return values[i % count]; });

  Field coils = ReconstructCoils(center, 12, threads);
  TransformCentered(coils, {true, true, true}, false, threads);
  // Far from the centre, few spokes leave gaps between them.
  const double density = static_cast<double>(kept.size()) / static_cast<double>(center.image.GetNumberOfVoxels());
  const auto length = static_cast<Index>(LargestBlock * std::min(1.0, std::sqrt(density)));
  return Crop(coils, GetCenter(center.image, Limit(scan.image, std::max(length, 2 * SmallestBlock))));
}

/** Grows from the middle, each axis in turn. */
Box FindFullBox(const Field& center)
{
  const Grid& grid = center.GetGrid();
  const Mask measured = FindMeasured(center);
  Coordinates size{1, 1, 1, 1};
  for (Index round = 1; round < LargestBlock; ++round)
    for (int a = 0; a < 3; ++a)
    {
      Coordinates larger = size;
      larger[a] = std::min(size[a] + 1, grid.size[a]);
      const Box box = GetCenter(grid, larger);
      bool isFull = true;
      ForEachVoxel(larger,
                   [&](const Coordinates& at) { isFull = isFull && measured[grid.ToOffset(Add(box.start, at))] != 0; });
      size = isFull ? larger : size;
    }
  return GetCenter(grid, size);
}

} // namespace

Calibration::Calibration(const KSpace& scan, int threads)
    : center(!scan.IsCartesian() ? GridCenter(scan, threads) : AverageCenter(scan.samples))
{
  if (const Field lines = scan.calibration.GetNumberOfComponents() > 0 ? AverageCenter(scan.calibration) : Field();
      std::ranges::any_of(lines.GetValues(), [](float value) { return value != 0; }))
    center = lines;
  Grid grid = scan.GetImageGrid();
  grid.size[3] = 1;
  const Box full = FindFullBox(center);
  if (std::ranges::equal(full.size, Limit(grid, SmallestBlock), std::greater_equal<>()))
    block = full.size;

  Field windowed = block ? Crop(center, full) : center;
  const Coordinates size = windowed.GetGrid().size;
  float* next = windowed.GetComponent(0);
  for (int c = 0; c < center.GetNumberOfComponents(); ++c)
    ForEachVoxel(size,
                 [&](const Coordinates& at)
                 {
                   for (int a = 0; a < 3; ++a)
                   {
                     const Index k = at[a] - size[a] / 2;
                     *next *= static_cast<float>(std::pow(
                         std::cos(std::numbers::pi * static_cast<double>(k) / static_cast<double>(size[a])), 2));
                   }
                   ++next;
                 });
  images = Field(grid, center.GetNumberOfComponents());
  CopyBox(windowed, {{}, size}, images, GetCenter(grid, size).start);
  TransformCentered(images, {true, true, true}, true, threads);
}

std::vector<Field> Calibration::EstimateSensitivities(double noise, int threads) const
{
  if (images.GetNumberOfComponents() == 2)
  {
    Field phase = images;
    for (Index i = 0; i < phase.GetGrid().GetNumberOfVoxels(); ++i)
      GetCoil(phase).Set(i, block ? std::polar(1.0F, std::arg(GetCoil(phase)[i])) : 1);
    return {phase};
  }
  if (!block)
    throw Error(
        "the sensitivities cannot be estimated, since the 6 central lines of k-space are not all measured; give them");
  std::vector<Field> sets = FindEspiritMaps(center, *block, noise, images, threads);
  if (std::ranges::count(FindMeasured(sets[0]), 1) == 0)
    throw Error("the sensitivities cannot be estimated, since the centre of k-space shows no object; give them");
  return sets;
}

} // namespace hotv::detail

std::vector<hotv::Field> hotv::EstimateSensitivitySets(const KSpace& scan, int threads)
{
  scan.Validate();
  Summary unused;
  return detail::Calibration(scan, threads).EstimateSensitivities(detail::EstimateSampleNoise(scan, unused), threads);
}

hotv::Field hotv::EstimateSensitivities(const KSpace& scan, int threads)
{
  return std::move(EstimateSensitivitySets(scan, threads)[0]);
}
