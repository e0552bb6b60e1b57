#include "hotvReconstructTomography.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvGaussianBlur.h"
#include "detail/hotvSinogramTerm.h"
#include "detail/hotvSolver.h"
#include "detail/hotvStopwatch.h"
#include "hotvClassicalMethods.h"
#include "hotvError.h"

#include <cmath>
#include <numbers>

namespace hotv
{

std::ostream& operator<<(std::ostream& stream, TomographyMethod method)
{
  constexpr std::array names{"regularized", "fbp", "sirt", "mlem"};
  return stream << names.at(static_cast<std::size_t>(method));
}

ModelResult ReconstructTomography(const Sinograms& sinograms, const ParallelBeam& beam,
                                  const TomographyOptions& options)
{
  const detail::Stopwatch stopwatch;
  sinograms.Validate(options.noise.value_or(NoiseType::Poisson));
  const auto read = [&](const Box& box) { return Crop(sinograms, box); };
  ModelResult result =
      detail::TomographyPlan(sinograms.values.GetGrid(), read, beam, options).Apply(sinograms, options.solver);
  result.summary.seconds = stopwatch.GetSeconds();
  return result;
}

namespace detail
{
namespace
{

/** The part of the volume that can hold the object. A bin in which no slice and no channel has a count proves its ray
 * empty, if the bins beyond it are so too and those within are so full that this is no chance. */
Box FindObject(const TomographyPlan& plan, const Sinograms& sinograms)
{
  const Grid& grid = sinograms.values.GetGrid();
  const Box whole{{}, plan.beam.GetVolume(grid).size};
  if (plan.data.noise != NoiseType::Poisson || plan.data.bounds.lower > 0 ||
      sinograms.factors.GetNumberOfComponents() > 0)
    return whole;
  std::vector<Index> hits(grid.size[0] * grid.size[1]);
  for (Index i = 0; i < std::ssize(sinograms.values.GetValues()); ++i)
    hits[i % std::ssize(hits)] += sinograms.values.GetValues()[i] != 0 ? 1 : 0;

  const double margin = 4 + static_cast<double>(GetGaussianRadius(plan.psfWidth, grid.spacing[0]));
  std::vector<std::array<double, 4>> shadows; // cosine, sine, and the ends as seen from the axis
  for (Index n = 0; n < grid.size[1]; ++n)
  {
    const auto row = std::span(hits).subspan(n * grid.size[0], grid.size[0]);
    const auto isHit = [](Index count) { return count > 0; };
    const Index first = std::find_if(row.begin(), row.end(), isHit) - row.begin();
    const Index last = row.rend() - std::find_if(row.rbegin(), row.rend(), isHit) - 1;
    if (first > last || std::ranges::count(row, 0) > grid.size[0] - (last - first + 1) * 19 / 20)
      return whole;
    const double angle = plan.beam.angles[n] * std::numbers::pi / 180;
    const double far = std::numeric_limits<double>::infinity();
    shadows.push_back({std::cos(angle), std::sin(angle),
                       first > 0 ? static_cast<double>(first) - *plan.beam.center - margin : -far,
                       last + 1 < grid.size[0] ? static_cast<double>(last) - *plan.beam.center + margin : far});
  }
  Coordinates low = whole.size;
  Coordinates high{};
  ForEachVoxel({whole.size[0], whole.size[1], 1, 1},
               [&](const Coordinates& at)
               {
                 const double x = static_cast<double>(2 * at[0] + 1 - whole.size[0]) / 2;
                 const double y = static_cast<double>(2 * at[1] + 1 - whole.size[1]) / 2;
                 for (const auto& [cosine, sine, begin, end] : shadows)
                   if (x * cosine + y * sine < begin || x * cosine + y * sine > end)
                     return;
                 low = {std::min(low[0], at[0]), std::min(low[1], at[1])};
                 high = {std::max(high[0], at[0] + 1), std::max(high[1], at[1] + 1)};
               });
  return high[0] == 0 ? whole : Box{low, {high[0] - low[0], high[1] - low[1], whole.size[2], 1}};
}

} // namespace

Index TomographyPlan::GetHalo() const
{
  const Index blur = GetGaussianRadius(psfWidth, volume.spacing[2]);
  if (method != TomographyMethod::Regularized)
    return 4 * blur;
  return blur + std::max<Index>(4, std::lround(12 * std::min(1.0, volume.spacing[0] / volume.spacing[2])));
}

Index TomographyPlan::EstimateMemory(const Grid& sinograms, int threads) const
{
  const Grid grid = beam.GetVolume(sinograms);
  const int count = static_cast<int>(channels.size());
  const Index image = grid.GetNumberOfVoxels() * count * Index{sizeof(float)};
  const Index shared = SinogramTerm::EstimateMemory(sinograms, count) + (psfWidth > 0 ? 2 * image : 0);
  if (method != TomographyMethod::Regularized)
    return shared + 3 * image;
  return shared + 4 * image + regularizer->EstimateMemory({grid, count, nullptr, threads}) +
         Solver::EstimateMemory(grid, count, 0, true, static_cast<int>(weights.size()), options.solver);
}

ModelResult TomographyPlan::Apply(const Sinograms& sinograms, const SolverOptions& solver) const
{
  sinograms.Validate(data.noise);
  ModelResult result{{}, DescribeChoices()};
  if (method != TomographyMethod::Regularized)
  {
    result.image = ReconstructClassically(*this, sinograms, solver);
    result.summary.iterations = baselineIterations;
    result.summary.stopReason = StopReason::Finished;
    return result;
  }
  const int count = sinograms.values.GetNumberOfComponents();
  const Box part = FindObject(*this, sinograms);
  const Grid grid{part.size, volume.spacing};
  SinogramTerm term(*this, sinograms, part, solver.threads);
  const BoundsTerm bounds(data.bounds, count, term.GetCurvature());
  const std::unique_ptr<Sweep> sweep = regularizer->MakeSweep({grid, count, nullptr, solver.threads});
  Problem problem{grid, count, &bounds, {{nullptr, nullptr, 1, &term}}, unit};
  problem.kind = ProblemKind::Sinograms;
  Summary summary = Solver(*sweep, std::move(problem), GetSolverOptions(solver)).Solve(weights, solver);
  summary.noiseLevel = result.summary.noiseLevel;
  summary.parameters = result.summary.parameters;
  summary.regularizer = regularizer;

  Field image(grid, count);
  sweep->GetImage(image);
  bounds.Prox({image.GetComponent(0), grid.GetNumberOfVoxels(), 0, grid.GetNumberOfVoxels()}, 0);
  Field copy = image;
  term.NoteRayMisfit(copy, summary);
  std::vector<float> scales(count);
  std::ranges::transform(channels, scales.begin(),
                         [](const Channel& channel) { return static_cast<float>(channel.scale); });
  ScaleComponents(image, scales);
  result = {Field(beam.GetVolume(sinograms.values.GetGrid()), count), summary};
  CopyBox(image, {{}, part.size}, result.image, part.start);
  return result;
}

} // namespace detail

} // namespace hotv
