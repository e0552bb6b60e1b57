#include "hotvDeconvolve.h"

#include "hotvConvolution.h"
#include "hotvError.h"

#include "detail/hotvPlanAndApply.h"
#include "detail/hotvRiskEstimator.h"
#include "detail/hotvSampleStatistics.h"

#include <cmath>

namespace hotv
{

ModelResult Deconvolve(const MaskedField& image, const PointSpreadFunction& psf, const ModelOptions& options)
{
  const auto makePlan = [&](const detail::ImageSample::Reader& read)
  { return detail::DeconvolutionPlan(psf, image.values.GetGrid(), read, {}, options); };
  return detail::PlanAndApply(image, makePlan, options.solver);
}

namespace detail
{
namespace
{

/** Automatic weights are chosen on a block of about this size. */
constexpr double BlockVoxels = 65536;
/** Data that show no noise are taken to have this share of their spread. */
constexpr double LeastNoise = 2e-3;

/** The image within its frame, and the start: its values continued outward. */
std::pair<Task, Field> Embed(MaskedField image, const Convolution& blur)
{
  const Box& frame = blur.GetFrame();
  LeaveOutOfData(image);
  FillHoles(image.values, image.weights);
  Field start = blur.MakeDomain();
  const Grid& grid = start.GetGrid();
  ForEachRow(grid.size,
             [&](const Coordinates& row)
             {
               Coordinates nearest{};
               for (int a = 1; a < MaximumAxes; ++a)
                 nearest[a] = std::clamp<Index>(row[a] - frame.start[a], 0, frame.size[a] - 1);
               for (int c = 0; c < start.GetNumberOfComponents(); ++c)
               {
                 const float* from = image.values.GetComponent(c) + image.values.GetGrid().ToOffset(nearest);
                 float* to = start.GetComponent(c) + grid.ToOffset(row);
                 for (Index x = 0; x < grid.size[0]; ++x)
                   to[x] = from[std::clamp<Index>(x - frame.start[0], 0, frame.size[0] - 1)];
               }
             });
  const Mask nothing(grid.GetNumberOfVoxels());
  Task task{start, Field(grid), nothing, &blur, blur.GetNorm(), nothing};
  ForEachRow(blur.GetScene().size, [&](const Coordinates& row)
             { std::fill_n(&task.domain[grid.ToOffset(row)], blur.GetScene().size[0], 1); });
  CopyBox(image.weights, {{}, frame.size}, task.dataWeights, frame.start);
  task.guide = Field(grid, image.guide.GetNumberOfComponents());
  std::ranges::fill(task.guide.GetValues(), NAN);
  CopyBox(image.guide, {{}, frame.size}, task.guide, frame.start);
  std::ranges::transform(task.dataWeights.GetValues(), task.active.begin(), [](float weight) { return weight > 0; });
  return {std::move(task), std::move(start)};
}

/** Points ring to this negativity even with the right PSF, when all frequencies beyond a limit are lost. */
constexpr double RingingNegativity = 0.3;

/** The norm of what lies more than `allowance` below zero, over that of the variation, at the active voxels. */
double MeasureNegativity(const Field& image, const Mask& active, double allowance)
{
  const MaskedField seen{image, active};
  double sum = 0;
  for (int c = 0; c < image.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < std::ssize(active); ++i)
      sum += active[i] != 0 ? std::pow(std::min(0.0, image.GetComponent(c)[i] + allowance), 2) : 0;
  const auto count = static_cast<double>(seen.CountInside() * image.GetNumberOfComponents());
  return sum > 0 ? std::sqrt(sum / count) / GetMoments({&seen, 1}).spread : 0;
}

/** The mean of the data, each counting by its square. */
double GetBrightness(const Task& task)
{
  double cubes = 0;
  double squares = 0;
  for (Index i = 0; i < std::ssize(task.data.GetValues()); ++i)
  {
    const double value = task.active[i % std::ssize(task.active)] != 0 ? task.data.GetValues()[i] : 0;
    cubes += value * value * value;
    squares += value * value;
  }
  return cubes / squares;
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
    : ModelPlan(given, NoiseType::Gaussian), m_PSF(std::move(psf))
{
  fastest = Algorithm::ADMM;
  const Grid& kernel = m_PSF.GetValues().GetGrid();
  for (int a = 0; a < MaximumAxes; ++a)
    if (kernel.size[a] > 1 && (grid.size[a] == 1 || isSeparate[a]))
      throw Error("the PSF extends along axis " + std::to_string(a + 1) + ", and the image does not");
  if (data.noise == NoiseType::None)
    throw Error("deconvolution needs a noise model");
  const ImageSample sample(grid, read, isSeparate);
  if (!regularizer->GetComponentScales(sample.components).empty())
    throw Error("deconvolution takes no regulariser of tensors");
  MeasureNoise(sample, LeastNoise);
  if (options.weights.empty() && (sample.tiles.empty() || data.level == 0))
    return;
  unit = std::max(unit, 1e-30);
  Complete(sample.tiles);
  if (NeedsSearch())
    SearchOn(ChooseBlock(ImageSample(grid, read, isSeparate, BlockVoxels)));
  else
    ChooseWeights(sample.image, [](const std::vector<double>&) { return 0; }, {});

  // Weights far above the noise say how much the data can be trusted.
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

bool DeconvolutionPlan::AllowForMisfit(const Task& task, const Field& start)
{
  const bool isLight =
      std::ranges::min(task.data.GetValues()) > -6 * data.level &&
      std::ranges::min(m_PSF.GetValues().GetValues()) > -0.01F * std::ranges::max(m_PSF.GetValues().GetValues());
  if (!isLight || data.noise == NoiseType::Impulse || data.noise == NoiseType::Bounded)
    return false;
  // The usual weights for this noise, from which a search would start.
  ChooseWeights(start.GetGrid(), [](const std::vector<double>&) { return 0; }, {GetGain()});
  ModelPlan unbounded = *this;
  unbounded.data = {NoiseType::Gaussian, data.level, 1, {}};
  RequireSearchMemory(unbounded, task, start, 1);
  SolverOptions solver = options.solver;
  solver.tolerance = 0.1;
  solver.maximumIterations = 40;
  const auto scale = [this](double factor)
  {
    std::vector<double> scaled = weights;
    for (double& weight : scaled)
      weight *= factor;
    return scaled;
  };
  // Each try starts afresh: streaks fade far more slowly than they grow.
  const auto getNegativity = [&](double factor)
  {
    Minimizer minimizer(unbounded, task, start, solver);
    minimizer.Solve(scale(factor / (data.curvature * options.strength)), solver);
    Field result = start;
    minimizer.GetImage(result);
    return MeasureNegativity(result, task.active, 6 * data.level);
  };
  double factor = 4;
  if (getNegativity(factor) < RingingNegativity)
    return false;
  do
    factor *= 2.5;
  while (factor < 4000 && getNegativity(factor) > RingingNegativity / 2);
  // The Poisson term is weaker where the image is bright, which is where the misfit comes from.
  weights = scale(data.noise == NoiseType::Poisson ? factor / (data.curvature * GetBrightness(task)) : factor);
  addsNonNegativity = data.bounds.IsOpen();
  if (addsNonNegativity)
    data.bounds.lower = 0;
  return true;
}

void DeconvolutionPlan::SearchOn(const MaskedField& block)
{
  const int components = block.values.GetNumberOfComponents();
  const Convolution blur(m_PSF, block.values.GetGrid(), components, options.solver.threads);
  auto [task, start] = Embed(block, blur);
  if (AllowForMisfit(task, start))
    return;
  const Grid grid = start.GetGrid();
  Mask counted = task.active;
  RiskEstimator::Trial trial{std::move(task), std::move(start), std::move(counted), {}, 0.1, 60};
  std::optional<RiskEstimator> risk;
  if (data.noise == NoiseType::Impulse || data.noise == NoiseType::Bounded)
  {
    HoldOutAtRandom(trial.counted);
    risk.emplace(*this, std::move(trial));
  }
  else
  {
    // Blur hides the errors that matter most, so they are judged after as much of it is undone as the noise allows.
    trial.view = [&](Field& error) { blur.Sharpen(error, 0.005); };

    risk.emplace(*this, std::move(trial), color.Simulate(grid, components));
  }

  ChooseWeights(grid, [&](const std::vector<double>& tried) { return risk->Evaluate(tried); },
                {GetGain(), false, true});
}

Index DeconvolutionPlan::EstimateMemory(const Grid& piece, int components, int threads) const
{
  const Grid grid = Convolution::Enlarge(m_PSF, piece);
  const Index voxels = grid.GetNumberOfVoxels();
  const Index operatorBytes = 4 * sizeof(float);
  return HasWork() ? Minimizer::EstimateMemory(*this, grid, components, voxels * components, threads) +
                         voxels * ((2 * components + 1) * Index{sizeof(float)} + 2 + operatorBytes)
                   : 0;
}

Summary DeconvolutionPlan::Apply(MaskedField& image, const SolverOptions& solver) const
{
  if (!HasWork())
    return MakeSummary();
  image.ExcludeNonFinite();
  const Convolution blur(m_PSF, image.values.GetGrid(), image.values.GetNumberOfComponents(), solver.threads);
  auto [task, result] = Embed(image, blur);
  if (std::ranges::count(task.active, 1) == 0)
    return MakeSummary();
  Minimizer minimizer(*this, task, result, solver);
  Summary summary = minimizer.Solve(weights, solver);
  minimizer.GetImage(result);
  CopyBox(result, blur.GetFrame(), image.values);
  return summary;
}

} // namespace detail

} // namespace hotv
