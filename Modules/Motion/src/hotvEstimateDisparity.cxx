#include "hotvEstimateDisparity.h"

#include "detail/hotvMinimizer.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvStopwatch.h"
#include "hotvError.h"
#include "hotvImagePair.h"
#include "hotvLiftedProblem.h"
#include "hotvTGVRegularizer.h"
#include "hotvTensorTGVRegularizer.h"

#include <cmath>

namespace hotv
{
namespace
{

using namespace detail;

constexpr int FirstIterations = 60;
constexpr int FurtherIterations = 30;
constexpr int Alternations = 2;

/** For the edge to the next pixel along each axis: low where the image has one. */
Field WeighEdges(const Field& image, double weight)
{
  const Grid& grid = image.GetGrid();
  Field weights(Grid{grid.size}, 2);
  constexpr double floor = 0.15;
  constexpr double contrast = 0.15;
  for (int a = 0; a < 2; ++a)
    for (Index i = 0, stride = grid.GetStride(a); i < grid.GetNumberOfVoxels(); ++i)
    {
      float step = 0;
      for (int c = 0; c < image.GetNumberOfComponents() && i + stride < grid.GetNumberOfVoxels(); ++c)
        step = std::max(step, std::abs(image.GetComponent(c)[i + stride] - image.GetComponent(c)[i]));
      weights.GetComponent(a)[i] = static_cast<float>(weight * (floor + (1 - floor) * std::exp(-step / contrast)));
    }
  return weights;
}

/** 1 where the right view does not lead back to the same label. */
Field FindOcclusions(const Field& left, const Field& right, int lowest)
{
  const Index width = left.GetGrid().size[0];
  Field occluded(left.GetGrid());
  for (Index i = 0; i < std::ssize(left.GetValues()); ++i)
  {
    const float label = left.GetValues()[i];
    const Index disparity = lowest + std::lround(label);
    const Index match = i % width - disparity;
    occluded.GetValues()[i] =
        match < 0 || match >= width || std::abs(right.GetValues()[i - disparity] - label) > 1 ? 1 : 0;
  }
  return occluded;
}

/** What one view misses belongs to the background, so it takes the lower of the labels at the ends of its stretch.
 * Their place is then left to the regulariser: the costs only draw it there. */
void ReplaceOccludedCosts(CostVolume& costs, const Field& labels, const Field& occluded)
{
  constexpr float slope = 20;
  constexpr float cap = 80;
  for (Index y = 0; y < costs.height; ++y)
  {
    const float* own = labels.GetComponent(0) + y * costs.width;
    const float* isOccluded = occluded.GetComponent(0) + y * costs.width;
    for (Index begin = 0, end = 0; begin < costs.width; begin = end + 1)
    {
      end = std::find(isOccluded + begin, isOccluded + costs.width, 0.0F) - isOccluded;
      if (end == begin || end - begin == costs.width)
        continue;
      const float background = std::min(own[begin > 0 ? begin - 1 : end], own[end < costs.width ? end : begin - 1]);
      for (Index label = 0; label < costs.labels; ++label)
        std::fill(costs.GetRow(y, label) + begin, costs.GetRow(y, label) + end,
                  static_cast<std::uint8_t>(std::min(cap, slope * std::abs(static_cast<float>(label) - background))));
    }
  }
}

Field Minimize(const Task& task, const RegularizerPointer& regularizer, const std::vector<double>& weights,
               NoiseType noise, double level, const SolverOptions& given)
{
  ModelOptions options{regularizer, weights};
  options.solver.threads = given.threads;
  options.solver.tolerance = 0.05;
  options.solver.maximumIterations = 100;
  ModelPlan plan(options, noise);
  plan.SetNoise(level, 0, 0);
  Field result = task.data;
  Minimizer minimizer(plan, task, result, options.solver);
  minimizer.Solve(weights, options.solver);
  minimizer.GetImage(result);
  return result;
}

/** The tip of the V through the costs around each label, which are summed over a few pixels; then the same regulariser
 * on these, within half a label. */
Field RefineLabels(const CostVolume& costs, const Field& labels, int order, const SolverOptions& solver)
{
  Task task{labels};
  constexpr Index radius = 2;
  ForEachVoxel(
      labels.GetGrid().size,
      [&](const Coordinates& at)
      {
        float& value = task.data.GetValues()[at[1] * costs.width + at[0]];
        const Index label = std::lround(value);
        if (label == 0 || label + 1 == costs.labels)
          return;
        std::array<int, 3> sums{};
        for (Index y = std::max<Index>(0, at[1] - radius); y < std::min(costs.height, at[1] + radius + 1); ++y)
          for (Index k = 0; k < 3; ++k)
            for (Index x = std::max<Index>(0, at[0] - radius); x < std::min(costs.width, at[0] + radius + 1); ++x)
              sums[k] += costs.GetRow(y, label + k - 1)[x];
        if (const int rise = std::max(sums[0], sums[2]) - sums[1]; rise > 0)
          value += std::clamp(static_cast<float>(sums[0] - sums[2]) / static_cast<float>(2 * rise), -0.7F, 0.7F);
      });
  const std::vector<double> weights{0.2, 0.6};
  return Minimize(task, std::make_shared<TGVRegularizer>(order), {weights.begin(), weights.begin() + order},
                  NoiseType::Gaussian, 0.2, solver);
}

/** The w that minimises  first |grad d - w|_1 + second |E w|_1  for this d. */
Field FitSlopes(const Field& labels, const Field& edges, const std::vector<double>& weights,
                const SolverOptions& solver)
{
  const Grid& grid = labels.GetGrid();
  Task task{Field(grid, 2), Field(grid)};
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
  {
    const bool exists = i % grid.size[0] + 1 < grid.size[0] && i + grid.size[0] < grid.GetNumberOfVoxels();
    task.dataWeights.GetValues()[i] =
        exists ? std::min(edges.GetComponent(0)[i], edges.GetComponent(1)[i]) / static_cast<float>(weights[0]) : 0;
    for (int a = 0; a < 2 && exists; ++a)
      task.data.GetComponent(a)[i] =
          std::clamp(labels.GetValues()[i + grid.GetStride(a)] - labels.GetValues()[i], -1.0F, 1.0F);
  }
  return Minimize(task, std::make_shared<TensorTGVRegularizer>(1, 1), {weights[1] / weights[0]}, NoiseType::Impulse,
                  0.1, solver);
}

} // namespace

ModelResult EstimateDisparity(const Field& left, const Field& right, const StereoOptions& options, Field* occlusions)
{
  const Stopwatch stopwatch;
  EstimateStereoMemory(left.GetGrid(), options);
  const ImagePair pair(left, right, true);
  const TGVRegularizer form(options.order);
  Summary summary{options.weights};
  if (options.weights.empty())
    for (int order = 0; order < options.order; ++order)
      summary.weights.push_back(options.strength * 0.3 * std::pow(3, order));
  form.ValidateWeights(summary.weights);

  const SolverOptions& solver = options.solver;
  const int rounds = options.order == 2 ? Alternations : 1;
  const auto iterate = [&](LiftedProblem& problem, int count)
  {
    for (const int end = summary.iterations + count; summary.iterations < end;)
    {
      problem.Iterate(10);
      summary.iterations += 10;
      if (solver.observer)
        solver.observer(
            {summary.iterations, summary.iterations / (2.0 * FirstIterations + rounds * FurtherIterations + 10)});
    }
    return problem.GetLabels();
  };
  const int lowest = options.minimumDisparity;
  const auto lift = [&](const Field& own, const Field& other, int sign)
  {
    return LiftedProblem(MatchByCensus(own, other, sign, lowest, options.maximumDisparity - lowest + 1, solver.threads),
                         WeighEdges(own, summary.weights[0]), FirstIterations, solver.threads);
  };
  const Field fromRight = [&](LiftedProblem problem)
  { return iterate(problem, FirstIterations); }(lift(pair.second, pair.first, 1));
  LiftedProblem problem = lift(pair.first, pair.second, -1);
  Field labels = iterate(problem, FirstIterations);
  const Field occluded = FindOcclusions(labels, fromRight, lowest);
  ReplaceOccludedCosts(problem.GetCosts(), labels, occluded);
  for (int round = 0; round < rounds; ++round)
  {
    if (options.order == 2)
      problem.SetSlopes(FitSlopes(RefineLabels(problem.GetCosts(), labels, 2, solver),
                                  WeighEdges(pair.first, summary.weights[0]), summary.weights, solver));
    labels = iterate(problem, FurtherIterations);
  }

  ModelResult result{Field(left.GetGrid()), summary};
  std::ranges::transform(RefineLabels(problem.GetCosts(), labels, options.order, solver).GetValues(),
                         result.image.GetComponent(0),
                         [&](float label)
                         {
                           return std::clamp(label + static_cast<float>(lowest), static_cast<float>(lowest),
                                             static_cast<float>(options.maximumDisparity));
                         });
  if (occlusions != nullptr)
    std::ranges::copy(occluded.GetValues(), (*occlusions = Field(left.GetGrid())).GetComponent(0));
  result.summary.stopReason = StopReason::Finished;
  result.summary.algorithm = Algorithm::PrimalDual;
  result.summary.seconds = stopwatch.GetSeconds();
  return result;
}

Index detail::EstimateStereoMemory(const Grid& grid, const StereoOptions& options)
{
  if (options.order < 1 || options.order > 2 || !(options.strength > 0))
    throw Error("stereo has the order 1 or 2, and a positive strength");
  if (grid.size[2] > 1)
    throw Error("stereo takes two pictures, and these are volumes");
  if (options.maximumDisparity <= options.minimumDisparity)
    throw Error("the greatest disparity must be above the least");
  if (std::max(Index{options.maximumDisparity}, -Index{options.minimumDisparity}) >= grid.size[0])
    throw Error("a disparity must be less than the width of " + std::to_string(grid.size[0]) + " pixels");
  return LiftedProblem::EstimateMemory(grid.size[0], grid.size[1],
                                       options.maximumDisparity - options.minimumDisparity + 1) +
         50 * grid.GetNumberOfVoxels() * Index{sizeof(float)};
}

} // namespace hotv
