#include "hotvMapSusceptibility.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvFilterSupport.h"
#include "detail/hotvModelPlan.h"
#include "detail/hotvMorphology.h"
#include "detail/hotvSolver.h"
#include "detail/hotvStatistics.h"
#include "hotvCoilCombination.h"
#include "hotvError.h"
#include "hotvFieldSpectrum.h"
#include "hotvJointDipoleConstraint.h"
#include "hotvScanPreparation.h"

#include <cmath>

namespace hotv
{
namespace
{

using namespace detail;

/** In ppm. The noise of the field would be too strict a unit: the map is mostly ten times as far from the truth. */
constexpr double ToleranceUnit = 0.1;

// Fitted for the least error on simulated heads from 1.5 to 7 T, 1 to 3 mm and a signal-to-noise ratio of 7 to 150. A
// lower ratio lets the second-order term take contrast from the nuclei.
constexpr double WeightPerNoise = 0.075;
constexpr double WeightRatio = 5;
/** Times FieldSpectrum::densityOnCone over the finest spacing. Fitted on a simulated head at 1 to 3 mm, with random
 * fields of several widths and with a shift of the white matter's frequency. The error is flat within a factor of 1.5.
 */
constexpr double WeightPerDensity = 0.036;
/** In ppm; for simulations without noise. */
constexpr double LeastNoise = 1e-4;

/** The last layer whose phase is to be left out stays in the domain at this weight. The misfit then takes up whatever
 * is wrong with it, and the next layer still has its Laplacian and its place in the map. */
constexpr float RimWeight = 0.01F;

/** From this tolerance on, duals in half precision change the true distance at the stop by less than a twentieth. */
constexpr double LeastToleranceForHalfDuals = 0.005;

/** The bounding box of the domain, on a grid of its own with the margin that the constraint needs. */
struct Frame
{
  Frame(const Grid& whole, const Box& bounds)
      : image(whole), box(bounds), grid{DipoleConstraint::FitGrid(bounds.size), whole.spacing}
  {
    for (int a = 0; a < 3; ++a)
      inner.start[a] = (grid.size[a] - box.size[a]) / 2;
    inner.size = box.size;
  }

  Mask Enter(const Mask& mask) const
  {
    Mask result(grid.GetNumberOfVoxels());
    CopyBox(mask, image, box, result, grid, inner.start);
    return result;
  }

  /** Takes the field, and clears it outside the domain. */
  Field Enter(Field& field, const Mask& domain) const
  {
    Field result(grid, field.GetNumberOfComponents());
    CopyBox(std::exchange(field, {}), box, result, inner.start);
    ClearOutside(result, domain);
    return result;
  }

  Grid image;
  Box box;
  Grid grid;
  Box inner;
};

/** The bounding box without the spikes of the domain, which no stencil covers. Each layer of the box costs time. */
Box FindUsefulBox(const Mask& domain, const Grid& grid)
{
  const Frame whole(grid, GetBoundingBox(domain, grid).value_or(Box()));
  const std::optional<Box> interior = GetBoundingBox(GetInterior(whole.Enter(domain), whole.grid), whole.grid);
  Box box = whole.box;
  for (int a = 0; a < 3 && interior; ++a)
  {
    box.start[a] += interior->start[a] - 1 - whole.inner.start[a];
    box.size[a] = interior->size[a] + 2;
  }
  return box;
}

void Validate(const SusceptibilityOptions& options, const Grid& grid)
{
  if (options.noise.value_or(NoiseType::Gaussian) != NoiseType::Gaussian ||
      !Bounds{options.lowerBound, options.upperBound}.IsOpen())
    throw Error("susceptibility mapping takes neither bounds nor any noise but Gaussian");
  if (options.erosion < 0)
    throw Error("the erosion must not be negative");
  if (!options.reference.empty() && std::ssize(options.reference) != grid.GetNumberOfVoxels())
    throw Error("the reference region and the phase differ in size");
}

void ChooseWeights(ModelPlan& plan, const Grid& grid, double measuredNoise, const FieldSpectrum& spectrum)
{
  const double noise = plan.options.noiseLevel.value_or(std::max(measuredNoise, LeastNoise));
  plan.SetNoise(noise, 0, 0);
  plan.unit = ToleranceUnit;
  plan.Complete({});
  if (!plan.options.weights.empty())
    return;
  // Differences are in units of the finest spacing, which makes them small along the coarser axes.
  const auto spacing = grid.Normalized().spacing;
  const double coarseness = std::pow(spacing[0] * spacing[1] * spacing[2], 2.0 / 3);
  const double finest = grid.spacing[0] / spacing[0];
  const double first =
      std::hypot(WeightPerNoise * coarseness * noise, WeightPerDensity * spectrum.densityOnCone / finest);
  const WeightScheme scheme = plan.regularizer->GetWeightScheme();
  for (std::size_t i = 0; i < plan.weights.size(); ++i)
    plan.weights[i] = plan.options.strength * first * std::pow(WeightRatio, scheme.roles[i].order - 1);
}

Domain MakeDomain(const Grid& grid, const Mask& mask, const SolverOptions& options)
{
  return {.grid = grid,
          .mask = &mask,
          .threads = options.threads,
          .allowsHalfDuals = options.tolerance >= LeastToleranceForHalfDuals};
}

/** Without first differences, nothing holds the smoothest waves back from the long steps of a JointDipoleConstraint. */
bool StepsJointly(const ModelPlan& plan)
{
  return plan.regularizer->GetWeightScheme().roles[0].order == 1 &&
         Solver::HasMetric(plan.GetSolverOptions(plan.options.solver));
}

Summary Solve(const ModelPlan& plan, FieldLaplacian measured, const std::array<double, 3>& direction, double localField,
              const Mask& domain, const Mask& interior, const SolverOptions& options, Field& map)
{
  const Grid grid = measured.laplacian.GetGrid();
  const std::unique_ptr<Sweep> sweep = plan.regularizer->MakeSweep(MakeDomain(grid, domain, options));
  Summary summary;
  {
    DipoleConstraint constraint(std::move(measured), direction, options.threads);
    Problem problem{grid, 1, nullptr, {{nullptr, nullptr, 1, &constraint}}, plan.unit};
    problem.active = &interior;
    problem.activeVoxels = std::ranges::count(interior, 1);
    std::optional<JointDipoleConstraint> joint;
    if (StepsJointly(plan))
      problem.joint = &joint.emplace(constraint, *sweep);
    problem.kind = joint ? ProblemKind::JointDipole : ProblemKind::Dipole;
    problem.restsOutside = true;
    problem.startDistance = localField / std::sqrt(4.0 / 45); // the mean square of the dipole kernel
    summary = Solver(*sweep, std::move(problem), plan.GetSolverOptions(options)).Solve(plan.weights, options);
  }
  map = Field(grid);
  sweep->GetImage(map);
  summary.noiseLevel = plan.data.level;
  summary.parameters = plan.regularizer->GetParameters();
  summary.regularizer = plan.regularizer;
  return summary;
}

/** Takes away the plane that makes the median gradient zero, and the mean over the reference region. */
void FixGauge(Field& map, const Mask& interior, const Mask& reference)
{
  const Grid& grid = map.GetGrid();
  float* values = map.GetComponent(0);
  std::array<double, 3> slopes{};
  for (int a = 0; a < 3; ++a)
  {
    const Index stride = grid.GetStride(a);
    slopes[a] =
        GetQuantile(SampleValues(
                        std::ssize(interior), [&](Index i) { return interior[i] != 0 && interior[i + stride] != 0; },
                        [&](Index i) { return values[i + stride] - values[i]; }),
                    0.5);
  }
  double sum = 0;
  Index i = 0;
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 for (int a = 0; a < 3; ++a)
                   values[i] -= static_cast<float>(slopes[a] * static_cast<double>(at[a]));
                 sum += reference[i] != 0 ? values[i] : 0;
                 ++i;
               });
  const auto mean = static_cast<float>(sum / static_cast<double>(std::ranges::count(reference, 1)));
  for (i = 0; i < std::ssize(interior); ++i)
    values[i] = interior[i] != 0 ? values[i] - mean : 0;
}

bool SeemsInverted(const Field& map, const Mask& interior)
{
  const std::vector<float> values = SampleValues(
      std::ssize(interior), [&](Index i) { return interior[i] != 0; }, [&](Index i) { return map.GetComponent(0)[i]; });
  const float median = GetQuantile(values, 0.5);
  return median - GetQuantile(values, 0.002) > 1.5 * (GetQuantile(values, 0.998) - median) + 0.01;
}

} // namespace

SusceptibilityResult MapSusceptibility(GradientEchoes scan, const SusceptibilityOptions& options)
{
  const Stopwatch stopwatch;
  const Grid grid = scan.phase.GetGrid();
  const int threads = options.solver.threads;
  ModelPlan plan(options, NoiseType::Gaussian);
  plan.fastest = Algorithm::ADMM;
  SusceptibilityResult result;
  ScanFindings& findings = result.findings = NormalizeScan(scan);
  Validate(options, grid);
  findings.hasMagnitude = scan.magnitude.GetNumberOfComponents() > 0;
  const auto require = [&](Index fields, Index others)
  {
    fields += scan.phase.GetNumberOfComponents() + scan.magnitude.GetNumberOfComponents();
    RequireSolverMemory(fields * grid.GetNumberOfVoxels() * Index{sizeof(float)} + others, options.maximumMemory);
  };
  if (findings.coils > 1)
  {
    require(2 * scan.phase.GetNumberOfComponents() / findings.coils + 12, 0);
    CombineCoils(scan, findings.coils, threads);
  }
  if (scan.mask.empty())
    require(0, EstimateBrainMemory(grid));

  // The outer layer of an automatic mask is only partly tissue.
  const int dropped = scan.mask.empty() ? options.erosion : std::max(options.erosion - 1, 0);
  Mask domain = Erode(ChooseMask(scan, options.maskMethod, findings, threads), Grid{grid.size}, dropped);
  scan.mask = Mask();
  const Frame frame(grid, FindUsefulBox(domain, grid));
  domain = frame.Enter(domain);
  const Mask interior = GetInterior(domain, frame.grid);
  if (std::ranges::count(interior, 1) == 0)
    throw Error("the mask is so thin that nothing is left of it after erosion");
  Mask reference = options.reference.empty() ? interior : frame.Enter(options.reference);
  std::ranges::transform(reference, interior, reference.begin(), std::logical_and<>());
  if (std::ranges::count(reference, 1) == 0)
    throw Error("the reference region has no voxel inside the eroded mask");

  const int blocks = static_cast<int>(plan.weights.size());
  const Index stepBytes = StepsJointly(plan) ? Solver::EstimateMemory(frame.grid, 1, 1, false, blocks, {}) +
                                                   JointDipoleConstraint::EstimateMemory(frame.grid, blocks)
                                             : Solver::EstimateMemory(frame.grid, 1, 1, false, blocks,
                                                                      plan.GetSolverOptions(options.solver));
  const Index solverBytes = plan.regularizer->EstimateMemory(MakeDomain(frame.grid, domain, options.solver)) +
                            DipoleConstraint::EstimateMemory(frame.grid) + stepBytes +
                            frame.grid.GetNumberOfVoxels() * (Index{sizeof(float)} + 3);
  const Index echoes = scan.phase.GetNumberOfComponents() + scan.magnitude.GetNumberOfComponents();
  const Index bytes =
      std::max(solverBytes, (echoes * grid.GetNumberOfVoxels() + (echoes + 10) * frame.grid.GetNumberOfVoxels()) *
                                Index{sizeof(float)});
  RequireSolverMemory(bytes, options.maximumMemory);

  CombinedPhase combined = CombineEchoes(frame.Enter(scan.phase, domain), frame.Enter(scan.magnitude, domain),
                                         scan.echoTimes, domain, threads);
  findings.isBipolar = combined.isBipolar;
  FieldLaplacian measured =
      MeasureLaplacian(std::move(combined), domain, GyromagneticRatio * scan.fieldStrength, threads);
  measured.hasFreeConstant = findings.hasOffset;
  for (Index i = 0; i < std::ssize(domain) && options.erosion > 0; ++i)
    if (domain[i] != 0 && interior[i] == 0)
      measured.weights.GetComponent(0)[i] *= RimWeight;
  const FieldSpectrum spectrum = MeasureSpectrum(measured, scan.fieldDirection, threads);
  findings.unexplainedField = spectrum.unexplained;
  ChooseWeights(plan, grid, measured.noiseLevel, spectrum);

  Field map;
  result.summary =
      Solve(plan, std::move(measured), scan.fieldDirection, spectrum.total, domain, interior, options.solver, map);
  FixGauge(map, interior, reference);
  result.seemsInverted = SeemsInverted(map, interior);
  result.image = Field(grid);
  result.mask.resize(grid.GetNumberOfVoxels());
  CopyBox(map, frame.inner, result.image, frame.box.start);
  CopyBox(interior, frame.grid, frame.inner, result.mask, grid, frame.box.start);
  result.summary.seconds = stopwatch.GetSeconds();
  return result;
}

} // namespace hotv
