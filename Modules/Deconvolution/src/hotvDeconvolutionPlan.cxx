#include "detail/hotvDeconvolutionPlan.h"

#include "detail/hotvNoiseEstimation.h"
#include "detail/hotvNoiseLevels.h"
#include "detail/hotvSampleStatistics.h"
#include "hotvConvolution.h"
#include "hotvCountingNoise.h"
#include "hotvDeconvolve.h"
#include "hotvError.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

/** Data that show no noise are taken to have this share of their spread. */
constexpr double LeastNoise = 2e-3;
/** Of the image's level. Voxels without noise, as in the air around a PET scan, would otherwise slow all the rest. */
constexpr float LeastRelativeLevel = 0.15F;

Field ContinueOutward(const Field& values, const Convolution& blur)
{
  const Box& frame = blur.GetFrame();
  Field wide(blur.GetGrid(), values.GetNumberOfComponents());
  const Grid& grid = wide.GetGrid();
  ForEachRow(grid.size,
             [&](const Coordinates& row)
             {
               Coordinates nearest{};
               for (int a = 1; a < MaximumAxes; ++a)
                 nearest[a] = std::clamp<Index>(row[a] - frame.start[a], 0, frame.size[a] - 1);
               for (int c = 0; c < wide.GetNumberOfComponents(); ++c)
               {
                 const float* from = values.GetComponent(c) + values.GetGrid().ToOffset(nearest);
                 float* to = wide.GetComponent(c) + grid.ToOffset(row);
                 for (Index x = 0; x < grid.size[0]; ++x)
                   to[x] = from[std::clamp<Index>(x - frame.start[0], 0, frame.size[0] - 1)];
               }
             });
  return wide;
}

/** The tile below which lies half of the sample's contrast: a small bright object counts for more than its empty
 * surroundings. */
const MaskedField& ChooseBlock(const ImageSample& sample)
{
  std::vector<std::pair<double, const MaskedField*>> ranked;
  double total = 0;
  for (const MaskedField& tile : sample.tiles)
    total +=
        ranked.emplace_back(std::pow(GetMoments({&tile, 1}).spread, 2) * static_cast<double>(tile.CountInside()), &tile)
            .first;
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  double passed = 0;
  for (const auto& [contrast, tile] : ranked)
    if ((passed += contrast) >= total / 2)
      return *tile;
  return *ranked.back().second;
}

} // namespace

DeconvolutionPlan::DeconvolutionPlan(PointSpreadFunction psf, const Grid& grid, const ImageSample::Reader& read,
                                     const std::array<bool, MaximumAxes>& isSeparate, const ModelOptions& given)
    : ModelPlan(given, NoiseType::Gaussian, !given.timeCost && !given.refines), m_PSF(std::move(psf))
{
  fastest = Algorithm::ADMM;
  options.timeAxis.reset();
  if (data.bounds.lower == NoBackground)
    data.bounds.lower = Bounds().lower;
  const Grid& kernel = m_PSF.GetValues().GetGrid();
  for (int a = 0; a < MaximumAxes; ++a)
    if (kernel.size[a] > 1 && (grid.size[a] == 1 || isSeparate[a]))
      throw Error("the PSF extends along axis " + std::to_string(a + 1) + ", and the image does not");
  if (data.noise == NoiseType::None)
    throw Error("deconvolution needs a noise model");
  const ImageSample sample(grid, read, isSeparate);
  if (!regularizer->GetComponentScales(sample.components).empty())
    throw Error("deconvolution takes no regulariser of tensors");
  const bool describes = !given.noise && !given.noiseLevel && (given.weights.empty() || given.noiseDescription);
  if (describes && !given.noiseDescription)
    FindNoiseOfSpots(sample, m_PSF,
                     options.noiseDescription.emplace(detail::DescribeNoise(sample, {}, options.solver.threads)));
  if (describes)
    DescribeNoise(sample);
  if (!describes || (!given.noiseDescription && data.level < LeastNoise * GetMoments(sample.tiles).spread))
  {
    description.reset();
    options.noiseDescription = given.noiseDescription;
    MeasureNoise(sample, LeastNoise);
  }
  if (options.weights.empty() && (sample.tiles.empty() || data.level == 0))
    return;
  unit = std::max(unit, 1e-30);
  Complete(sample.tiles);
  if (NeedsSearch())
    Choose(sample, [&](double voxels) { return ChooseBlock(ImageSample(grid, read, isSeparate, voxels)); });
  else
    ChooseWeights(sample.image, [](const std::vector<double>&) { return 0; }, {});
  if (unit > 1.01 * data.level && options.weights.empty() && !IsConstraint(data.noise))
    found.findings["result_noise"] = {unit};

  // Weights far above the noise say how much the data can be trusted.
  if (!description)
    unit = std::max(unit, std::ranges::min(weights) / (GetGain() * data.curvature));
  const Grid steps = sample.image.Normalized();
  for (int a = 0, axis = 0; a < MaximumAxes; ++a)
    if (sample.image.size[a] > 1)
      m_Reach = std::max(m_Reach, (8 + static_cast<double>(kernel.size[a]) / 2) * steps.spacing[axis++]);
}

double DeconvolutionPlan::GetGain() const
{
  return std::sqrt(Dot(m_PSF.GetValues(), m_PSF.GetValues()));
}

std::pair<Task, Field> DeconvolutionPlan::Embed(MaskedField image, const Convolution& blur, int threads) const
{
  const Box& frame = blur.GetFrame();
  const bool hasLevels = description && description->level > 0 && (!description->IsUniform() || image.HasWeights());
  const Field levels = hasLevels ? GetRelativeLevels(image, *description, threads) : Field();
  LeaveOutOfData(image);
  FillHoles(image.values, image.weights);
  Field start = ContinueOutward(image.values, blur);
  const Grid& grid = blur.GetGrid();
  const Mask nothing(grid.GetNumberOfVoxels());
  Task task{start, Field(grid), nothing, &blur, blur.GetNorm(), nothing};
  ForEachRow(blur.GetScene().size, [&](const Coordinates& row)
             { std::fill_n(&task.domain[grid.ToOffset(row)], blur.GetScene().size[0], 1); });
  CopyBox(image.weights, {{}, frame.size}, task.dataWeights, frame.start);
  task.guide = Field(grid, image.guide.GetNumberOfComponents());
  std::ranges::fill(task.guide.GetValues(), NAN);
  CopyBox(image.guide, {{}, frame.size}, task.guide, frame.start);
  std::ranges::transform(task.dataWeights.GetValues(), task.active.begin(), [](float weight) { return weight > 0; });
  if (levels.GetNumberOfComponents() > 0)
  {
    task.strengths = ContinueOutward(levels, blur);
    for (Index i = 0; float& strength : task.strengths.GetValues())
    {
      strength = 1 / std::max(strength, LeastRelativeLevel);
      task.dataWeights.GetValues()[i] = task.active[i] != 0 ? strength * strength : 0;
      ++i;
    }
  }
  return {std::move(task), std::move(start)};
}

Index DeconvolutionPlan::EstimateMemory(const Grid& piece, int components, int threads) const
{
  const Grid grid = Convolution::Enlarge(m_PSF, piece, Convolution::LimitMargin(piece));
  const Index voxels = grid.GetNumberOfVoxels();
  const Index operatorBytes = 4 * sizeof(float);
  return HasWork() ? Minimizer::EstimateMemory(*this, grid, components, voxels * components, threads) +
                         voxels * ((2 * components + (description ? 3 : 1)) * Index{sizeof(float)} + 2 + operatorBytes)
                   : 0;
}

Summary DeconvolutionPlan::Apply(MaskedField& image, const SolverOptions& solver) const
{
  if (!HasWork())
    return MakeSummary();
  image.ExcludeNonFinite();
  const Convolution blur(m_PSF, image.values.GetGrid(), image.values.GetNumberOfComponents(), solver.threads,
                         Convolution::LimitMargin(image.values.GetGrid()));
  auto [task, result] = Embed(image, blur, solver.threads);
  if (std::ranges::count(task.active, 1) == 0)
    return MakeSummary();
  Minimizer minimizer(*this, task, result, solver);
  Summary summary = minimizer.Solve(weights, solver);
  minimizer.GetImage(result);
  CopyBox(result, blur.GetFrame(), image.values);
  return summary;
}

} // namespace hotv::detail
