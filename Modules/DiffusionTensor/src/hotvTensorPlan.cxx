#include "detail/hotvTensorPlan.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvMessages.h"
#include "detail/hotvMorphology.h"
#include "detail/hotvRandom.h"
#include "detail/hotvRiskRecord.h"
#include "detail/hotvStatistics.h"
#include "hotvError.h"
#include "hotvRefine.h"
#include "hotvSignalModel.h"
#include "hotvSignalNoise.h"
#include "hotvSliceSurvey.h"
#include "hotvTGVRegularizer.h"
#include "hotvTensorMinimizer.h"

namespace hotv::detail
{
namespace
{

/** In mm^2/s. Keeping the eigenvalues above these lets no rounding make one negative, and tells inside from outside. */
constexpr double LeastEigenvalue = 1e-12;
constexpr double LeastShare = 1e-6;

/** The search for weights solves about this many voxels. */
constexpr Index SearchVoxels = 12000;

/** A third takes a fifth off the error of the mean diffusivity in noisy scans. */
constexpr int Linearizations = 3;

/** The second stage and its pilot err in different ways, so their mean is better than either. */
constexpr float ShareOfSecondStage = 0.5F;
/** That mean is a better pilot, so the stage runs again. A third round gains little. */
constexpr int RoundsOfSecondStage = 2;

TensorOptions WithDefaults(TensorOptions options, bool hasSignals)
{
  const NoiseType noise = options.noise.value_or(NoiseType::Gaussian);
  if ((noise != NoiseType::Gaussian && (noise != NoiseType::Rician || !hasSignals)) ||
      !Bounds{options.lowerBound, options.upperBound}.IsOpen())
    throw Error("diffusion tensors take no bounds, and no noise but Gaussian or, for signals, Rician");
  if (!options.regularizer)
    options.regularizer = std::make_shared<TGVRegularizer>(2, ChannelCoupling::Nuclear);
  if (const auto scales = options.regularizer->GetComponentScales(6); !scales.empty() && scales != TensorScales)
    throw Error("diffusion tensors have rank 2");
  options.noise = NoiseType::Gaussian;
  return options;
}

/** A weighted volume without a direction takes no part. */
GradientTable LeaveOutAbove(GradientTable table, double maximum, int volumes)
{
  table.Validate(volumes);
  if (!(maximum > LowB))
    throw Error(Text("the largest b-value to use must be above ", LowB, " s/mm^2"));
  for (int n = 0; n < volumes; ++n)
    if (table.bValues[n] > maximum)
      table.directions[n] = {};
  try
  {
    table.Validate(volumes);
  }
  catch (const Error& error)
  {
    throw Error(Text("up to a b-value of ", maximum, ", ", error.what()));
  }
  return table;
}

/** The fullest tiles side by side, the voxels of them that no cut is near, and their local noise if that is described.
 */
MaskedField JoinTiles(const ImageSample& sample, Mask& counted, const SignalNoise* noise, Field& local)
{
  std::vector<const MaskedField*> tiles;
  tiles.reserve(sample.tiles.size());
  for (const MaskedField& tile : sample.tiles)
    tiles.push_back(&tile);
  const Grid grid = tiles[0]->values.GetGrid();
  std::stable_partition(tiles.begin(), tiles.end(),
                        [&](const MaskedField* tile) { return 2 * tile->CountInside() > grid.GetNumberOfVoxels(); });
  tiles.resize(std::min<Index>(std::ssize(tiles), SearchVoxels / grid.GetNumberOfVoxels() + 1));

  Grid whole = grid;
  whole.size[0] = (grid.size[0] + 1) * std::ssize(tiles) - 1;
  MaskedField joined{Field(whole, sample.components), Mask(whole.GetNumberOfVoxels())};
  counted = joined.mask;
  const bool varies = noise != nullptr && noise->GetDescription().variesByPlace;
  local = varies ? Field(whole) : Field();
  Box inner{{}, grid.size};
  for (int a = 0; a < 3; ++a)
    if (grid.size[a] < sample.image.size[a])
    {
      inner.start[a] = 1;
      inner.size[a] -= 2;
    }
  for (Index n = 0; n < std::ssize(tiles); ++n)
  {
    const Coordinates start{n * (grid.size[0] + 1)};
    CopyBox(tiles[n]->values, {{}, grid.size}, joined.values, start);
    CopyBox(tiles[n]->mask, grid, {{}, grid.size}, joined.mask, whole, start);
    if (varies)
      CopyBox(noise->MapLevels(*tiles[n], 1), {{}, grid.size}, local, start);
    CopyBox(tiles[n]->mask, grid, inner, counted, whole, Add(start, inner.start));
  }
  return joined;
}

template <typename Value>
double GetMedian(const Mask& mask, Value value)
{
  return GetQuantile(SampleValues(
                         std::ssize(mask), [&](Index i) { return mask[i] != 0; }, value),
                     0.5);
}

} // namespace

TensorPlan::TensorPlan(const Grid& grid, int components, const ImageSample::Reader& read, bool hasMask,
                       std::optional<GradientTable> table, const TensorOptions& given)
    : ModelPlan(WithDefaults(given, table.has_value()), NoiseType::Gaussian), m_Grid(grid), m_Table(std::move(table)),
      m_Method(m_Table ? given.method : TensorMethod::FitThenDenoise), m_Debias(given.debias),
      m_IsRician(given.noise.value_or(NoiseType::Rician) == NoiseType::Rician)
{
  if (grid.size[3] != 1)
    throw Error("diffusion tensors lie on at most three axes");
  if (m_Table)
    m_Table = LeaveOutAbove(*m_Table, given.maximumBValue, components);
  else if (components != 6)
    throw Error("a diffusion tensor has 6 entries, and a voxel has " + std::to_string(components));
  if (m_Table && !hasMask)
    FindMask(read, given.maskMethod);
  if (m_Table)
    Survey(read, given.rejectsOutliers && m_Method != TensorMethod::Fit);
  if (m_Method == TensorMethod::Fit)
  {
    weights.assign(weights.size(), 0);
    return;
  }
  Index inside = 0;
  const ImageSample sample(grid,
                           [&](const Box& box)
                           {
                             MaskedField tile = read(box);
                             Restrict(tile, box);
                             inside += tile.CountInside();
                             return tile;
                           });
  if (inside == 0)
    throw Error("the mask is empty");
  if (sample.tiles.empty())
    weights.assign(weights.size(), 0);
  else
    Search(sample);
}

void TensorPlan::FindMask(const ImageSample::Reader& read, MaskMethod method)
{
  const int threads = options.solver.threads;
  Field brightness(m_Grid);
  ForEachBundleOfRows(
      m_Grid,
      [&](const Box& box) {
        CopyBox(GetDiffusionBrightness(read(box).values, m_Table->bValues), {{}, box.size}, brightness, box.start);
      });
  BrainMask brain = method != MaskMethod::Object ? ExtractBrain(brightness, threads) : BrainMask();
  const bool takesBrain = brain.isHead || method == MaskMethod::Brain;
  constexpr double bright = 0.45;
  constexpr double bridges = 6; // millimetres
  m_Mask = takesBrain ? std::move(brain.mask) : ExtractBody(FindBright(brightness, bright, threads), m_Grid, bridges);
  m_Findings["found_brain"] = {takesBrain ? 1.0 : 0.0};
  if (std::ranges::count(m_Mask, 1) == 0)
    throw Error(takesBrain ? "nothing bright is as thick as a brain, so no mask can be made"
                           : "no region has signal, so no mask can be made");
}

void TensorPlan::Survey(const ImageSample::Reader& read, bool rejectsOutliers)
{
  const SliceSurvey survey(
      m_Grid,
      [&](const Box& box)
      {
        MaskedField rows = read(box);
        Restrict(rows, box);
        return rows;
      },
      *m_Table);
  if (!survey.HasEnoughVolumes())
    throw Error("some volumes are NaN or infinite throughout, and the others determine no tensor");
  if (rejectsOutliers)
    m_Outliers = survey.FindOutliers();
  for (const std::array<Index, 2>& outlier : m_Outliers)
    for (const Index number : outlier)
      m_Findings["outlier_slices"].push_back(static_cast<double>(number));
  if (std::vector<double> shells = survey.FindHighShells(); !shells.empty())
    m_Findings["high_shells"] = std::move(shells);
  if (survey.CountMissing() > 0)
    m_Findings["missing_samples"] = {static_cast<double>(survey.CountMissing())};
}

void TensorPlan::MarkMissing(Field& signals, const Box& box) const
{
  std::ranges::replace_if(signals.GetValues(), IsMissing, MissingSample);
  const Index area = box.size[0] * box.size[1];
  for (const auto& [volume, slice] : m_Outliers)
    if (const Index z = slice - box.start[2]; z >= 0 && z < box.size[2])
      std::fill_n(signals.GetComponent(static_cast<int>(volume)) + z * area, area, MissingSample);
}

void TensorPlan::Restrict(MaskedField& piece, const Box& box) const
{
  if (piece.HasWeights())
    throw Error("diffusion tensors take their data weights from the signals");
  const Grid& grid = piece.values.GetGrid();
  const Index voxels = grid.GetNumberOfVoxels();
  if (m_Table)
    MarkMissing(piece.values, box);
  else
    piece.ExcludeNonFinite();
  piece.mask.resize(voxels, 1);
  Mask own(voxels, 1);
  if (!m_Mask.empty())
    CopyBox(m_Mask, m_Grid, box, own, grid);
  Mask hasData(voxels);
  for (int c = 0; c < piece.values.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < voxels; ++i)
      hasData[i] |= std::abs(piece.values.GetComponent(c)[i]) > -MissingSample ? 1 : 0;
  for (Index i = 0; i < voxels; ++i)
    piece.mask[i] = piece.mask[i] != 0 ? own[i] & hasData[i] : 0;
  // Only the direct method can let the neighbours make up for what a voxel lacks.
  if (m_Table && m_Method != TensorMethod::Direct)
  {
    const SignalModel model(*m_Table, 1);
    for (Index i = 0; i < voxels; ++i)
      piece.mask[i] = piece.mask[i] != 0 && model.IsDetermined(piece.values, i) ? 1 : 0;
  }
}

Field TensorPlan::Start(const MaskedField& image, int threads) const
{
  if (m_Table)
    return SignalModel(*m_Table, threads).Fit(image.values, image.mask);
  Field tensors = image.values;
  ScaleComponents(tensors, TensorScales);
  ClearOutside(tensors, image.mask);
  return tensors;
}

void TensorPlan::Search(const ImageSample& sample)
{
  const int threads = options.solver.threads;
  Mask counted;
  if (m_Table && !options.noiseLevel)
    if (auto noise = std::make_shared<SignalNoise>(*m_Table, sample, threads); noise->GetDescription().level > 0)
      m_Described = std::move(noise);
  Field local;
  MaskedField joined = JoinTiles(sample, counted, m_Described.get(), local);
  const Grid grid = joined.values.GetGrid();
  if (const Index bytes = 2 * EstimateMemory(grid, sample.components, threads);
      options.solver.maximumSearchMemory > 0 && bytes > options.solver.maximumSearchMemory)
    throw Error("the search for weights needs " + DescribeBytes(bytes) + " of memory, and may take " +
                DescribeBytes(options.solver.maximumSearchMemory));
  Field tensors = Start(joined, threads);
  Quadratic quadratic{tensors};
  Field probe(grid, 6);
  double level = 0;
  if (!m_Table)
  {
    ImageSample scaled = sample;
    for (MaskedField& tile : scaled.tiles)
      ScaleComponents(tile.values, TensorScales);
    MeasureNoise(scaled);
    level = data.level;
    probe = color.Simulate(grid, 6);
    ScaleComponents(probe, std::vector(6, static_cast<float>(level)));
  }
  else
  {
    const SignalModel model(*m_Table, threads);
    std::optional<double> noise = options.noiseLevel ? options.noiseLevel : model.EstimateNoise(joined, tensors);
    // The fit leaves all of the noise. If it leaves far less than the contrasts show, those show anatomy.
    if (m_Described && noise && *noise < m_Described->GetDescription().level / 2)
    {
      m_Described = nullptr;
      local = {};
    }
    if (m_Described)
    {
      noise = m_Described->GetDescription().level;
      color.spectra = m_Described->GetDescription().spectra;
    }
    if (!noise)
      MeasureNoise(sample);
    m_SignalNoise = noise.value_or(data.level);
    if (m_SignalNoise > 1e-5 * sample.largest)
    {
      Quadratic own;
      model.Linearize(joined, tensors, {m_SignalNoise, m_IsRician, local}, 1e-6, own);
      level = 1e-3 / std::sqrt(GetMedian(joined.mask, [&](Index i) { return own.GetCurvature(i).trace() / 6; }));
      // Fits that the signals hardly determine are so far off that they would decide the search.
      if (m_Method == TensorMethod::FitThenDenoise)
        for (Index i = 0; i < std::ssize(counted); ++i)
          counted[i] &= own.GetCurvature(i).trace() / 6 * std::pow(1e3 * level, 2) > 0.5 ? 1 : 0;
    }
    if (m_Method == TensorMethod::FitThenDenoise && level > 0)
    {
      constexpr double share = 0.1;
      const Field draw = color.Simulate(grid, sample.components);
      for (int n = 0; n < sample.components; ++n)
        for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
          if (float& value = joined.values.GetComponent(n)[i]; value != MissingSample)
            value += static_cast<float>(share * m_SignalNoise) * draw.GetComponent(n)[i] *
                     (local.GetNumberOfComponents() > 0 ? local.GetComponent(0)[i] : 1);
      std::ranges::transform(Start(joined, threads).GetValues(), tensors.GetValues(), probe.GetComponent(0),
                             [](float moved, float fitted) { return (moved - fitted) / static_cast<float>(share); });
      level = GetMedian(joined.mask, [&](Index i) { return Load(probe, i).norm() / std::sqrt(6); });
    }
  }
  if (!std::isnormal(level))
  {
    // Weights that are given still act on exact data, as if they had a little noise.
    if (options.weights.empty() || sample.largest == 0)
      return;
    level = std::ranges::min(options.weights);
    m_Method = TensorMethod::FitThenDenoise;
  }
  SetNoise(level, 0, 0);
  Complete({});
  if (!NeedsSearch())
    return;

  const ModelPlan::Search search{m_Debias ? 4.0 : 2.0};
  if (m_Method == TensorMethod::Direct)
  {
    // About a pilot, as in the run itself.
    const double strength = std::exchange(options.strength, 1);
    ChooseWeights(
        sample.image, [](const std::vector<double>&) { return 0; }, search);
    options.strength = strength;
    SolverOptions rough = options.solver;
    rough.tolerance = 0.05;
    rough.maximumIterations = 60;
    Regularize(joined, local, tensors, rough);
    const bool isWhite = std::ranges::all_of(color.spectra, &std::vector<double>::empty);
    quadratic = {};
    SignalModel(*m_Table, threads)
        .Linearize(joined, tensors,
                   {m_SignalNoise, m_IsRician, local, isWhite ? Field() : color.Simulate(grid, sample.components)},
                   level * level, quadratic, &probe);
  }
  ClearOutside(probe, joined.mask);
  TensorRisk risk(*this, joined.mask, counted, tensors, quadratic, std::move(probe), m_Debias);
  RiskRecord own;
  RiskRecord& record = options.solver.riskRecord ? *options.solver.riskRecord : own;
  ChooseWeights(
      sample.image,
      [&](const std::vector<double>& tried) { return record.Recall(tried, [&] { return risk.Evaluate(tried); }); },
      search);
}

Summary TensorPlan::Regularize(const MaskedField& image, Field local, Field& tensors, const SolverOptions& solver) const
{
  const bool isDirect = m_Method == TensorMethod::Direct;
  const SignalModel::Noise noise{m_SignalNoise, m_IsRician, std::move(local)};
  const int stages = std::min((isDirect ? Linearizations : 1) + (m_Debias ? 1 : 0), solver.maximumIterations);
  if (isDirect)
    ForInside(image.mask, solver.threads, [&](Index i) { Store(ProjectOntoCone(Load(tensors, i)), tensors, i); });
  TensorMinimizer minimizer(*this, image.mask, tensors, solver, AllowsHalfDuals(tensors, solver));
  if (!isDirect)
    minimizer.GetQuadratic().pull = std::move(tensors);
  tensors = {};

  Summary summary;
  for (int stage = 0; stage < stages; ++stage)
  {
    const int left = stages - stage;
    if (m_Debias && left == 1 && stage > 0)
      minimizer.AddBackResidual();
    else if (isDirect)
      SignalModel(*m_Table, solver.threads)
          .Linearize(image, minimizer.GetTensors(), noise, data.level * data.level, minimizer.GetQuadratic());

    const int done = summary.iterations;
    SolverOptions part = solver;
    part.maximumIterations = (solver.maximumIterations - done) / left;
    // The early stages only supply the point that the next is linearised about.
    if (left > (m_Debias ? 2 : 1) && solver.tolerance > 0)
    {
      part.tolerance *= 4;
      part.maximumIterations = std::min(part.maximumIterations, 24);
    }
    else if (left > 1)
      part.tolerance *= 2; // the Bregman step passes on only a part of its error
    if (solver.observer)
      part.observer = [&](const Progress& progress)
      {
        solver.observer(
            {done + progress.iteration, (stage + progress.fraction) / stages, progress.gap, progress.distance});
      };
    summary = minimizer.Solve(weights, part);
    summary.iterations += done;
  }
  tensors = minimizer.GetTensors();
  return summary;
}

void TensorPlan::Refine(const MaskedField& image, Field local, Field& tensors, int threads) const
{
  const SignalModel model(*m_Table, threads);
  const SignalModel::Noise noise{m_SignalNoise, m_IsRician, std::move(local)};
  // Both are zero outside the mask, so blocks may reach beyond it.
  auto [measured, first] = model.TakeContrasts(image, tensors, noise);
  const MaskedField contrasts{std::move(measured), {}};
  const int together = std::max(1, model.GetContrasts().directional);
  Field change = first;
  for (int round = 0; round < RoundsOfSecondStage; ++round)
  {
    // The noise counts as white. On measured scans that does better than its spectrum, which holds some anatomy too.
    change = ShrinkAtLevels(contrasts, change, {m_SignalNoise * options.strength, {}}, noise.local, together, threads);
    const float kept = round + 1 < RoundsOfSecondStage ? 1 : 0;
    std::ranges::transform(change.GetValues(), first.GetValues(), change.GetComponent(0),
                           [=](float refined, float before)
                           { return kept * before + ShareOfSecondStage * (refined - before); });
  }
  model.FollowContrasts(image, change, noise, tensors);
}

Summary TensorPlan::Apply(MaskedField& piece, const Box& box, const SolverOptions& solver) const
{
  Restrict(piece, box);
  const Grid grid = piece.values.GetGrid();
  Summary summary = MakeSummary();
  const std::optional<Box> bounds = GetBoundingBox(piece.mask, grid);
  Field tensors;
  if (bounds)
  {
    piece = Crop(piece, *bounds);
    tensors = Start(piece, solver.threads);
    if (HasWork())
    {
      Field local =
          m_Described && m_Method == TensorMethod::Direct ? m_Described->MapLevels(piece, solver.threads) : Field();
      summary = Regularize(piece, local, tensors, solver);
      if (Refines())
        Refine(piece, std::move(local), tensors, solver.threads);
    }
    ForInside(piece.mask, solver.threads,
              [&](Index i) { Store(ProjectOntoCone(Load(tensors, i), LeastEigenvalue, LeastShare), tensors, i); });
    ClearOutside(tensors, piece.mask);
    ScaleComponents(tensors, TensorScales, true);
  }
  piece = {Field(grid, 6), {}};
  if (bounds)
    CopyBox(tensors, {{}, bounds->size}, piece.values, bounds->start);
  summary.noiseLevel = m_Table ? m_SignalNoise : data.level;
  summary.parameters = regularizer->GetParameters();
  summary.findings = m_Findings;
  if (HasWork() && Refines())
    summary.findings["second_stage"] = {1};
  if (m_Described)
  {
    summary.noiseDescription = m_Described->GetDescription().ToText();
    summary.noiseInWords = Text(m_Described->GetDescription());
  }
  summary.regularizer = HasWork() ? regularizer : nullptr;
  return summary;
}

double TensorPlan::GetReach() const
{
  return HasWork()
             ? std::min(32.0, 5 + 1.5 * std::ranges::max(weights) / unit +
                                  (m_Described && m_Described->GetDescription().variesByPlace ? SignalNoise::Reach : 0))
             : 0;
}

Index TensorPlan::EstimateMemory(const Grid& piece, int components, int threads) const
{
  // First the piece is cropped. Then come the tensors twice, the quadratic and the regulariser.
  const Index plane = piece.GetNumberOfVoxels() * Index{sizeof(float)};
  const Mask any;
  const Index solving = m_Method == TensorMethod::Fit
                            ? 12 * plane
                            : (18 + (m_Method == TensorMethod::Direct ? Quadratic::Entries + 1 : 0)) * plane +
                                  regularizer->EstimateMemory({piece, 6, &any, threads}) +
                                  Solver::EstimateMemory(piece, 6, 0, true, static_cast<int>(weights.size()),
                                                         GetSolverOptions(options.solver));
  const Index refining =
      Refines() ? (6 + 2 * SignalModel::MostContrasts) * plane +
                      EstimateRefinementMemory(piece, SignalModel::MostContrasts, threads, SignalModel::MostDirectional)
                : 0;
  return std::max({components * plane, solving, refining}) + 2 * plane;
}

} // namespace hotv::detail
