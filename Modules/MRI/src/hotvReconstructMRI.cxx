#include "hotvReconstructMRI.h"

#include "detail/hotvEncodedScan.h"
#include "detail/hotvFilterSupport.h"
#include "detail/hotvMisfit.h"
#include "detail/hotvModelPlan.h"
#include "detail/hotvThreads.h"
#include "hotvCoilBasis.h"
#include "hotvError.h"
#include "hotvICTGVRegularizer.h"
#include "hotvKSpaceSearch.h"
#include "hotvLinearReconstructions.h"
#include "hotvPreparedScan.h"
#include "hotvTGVRegularizer.h"

namespace hotv
{
namespace
{

using namespace detail;

/** No model of the coils is better than this share of the object's brightness, however little noise there is. */
constexpr double LeastError = 0.003;

void NoteKSpaceMisfit(const SampleTerm& term, const Field& image, double noise, Summary& summary)
{
  const std::vector<float> errors = term.GetSquaredErrors(image);
  const bool isCartesian = term.weights.GetNumberOfComponents() == 0;
  double sum = term.idleSquares;
  for (std::size_t i = 0; i < errors.size(); ++i)
    sum += errors[i] * (isCartesian ? 1 : term.weights.GetComponent(0)[i]);
  NoteMisfit(summary,
             std::sqrt(sum / static_cast<double>(std::ssize(term.values.GetValues()) + term.idleCount)) / noise,
             std::string(isCartesian ? "" : "a wrong trajectory, an object outside the field of view, ") +
                 "motion or spikes during the scan, wrong sensitivities, or weights that are too strong");
}

/** A scan with the choices for it. */
class Reconstruction
{
public:
  Reconstruction(KSpace scan, const MRIOptions& options, bool isJoint = false)
      : m_Options(options), m_Grid(scan.GetImageGrid()), m_SampleGrid(scan.samples.GetGrid()),
        m_Plan(WithRegularizer(options, m_Grid), NoiseType::Gaussian), m_Measured(Check(scan)),
        m_Prepared(std::move(scan), options, isJoint)
  {
    m_Plan.found = m_Prepared.found;
    if (options.method == MRIMethod::Regularized)
      GuessWeights();
    if (m_Prepared.scan.secondSensitivities.GetNumberOfComponents() > 0)
      RequireMemory(m_Prepared.scan);
  }

  Summary Plan()
  {
    if (m_Options.method == MRIMethod::Regularized)
      Search(m_Prepared.MakeTerm());
    return Describe();
  }

  ModelResult Run(std::vector<Field>* parts)
  {
    ModelResult result{{}, Describe()};
    if (m_Options.method == MRIMethod::SumOfSquares)
      return {ReconstructSumOfSquares(m_Prepared.scan, m_Prepared.threads), Describe()};
    if (m_Options.method == MRIMethod::Sense)
      result.image = ReconstructSense(m_Prepared.scan, m_Prepared.found.noiseLevel, m_Options.solver, result.summary);
    const SampleTerm term = m_Prepared.MakeTerm();
    if (m_Options.method == MRIMethod::Regularized)
    {
      Search(term);
      result = Minimize(term, parts);
    }
    NoteKSpaceMisfit(term, result.image, GetAllowedError(), result.summary);
    if (m_Options.keepsSamples)
      m_Prepared.PutSamplesBack(term, result.image);
    m_Prepared.Combine(result.image, parts);
    return result;
  }

  /** It uses the scan up, and leaves the phase out. */
  EncodedScan Encode()
  {
    SampleTerm term = m_Prepared.MakeTerm();
    m_Prepared.found.noiseLevel = GetAllowedError();
    return {term.encoding,          term.norm,
            std::move(term.values), std::move(term.weights),
            std::move(term.seen),   m_Prepared.brightness / m_Prepared.gain,
            m_Plan.weights[0],      m_Prepared.phase,
            m_Prepared.found};
  }

private:
  static ModelOptions WithRegularizer(MRIOptions options, const Grid& grid)
  {
    options.regularizer = options.ChooseRegularizer(grid.size[3]);
    return options;
  }

  /** Returns the samples that are measured. */
  Mask Check(const KSpace& scan) const
  {
    if (m_Plan.data.noise != NoiseType::Gaussian || !m_Plan.data.bounds.IsOpen())
      throw Error("a complex image takes neither bounds nor any noise but Gaussian");
    if (!m_Plan.regularizer->GetComponentScales(2).empty())
      throw Error("a complex image is no tensor field");
    if (m_Options.phaseCost && !(*m_Options.phaseCost >= 1 && *m_Options.phaseCost <= 100))
      throw Error("the cost of phase must lie between 1 and 100");
    if (m_Options.keepsSamples && (!scan.IsCartesian() || m_Options.method != MRIMethod::Regularized))
      throw Error("the samples can be put back only into a regularised image of a Cartesian scan");
    scan.Validate();
    RequireMemory(scan);
    return FindMeasured(scan.samples);
  }

  void RequireMemory(const KSpace& scan) const
  {
    if (m_Options.maximumMemory <= 0)
      return;
    constexpr Index single = sizeof(float);
    const int threads = m_Options.solver.threads;
    const Index components = scan.samples.GetNumberOfComponents();
    const int sets = scan.secondSensitivities.GetNumberOfComponents() > 0 ? 2 : 1;
    const Index voxels = m_Grid.GetNumberOfVoxels();
    const Index measured = std::ranges::count(FindMeasured(scan.samples), 1);
    const Index input = std::ssize(scan.samples.GetValues()) * single;
    // Sensitivities in three forms, the threads' work fields and, off the grid, each sample's footprint.
    const Index encoding = (3 * sets * components + 8 * ResolveThreads(threads)) * (voxels / m_Grid.size[3]) * single +
                           (scan.IsCartesian() ? 0 : 2 * measured * Index{sizeof(Footprint)});
    const Mask any;
    const Index solving = m_Options.method != MRIMethod::Regularized
                              ? input + voxels * (scan.IsCartesian() ? components + 12 : 6 * components + 40) * single
                              : m_Plan.regularizer->EstimateMemory({m_Grid, 2 * sets, &any, threads}) +
                                    10 * sets * voxels * single +
                                    Solver::EstimateMemory(m_Grid, 2 * sets, measured * components, false,
                                                           static_cast<int>(m_Plan.weights.size()), m_Options.solver);
    const Index bytes = encoding + std::max(2 * input, solving + 2 * measured * components * single);
    RequireSolverMemory(bytes, m_Options.maximumMemory);
  }

  double GetAllowedError() const { return std::hypot(m_Prepared.found.noiseLevel, LeastError * m_Prepared.brightness); }

  Summary Describe() const
  {
    Summary summary = m_Plan.MakeSummary();
    summary.noiseLevel = m_Prepared.found.noiseLevel;
    if (m_PhaseCost)
      summary.findings["phase_cost"] = {*m_PhaseCost};
    return summary;
  }

  /** Sets the unit, and the weights from which the search starts. */
  void GuessWeights()
  {
    const double brightness = m_Prepared.brightness;
    const double acceleration =
        static_cast<double>(m_Grid.GetNumberOfVoxels()) / static_cast<double>(std::ranges::count(m_Measured, 1));
    const double noise = std::max(m_Prepared.found.noiseLevel, 1e-4 * brightness);
    m_Plan.SetNoise(noise, 0, 0);
    // Where the data leave gaps, the image is much farther from the truth than their noise would make it.
    m_Plan.unit = std::min(brightness / 4, 20 * noise * std::max(1.0, acceleration * acceleration)) / m_Prepared.gain;
    m_Plan.Complete({});
    if (!m_Options.weights.empty())
      return;
    const WeightScheme scheme = m_Plan.regularizer->GetWeightScheme();
    // Fitted for the least error on brain slices and cines, radial and Cartesian, at accelerations of 1.5 to 14 and
    // with noise of 0.4 to 10 % of the brightness.
    const bool isPair = m_Plan.regularizer->GetParameters().contains("time_ratios");
    const double perNoise =
        (isPair ? 4.2 : 3.3) * std::sqrt(std::min(noise / brightness, 0.15)) / std::pow(acceleration, 0.6);
    for (std::size_t i = 0; i < m_Plan.weights.size(); ++i)
      m_Plan.weights[i] =
          perNoise * m_Prepared.gain * noise * std::pow(m_Grid.size[3] > 1 ? 1.4 : 0.6, scheme.roles[i].order - 1);
    if (isPair)
      for (const int i : {0, 1})
        m_Plan.weights[i] *= m_Options.preset == MRIPreset::Perfusion ? 0.64 / 0.36 : 1;
  }

  void Search(const SampleTerm& term)
  {
    if (!m_Options.weights.empty())
      return;
    KSpaceChoices choices{m_Plan.regularizer, m_Plan.weights, m_PhaseCost.value_or(1)};
    if (const std::optional<HeldOutSamples> held =
            HeldOutSamples::Choose(term, m_SampleGrid, m_Measured, m_Prepared.threads))
    {
      const OpenChoices open{!m_PhaseCost,
                             !m_Options.regularizer && m_Options.preset == MRIPreset::Automatic && m_Grid.size[3] > 1};
      choices = SearchKSpaceChoices(*held, choices, open, m_Plan.unit, m_Plan.GetSolverOptions(m_Plan.options.solver));
    }
    m_Plan.regularizer = choices.regularizer;
    std::ranges::transform(choices.weights, m_Plan.weights.begin(),
                           [&](double weight) { return m_Options.strength * weight; });
    m_PhaseCost = choices.phaseCost;
  }

  ModelResult Minimize(const SampleTerm& term, std::vector<Field>* parts) const
  {
    KSpaceFit fit(term, *m_Plan.regularizer, m_Plan.unit, m_Plan.GetSolverOptions(m_Options.solver));
    fit.StartFromStill();
    const Summary solved = fit.Solve({m_Plan.regularizer, m_Plan.weights, m_PhaseCost.value_or(1)}, m_Options.solver);
    ModelResult result{fit.GetImage(), Describe()};
    result.summary.iterations = solved.iterations;
    result.summary.gap = solved.gap;
    result.summary.distance = solved.distance;
    result.summary.stopReason = solved.stopReason;
    if (parts != nullptr)
      *parts = fit.GetParts();
    return result;
  }

  const MRIOptions& m_Options;
  Grid m_Grid;
  Grid m_SampleGrid;
  ModelPlan m_Plan;
  Mask m_Measured;
  PreparedScan m_Prepared;
  std::optional<double> m_PhaseCost = m_Options.phaseCost;
};

} // namespace

std::ostream& operator<<(std::ostream& stream, MRIMethod method)
{
  constexpr std::array names{"regularized", "sense", "sum-of-squares"};
  return stream << names.at(static_cast<std::size_t>(method));
}

std::ostream& operator<<(std::ostream& stream, MRIPreset preset)
{
  constexpr std::array names{"cine", "perfusion", "automatic"};
  return stream << names.at(static_cast<std::size_t>(preset));
}

RegularizerPointer MRIOptions::ChooseRegularizer(Index frames) const
{
  if (regularizer)
    return regularizer;
  if (frames == 1)
    return std::make_shared<TGVRegularizer>();
  return std::make_shared<ICTGVRegularizer>(
      preset == MRIPreset::Perfusion ? std::array{9.0, 1.0} : std::array{4.0, 0.5}, 3);
}

ModelResult ReconstructMRI(KSpace scan, const MRIOptions& options, std::vector<Field>* parts)
{
  const Stopwatch stopwatch;
  ModelResult result = Reconstruction(std::move(scan), options).Run(parts);
  result.summary.seconds = stopwatch.GetSeconds();
  return result;
}

void detail::RestorePhase(const Field& phase, Field& image)
{
  if (phase.GetNumberOfComponents() > 0)
    TurnCoils(image, phase);
}

void detail::NoteSampleMisfit(const EncodedScan& scan, const Field& image, Summary& summary)
{
  const SampleTerm term{
      {}, std::dynamic_pointer_cast<const EncodingOperator>(scan.encoding), scan.norm, scan.values, scan.weights, {}};
  NoteKSpaceMisfit(term, image, scan.found.noiseLevel, summary);
}

EncodedScan detail::EncodeScan(KSpace scan, const MRIOptions& options)
{
  if (scan.secondSensitivities.GetNumberOfComponents() > 0)
    throw Error("a joint reconstruction takes one set of sensitivities");
  return Reconstruction(std::move(scan), options, true).Encode();
}

Summary PlanMRI(KSpace scan, const MRIOptions& options)
{
  return Reconstruction(std::move(scan), options).Plan();
}

} // namespace hotv
