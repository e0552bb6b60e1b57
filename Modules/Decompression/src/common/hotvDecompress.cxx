#include "hotvDecompress.h"

#include "detail/hotvFixedSteps.h"
#include "detail/hotvStopwatch.h"
#include "detail/hotvThreads.h"
#include "hotvICTGVRegularizer.h"
#include "hotvIntervalTerm.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVSumRegularizer.h"

#include <cmath>
#include <numbers>

namespace hotv::detail
{
namespace
{

/** Before this, the image's pace does not tell how far it has to go. */
constexpr int FewestIterations = 19;

/** With its name on the command line. */
std::pair<RegularizerPointer, std::string> ChooseRegularizer(const CodedPicture& picture, bool pulls)
{
  // A film moves, so both parts weigh time less than they do for a cine.
  if (picture.size[3] > 1)
    return {std::make_shared<ICTGVRegularizer>(std::array{0.4, 0.08}), "ictgv"};
  if (pulls && picture.leeway.sumsOrders)
    return {std::make_shared<TVSumRegularizer>(), "tv-sum"};
  return {std::make_shared<TGVRegularizer>(), "tgv"};
}

/** How a picture is cut. A tile is solved with a halo of whole blocks, so each is consistent with the file. */
class Tiling
{
public:
  Tiling(const CodedPicture& picture, const Decompression& run, Index held)
      : m_Picture(picture), m_Pulls(run.options.model != DecompressionModel::Pure)
  {
    const DecompressionOptions& options = run.options;
    regularizer = options.regularizer;
    if (!regularizer)
      std::tie(regularizer, defaultName) = ChooseRegularizer(picture, m_Pulls);

    const Index block = std::max<Index>(1, picture.block);
    m_Halo = DivideUp(m_Pulls ? 8 : 32, block) * block;
    m_Side = picture.block == 0 ? LongestSide : DivideUp(picture.size[3] > 1 ? 128 : 256, block) * block;
    const auto getBytes = [&]
    {
      Grid grid{picture.size};
      for (int a = 0; a < 2; ++a)
        grid.size[a] = std::min(m_Side + 2 * m_Halo, DivideUp(grid.size[a], block) * block);
      return grid.GetNumberOfVoxels() * picture.colors.planes * IntervalTerm::GetBytesPerValue(picture.size[3] > 1) +
             regularizer->EstimateMemory({grid, picture.colors.planes, nullptr, 2});
    };
    held += picture.heldBytes;
    while (picture.block > 0 && m_Side >= 4 * m_Halo && held + getBytes() > options.maximumMemory)
      m_Side = DivideUp(m_Side / 2, block) * block;
    RequireRoom(held + getBytes(), options.maximumMemory);
    m_Across = DivideUp(picture.size[0], m_Side);
    count = m_Across * DivideUp(picture.size[1], m_Side);
    workers = static_cast<int>(
        std::min<Index>(ResolveThreads(options.solver.threads), (options.maximumMemory - held) / getBytes()));
  }

  Box GetCore(Index tile) const
  {
    Box core{{tile % m_Across * m_Side, tile / m_Across * m_Side}, m_Picture.size};
    for (int a = 0; a < 2; ++a)
      core.size[a] = std::min(m_Side, core.size[a] - core.start[a]);
    return core;
  }

  Box GetBox(Index tile) const
  {
    Box box = GetCore(tile);
    for (Index a = 0, block = std::max<Index>(1, m_Picture.block); a < 2; ++a)
    {
      const Index end = std::min(box.start[a] + m_Side + m_Halo, DivideUp(m_Picture.size[a], block) * block);
      box.start[a] = std::max<Index>(0, box.start[a] - m_Halo);
      box.size[a] = end - box.start[a];
    }
    return box;
  }

  IntervalTerm MakeTerm(Index tile, int threads) const
  {
    return {m_Picture.GetPlanes(GetBox(tile), threads), Grid{GetBox(tile).size}, m_Picture.colors, m_Pulls, threads};
  }

  RegularizerPointer regularizer;
  std::string defaultName;
  Index count;
  int workers;

private:
  const CodedPicture& m_Picture;
  bool m_Pulls;
  Index m_Side;
  Index m_Halo;
  Index m_Across;
};

std::vector<double> ChooseWeights(const Regularizer& regularizer, const Leeway& leeway,
                                  const DecompressionOptions& options)
{
  const WeightScheme scheme = regularizer.GetWeightScheme();
  const double ratio = scheme.isSum                                ? 0.45
                       : options.model == DecompressionModel::Pure ? std::numbers::sqrt2
                                                                   : leeway.ratio;
  std::vector<double> weights = options.weights;
  for (const WeightScheme::Role& role : scheme.roles)
    if (options.weights.empty())
      weights.push_back(options.strength * leeway.weight * std::pow(ratio, role.order - 1));
  regularizer.ValidateWeights(weights);
  return weights;
}

/** Leaves the result in `image`. `summary` has the weights and the noise level. */
Summary Minimize(IntervalTerm& term, const Grid& grid, const CodedPicture& picture, const Regularizer& regularizer,
                 Summary summary, bool pulls, const SolverOptions& options, Field& image)
{
  const double width = summary.noiseLevel * std::sqrt(12);
  RegularizerPointer complete = regularizer.Complete({summary.noiseLevel, {}});
  const std::unique_ptr<Sweep> sweep =
      (complete ? *complete : regularizer).MakeSweep({grid, picture.colors.planes, nullptr, options.threads});
  sweep->SetWeights(summary.weights);
  // The pull holds the image within a few times the first weight times the width. Parts trade as much; slopes less.
  const double travel =
      width * (pulls ? picture.leeway.pace * (1 + picture.leeway.ofZeros) * summary.weights[0] : 0.05);
  Steps steps =
      MakeFixedSteps(*sweep, summary.weights, travel, (regularizer.GetPartNames().empty() ? 0.15 : 1) * travel);
  term.Prepare(steps.sizes.primal[0], width, picture.leeway, summary.weights[0]);
  sweep->SetImage(image = term.GetStart());
  sweep->MeasureMovement();
  std::ranges::fill(image.GetValues(), 0.0F);

  summary.stopReason = StopReason::IterationLimit;
  while (summary.iterations < options.maximumIterations && summary.stopReason != StopReason::Converged)
  {
    const int span = std::min(4 + summary.iterations / 6, options.maximumIterations - summary.iterations);
    for (int n = 1; n <= span; ++n)
    {
      steps.relaxation = n < span ? 1.9 : 1;
      term.Descend(image, static_cast<float>(steps.relaxation));
      sweep->Iterate({&steps, 1}, {nullptr, nullptr, &image}, nullptr);
    }
    summary.iterations += span;
    summary.distance = 1.5 * summary.iterations / span * sweep->MeasureMovement().blocks.primal[0] /
                       std::sqrt(static_cast<double>(image.GetValues().size())) / summary.noiseLevel;
    if (summary.distance <= options.tolerance && options.tolerance > 0 && summary.iterations >= FewestIterations)
      summary.stopReason = StopReason::Converged;
    if (options.observer)
      options.observer({summary.iterations, summary.iterations / (summary.iterations + 20.0)});
  }
  sweep->GetImage(image);
  return summary;
}

} // namespace

void RequireRoomFor(const CodedPicture& picture, const Decompression& run, Index held)
{
  const Tiling checked(picture, run, held);
}

void Decompress(const CodedPicture& picture, Decompression& run, Index held,
                const std::function<void(const DecompressedTile&)>& take)
{
  const Stopwatch stopwatch;
  const DecompressionOptions& options = run.options;
  const Tiling tiling(picture, run, held);
  const auto report = [&](const Progress& progress)
  {
    if (options.solver.observer)
      options.solver.observer({progress.iteration, run.progressBefore + run.progressShare * progress.fraction,
                               progress.gap, progress.distance});
  };
  SolverOptions solver = options.solver;
  solver.threads = tiling.count > 1 ? 1 : ResolveThreads(solver.threads);
  solver.observer = nullptr;
  if (tiling.count == 1)
    solver.observer = report;

  // A few dozen tiles tell the typical width.
  std::optional<IntervalTerm> only;
  const Index surveyed = std::min<Index>(tiling.count, 24);
  std::vector<IntervalTerm::Survey> surveys(surveyed);
  if (tiling.count == 1)
    surveys[0] = only.emplace(tiling.MakeTerm(0, solver.threads)).TakeSurvey();
  else
    ParallelFor(surveyed, tiling.workers,
                [&](Index n) { surveys[n] = tiling.MakeTerm(n * tiling.count / surveyed, 1).TakeSurvey(); });
  for (Index n = 1; n < surveyed; ++n)
    surveys[0].Add(surveys[n]);
  Summary planned{ChooseWeights(*tiling.regularizer, picture.leeway, options),
                  surveys[0].GetTypicalWidth() / std::sqrt(12)};
  planned.stopReason = StopReason::NothingToDo;

  std::vector summaries(tiling.count, planned);
  const auto solve = [&](Index n)
  {
    IntervalTerm term = only ? std::move(*only) : tiling.MakeTerm(n, 1);
    DecompressedTile tile{{}, tiling.GetBox(n).start, tiling.GetCore(n), planned.noiseLevel == 0};
    if (tile.isExact || options.model == DecompressionModel::Standard)
      tile.planes = term.GetStart();
    else
      summaries[n] = Minimize(term, Grid{tiling.GetBox(n).size}, picture, *tiling.regularizer, planned,
                              options.model == DecompressionModel::Likely, solver, tile.planes);
    term.RemoveGains(tile.planes);
    take(tile);
  };
  if (only)
    solve(0);
  for (Index first = 0, batch = Index{12} * tiling.workers; first < tiling.count && !only; first += batch)
  {
    report({0, static_cast<double>(first) / static_cast<double>(tiling.count)});
    ParallelFor(std::min(batch, tiling.count - first), tiling.workers, [&](Index n) { solve(first + n); });
  }

  summaries.push_back(run.summary);
  const double seconds = run.summary.seconds + stopwatch.GetSeconds();
  run.summary =
      std::ranges::max(summaries, {}, [](const Summary& own) { return std::pair(own.stopReason, own.iterations); });
  run.summary.algorithm = Algorithm::PrimalDual;
  run.summary.parameters = tiling.regularizer->GetParameters();
  run.summary.regularizer = tiling.regularizer;
  run.summary.seconds = seconds;
  run.regularizer = tiling.regularizer;
  run.defaultName = tiling.defaultName;
}

} // namespace hotv::detail
