#include "hotvReconstructMRI.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvEncodedScan.h"
#include "detail/hotvFilterSupport.h"
#include "detail/hotvModelPlan.h"
#include "detail/hotvSolver.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvCoilBasis.h"
#include "hotvError.h"
#include "hotvICTGVRegularizer.h"
#include "hotvLinearReconstructions.h"
#include "hotvSensitivities.h"
#include "hotvTGVRegularizer.h"

namespace hotv
{
namespace
{

using namespace detail;

/** A scan in its virtual coils, with sensitivities, and the choices for it. */
class Reconstruction
{
public:
  Reconstruction(KSpace scan, const MRIOptions& options)
      : m_Scan(std::move(scan)), m_Options(options), m_Threads(options.solver.threads), m_Grid(m_Scan.GetImageGrid()),
        m_Plan(WithRegularizer(options, m_Grid), NoiseType::Gaussian)
  {
    if (m_Plan.data.noise != NoiseType::Gaussian || !m_Plan.data.bounds.IsOpen())
      throw Error("a complex image takes neither bounds nor any noise but Gaussian");
    if (!m_Plan.regularizer->GetComponentScales(2).empty())
      throw Error("a complex image is no tensor field");
    m_Scan.Validate();
    RequireMemory();
    m_Noise = options.noiseLevel ? *options.noiseLevel : EstimateSampleNoise(m_Scan);
    if (options.method == MRIMethod::SumOfSquares)
      return;
    const Eigen::MatrixXcd basis = ChooseCoilBasis(m_Scan, options.virtualCoils);
    ChangeCoils(m_Scan, basis, m_Threads);
    const Calibration calibration(m_Scan, m_Threads);
    if (m_Scan.sensitivities.GetNumberOfComponents() == 0)
    {
      m_Scan.sensitivities = calibration.EstimateSensitivities(m_Threads);
      RestoreNorm(m_Scan.sensitivities, basis, m_Threads);
      m_Phase = GetReferencePhase(m_Scan.sensitivities);
    }
    if (options.method == MRIMethod::Regularized)
      ChooseWeights(calibration.images);
  }

  Summary GetPlan() const
  {
    Summary summary = m_Plan.MakeSummary();
    summary.noiseLevel = m_Noise;
    return summary;
  }

  ModelResult Run(std::vector<Field>* parts)
  {
    ModelResult result{{}, GetPlan()};
    if (m_Options.method == MRIMethod::SumOfSquares)
      result.image = ReconstructSumOfSquares(m_Scan, m_Threads);
    else if (m_Options.method == MRIMethod::Sense)
      result.image = ReconstructSense(m_Scan, m_Noise, m_Options.solver, result.summary);
    else
      result = Minimize(parts);
    RestorePhase(m_Phase, result.image);
    for (std::size_t n = 0; parts != nullptr && n < parts->size(); ++n)
      RestorePhase(m_Phase, (*parts)[n]);
    return result;
  }

  /** It uses the scan up, and leaves the phase out. */
  EncodedScan Encode()
  {
    const std::shared_ptr<const Sampling> sampling = MakeSampling(m_Scan, SampleForm::Fast);
    EncodedScan term;
    term.values = sampling->Gather(std::exchange(m_Scan.samples, {}));
    term.encoding = std::make_shared<EncodingOperator>(sampling, m_Scan.sensitivities, m_Threads);
    // The sampling's weights precondition the dual step, and the data term undoes them.
    term.norm = m_LargestSensitivity;
    if (const std::vector<float>& squares = sampling->GetSquaredWeights(); !squares.empty())
    {
      term.weights = Field(term.values.GetGrid());
      std::ranges::transform(squares, term.weights.GetComponent(0), [](float square) { return 1 / square; });
      term.norm *= EncodingOperator(sampling, {}, m_Threads).GetNorm();
    }
    term.seen = FindMeasured(std::exchange(m_Scan.sensitivities, {}));
    term.brightness = m_Brightness;
    term.firstWeight = m_Plan.weights[0];
    return term;
  }

  const Field& GetPhase() const { return m_Phase; }

private:
  static ModelOptions WithRegularizer(MRIOptions options, const Grid& grid)
  {
    options.regularizer = options.ChooseRegularizer(grid.size[3]);
    return options;
  }

  void RequireMemory() const
  {
    constexpr Index single = sizeof(float);
    const Index components = m_Scan.samples.GetNumberOfComponents();
    const Index voxels = m_Grid.GetNumberOfVoxels();
    const Index measured = std::ranges::count(FindMeasured(m_Scan.samples), 1);
    const Index input = std::ssize(m_Scan.samples.GetValues()) * single;
    // Sensitivities in three forms, the threads' work fields and, off the grid, each sample's footprint.
    const Index encoding = (3 * components + 8 * ResolveThreads(m_Threads)) * (voxels / m_Grid.size[3]) * single +
                           (m_Scan.IsCartesian() ? 0 : 2 * measured * Index{sizeof(Footprint)});
    const Mask any;
    const Index solving = m_Options.method != MRIMethod::Regularized
                              ? input + voxels * (m_Scan.IsCartesian() ? components + 12 : 6 * components + 40) * single
                              : m_Plan.regularizer->EstimateMemory({m_Grid, 2, &any, m_Threads}) + 8 * voxels * single +
                                    Solver::EstimateMemory(m_Grid, 2, measured * components, false,
                                                           static_cast<int>(m_Plan.weights.size()), m_Options.solver);
    const Index bytes = encoding + std::max(2 * input, solving + measured * components * single);
    RequireSolverMemory(bytes, m_Options.maximumMemory);
  }

  void ChooseWeights(const Field& coilImages)
  {
    // The brightness of the object as the coils see it, and the squared sensitivities averaged over it.
    const Index voxels = coilImages.GetGrid().GetNumberOfVoxels();
    std::array<double, 3> sums{};
    for (Index i = 0; i < voxels; ++i)
    {
      double signal = 0;
      double sensitivity = 0;
      for (int c = 0; c < coilImages.GetNumberOfComponents(); ++c)
      {
        signal += std::pow(coilImages.GetComponent(c)[i], 2);
        sensitivity += std::pow(m_Scan.sensitivities.GetComponent(c)[i], 2);
      }
      sums = {sums[0] + std::sqrt(signal), sums[1] + signal, sums[2] + signal * sensitivity};
      m_LargestSensitivity = std::max(m_LargestSensitivity, std::sqrt(sensitivity));
    }
    const double brightness = sums[0] > 0 ? sums[1] / sums[0] : m_Noise;
    const double gain = sums[2] > 0 ? std::sqrt(sums[2] / sums[1]) : m_LargestSensitivity;
    const double acceleration = static_cast<double>(m_Grid.GetNumberOfVoxels()) /
                                static_cast<double>(std::ranges::count(FindMeasured(m_Scan.samples), 1));
    const double noise = std::max(m_Noise, 1e-4 * brightness);

    m_Brightness = brightness / gain;
    m_Plan.SetNoise(noise, 0, 0);
    // Where the data leave gaps, the image is much farther from the truth than their noise would make it.
    m_Plan.unit = std::min(brightness / 4, 20 * noise * std::max(1.0, acceleration * acceleration)) / gain;
    m_Plan.Complete({});
    if (!m_Options.weights.empty())
      return;
    const WeightScheme scheme = m_Plan.regularizer->GetWeightScheme();
    // Fitted for the least error on brain slices and cines, radial and Cartesian, at accelerations of 1.5 to 14 and
    // with noise of 0.4 to 10 % of the brightness.
    const bool isPair = m_Plan.regularizer->GetParameters().contains("time_ratios");
    const double perNoise =
        (isPair ? 4.2 : 3.3) * std::sqrt(std::min(noise / brightness, 0.15)) / std::pow(acceleration, 0.6);
    const double first = m_Options.strength * perNoise * gain * noise;
    for (std::size_t i = 0; i < m_Plan.weights.size(); ++i)
      m_Plan.weights[i] = first * std::pow(m_Grid.size[3] > 1 ? 1.4 : 0.6, scheme.roles[i].order - 1);
    if (isPair)
      for (const int i : {0, 1})
        m_Plan.weights[i] *= m_Options.preset == MRIPreset::Perfusion ? 0.64 / 0.36 : 1;
  }

  ModelResult Minimize(std::vector<Field>* parts)
  {
    const EncodedScan term = Encode();
    const NoiseDataTerm data(term.values, term.weights, m_Plan.data);
    Mask domain;
    for (Index t = 0; t < m_Grid.size[3]; ++t)
      domain.insert(domain.end(), term.seen.begin(), term.seen.end());
    const std::unique_ptr<Sweep> sweep = m_Plan.regularizer->MakeSweep({m_Grid, 2, &domain, m_Threads});
    Problem problem{
        m_Grid, 2, nullptr, {{term.encoding.get(), &data, term.norm}}, m_Plan.unit, std::ranges::count(domain, 1),
        &domain};
    problem.kind = ProblemKind::KSpace;
    ModelResult result;
    result.summary = Solver(*sweep, std::move(problem), m_Plan.GetSolverOptions(m_Options.solver))
                         .Solve(m_Plan.weights, m_Options.solver);
    result.summary.noiseLevel = m_Noise;
    result.summary.parameters = m_Plan.regularizer->GetParameters();
    result.summary.regularizer = m_Plan.regularizer;
    result.image = term.encoding->MakeDomain();
    sweep->GetImage(result.image);
    ClearOutside(result.image, domain);
    if (parts != nullptr)
      *parts = sweep->GetParts(result.image);
    return result;
  }

  KSpace m_Scan;
  const MRIOptions& m_Options;
  int m_Threads;
  Grid m_Grid;
  ModelPlan m_Plan;
  double m_Noise = 0;
  double m_Brightness = 0;
  double m_LargestSensitivity = 0;
  Field m_Phase; ///< what estimated sensitivities have taken from the image
};

} // namespace

std::ostream& operator<<(std::ostream& stream, MRIMethod method)
{
  constexpr std::array names{"regularized", "sense", "sum-of-squares"};
  return stream << names.at(static_cast<std::size_t>(method));
}

std::ostream& operator<<(std::ostream& stream, MRIPreset preset)
{
  return stream << (preset == MRIPreset::Cine ? "cine" : "perfusion");
}

RegularizerPointer MRIOptions::ChooseRegularizer(Index frames) const
{
  if (regularizer)
    return regularizer;
  if (frames == 1)
    return std::make_shared<TGVRegularizer>();
  return std::make_shared<ICTGVRegularizer>(preset == MRIPreset::Cine ? std::array{4.0, 0.5} : std::array{9.0, 1.0}, 3);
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
  const Index voxels = phase.GetGrid().GetNumberOfVoxels();
  for (Index t = 0; phase.GetNumberOfComponents() > 0 && t < image.GetGrid().size[3]; ++t)
    Multiply(GetCoil(phase), GetCoil(image) + t * voxels, GetCoil(image) + t * voxels, voxels);
}

EncodedScan detail::EncodeScan(KSpace scan, const MRIOptions& options)
{
  Reconstruction reconstruction(std::move(scan), options);
  EncodedScan term = reconstruction.Encode();
  term.phase = reconstruction.GetPhase();
  return term;
}

Summary PlanMRI(KSpace scan, const MRIOptions& options)
{
  return Reconstruction(std::move(scan), options).GetPlan();
}

} // namespace hotv
