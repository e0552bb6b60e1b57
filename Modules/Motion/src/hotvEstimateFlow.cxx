#include "hotvEstimateFlow.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvFixedSteps.h"
#include "detail/hotvStopwatch.h"
#include "hotvError.h"
#include "hotvGuidedRegularizers.h"
#include "hotvImagePair.h"
#include "hotvLinearizedMatch.h"
#include "hotvResampling.h"

#include <cmath>
#include <ostream>

namespace hotv
{
namespace
{

using namespace detail;

constexpr int IterationsPerWarp = 16;
constexpr double ScaleRatio = 1.4;

RegularizerPointer ChooseRegularizer(const FlowOptions& options)
{
  return options.regularizer ? options.regularizer : std::make_shared<ImageDrivenTGVRegularizer>();
}

/** From the finest. The finest axes shrink first, and none to nothing. */
std::vector<Coordinates> PlanScales(const Grid& grid)
{
  constexpr double shortest = 16;
  std::vector<Coordinates> sizes{grid.size};
  const Grid steps = grid.Normalized();
  for (double step = ScaleRatio;; step *= ScaleRatio)
  {
    Coordinates size = grid.size;
    for (int a = 0; a < 3; ++a)
    {
      const auto length = static_cast<double>(grid.size[a]);
      size[a] = std::lround(std::min(length, std::max(length * steps.spacing[a] / step, shortest / 2)));
    }
    if (size != sizes.back())
      sizes.push_back(size);
    if (static_cast<double>(std::ranges::max(size)) < 1.5 * shortest)
      return sizes;
  }
}

std::vector<float> GetVoxelLengths(const Field& flow)
{
  std::vector<float> lengths(flow.GetNumberOfComponents());
  for (int a = 0; a < flow.GetNumberOfComponents(); ++a)
    lengths[a] = LinearizedMatch::GetVoxelLength(flow.GetGrid(), a);
  return lengths;
}

void Refine(const Field& first, const Field& second, Field& flow, const Regularizer& regularizer,
            const std::vector<double>& weights, const FlowOptions& options, const std::function<void()>& report)
{
  const int threads = options.solver.threads;
  const std::unique_ptr<Sweep> sweep =
      regularizer.MakeSweep({first.GetGrid(), flow.GetNumberOfComponents(), nullptr, threads, false, &first});
  sweep->SetWeights(weights);
  // A warp moves the flow by less than half a voxel.
  std::vector steps(IterationsPerWarp, Steps{MakeFixedSteps(*sweep, weights, 0.4, 0.08).sizes, 1.8});
  steps.back().relaxation = 1;
  const std::vector<float> lengths = GetVoxelLengths(flow);
  for (int warp = 0; warp < options.warps; ++warp)
  {
    const LinearizedMatch match(first, second, flow, options.match, threads);
    ScaleComponents(flow, lengths);
    sweep->SetImage(flow);
    sweep->Iterate(steps, {&match}, nullptr);
    sweep->GetImage(flow);
    ScaleComponents(flow, lengths, true);
    RemoveSpikes(flow, threads);
    report();
  }
}

} // namespace

std::ostream& operator<<(std::ostream& stream, MatchTerm term)
{
  return stream << (term == MatchTerm::Census ? "census" : "intensity");
}

ModelResult EstimateFlow(const Field& first, const Field& second, const FlowOptions& options)
{
  const Stopwatch stopwatch;
  options.Validate();
  if (options.warps < 1)
    throw Error("the number of warps must be at least 1");
  const ImagePair pair(first, second, options.match == MatchTerm::Census);
  const int axes = first.GetGrid().size[2] > 1 ? 3 : 2;
  RegularizerPointer regularizer = ChooseRegularizer(options);
  const MaskedField scene{Field(first.GetGrid()), {}, {}, pair.first};
  if (RegularizerPointer complete = regularizer->Complete({0.1, {&scene, 1}}))
    regularizer = std::move(complete);

  ModelResult result{{}, {options.weights}};
  Summary& summary = result.summary;
  for (const WeightScheme::Role& role : regularizer->GetWeightScheme().roles)
    if (options.weights.empty())
      summary.weights.push_back(options.strength * (regularizer->IsGuided() ? 0.7 : 0.35) *
                                std::pow(10, role.order - 1));
  regularizer->ValidateWeights(summary.weights);

  const int threads = options.solver.threads;
  const std::vector<Coordinates> sizes = PlanScales(first.GetGrid());
  double total = 0;
  for (const Coordinates& size : sizes)
    total += static_cast<double>(Grid{size}.GetNumberOfVoxels() * options.warps);
  double done = 0;
  Field& flow = result.image = Field(Grid{sizes.back()}, axes);
  for (auto size = sizes.rbegin(); size != sizes.rend(); ++size)
  {
    const Field own = Resize(pair.first, *size, threads);
    std::vector<float> growth(axes);
    for (int a = 0; a < axes; ++a)
      growth[a] = static_cast<float>((*size)[a]) / static_cast<float>(flow.GetGrid().size[a]);
    const Field grown = Resize(std::move(flow), *size, threads);
    flow = Field(own.GetGrid(), axes);
    std::ranges::copy(grown.GetValues(), flow.GetComponent(0));
    ScaleComponents(flow, growth);
    Refine(own, Resize(pair.second, *size, threads), flow, *regularizer, summary.weights, options,
           [&]
           {
             summary.iterations += IterationsPerWarp;
             done += static_cast<double>(own.GetGrid().GetNumberOfVoxels());
             if (options.solver.observer)
               options.solver.observer({summary.iterations, done / total});
           });
  }
  summary.stopReason = StopReason::Finished;
  summary.algorithm = Algorithm::PrimalDual;
  summary.seconds = stopwatch.GetSeconds();
  return result;
}

Index detail::EstimateFlowMemory(const Grid& grid, int channels, const FlowOptions& options)
{
  return (7 * channels + 24) * grid.GetNumberOfVoxels() * Index{sizeof(float)} +
         ChooseRegularizer(options)->EstimateMemory({grid, grid.size[2] > 1 ? 3 : 2, nullptr, options.solver.threads});
}

} // namespace hotv
