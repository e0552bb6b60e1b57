#include "hotvReconstructMRPET.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvEncodedScan.h"
#include "detail/hotvSinogramTerm.h"
#include "detail/hotvSolver.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvStopwatch.h"
#include "hotvError.h"
#include "hotvTGVRegularizer.h"

#include <cmath>

// The image has three components: the activity, and the MR image's two parts over its scale.

namespace hotv
{
namespace
{

using namespace detail;

/** The encoding of the last two components. */
class JointEncoding final : public LinearOperator
{
public:
  explicit JointEncoding(const LinearOperator& encoding) : m_Encoding(encoding), m_Own(encoding.MakeDomain()) {}

  Field MakeDomain() const override { return Field(m_Own.GetGrid(), 3); }
  Field MakeRange() const override { return m_Encoding.MakeRange(); }
  void Forward(const Field& image, Field& measurements) const override
  {
    std::copy(image.GetComponent(1), image.GetComponent(3), m_Own.GetComponent(0));
    m_Encoding.Forward(m_Own, measurements);
  }
  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    std::copy(image.GetComponent(1), image.GetComponent(3), m_Own.GetComponent(0));
    m_Encoding.AddAdjoint(measurements, m_Own);
    std::ranges::copy(m_Own.GetValues(), image.GetComponent(1));
  }

private:
  const LinearOperator& m_Encoding;
  mutable Field m_Own;
};

/** Bounds on the activity, and no MR image where no coil sees. */
class JointBounds final : public DataTerm
{
public:
  JointBounds(const Bounds& bounds, const Mask& seen, double curvature) : m_Activity(bounds, 1, curvature), m_Seen(seen)
  {
  }

  void Prox(const Run<float>& run, float step) const override
  {
    m_Activity.Prox(run, step);
    for (Index i = 0; i < run.length; ++i)
      if (m_Seen[run.first + i] == 0)
        run.values[run.stride + i] = run.values[2 * run.stride + i] = 0;
  }
  double GetCurvature() const override { return m_Activity.GetCurvature(); }
  double Gap(const Run<const float>& x, const Run<const float>& slope) const override
  {
    return MeasureProximalGap(*this, 3, x, slope);
  }

private:
  BoundsTerm m_Activity;
  const Mask& m_Seen;
};

TomographyOptions WithRegularizer(TomographyOptions options)
{
  if (!options.regularizer)
    options.regularizer = std::make_shared<TGVRegularizer>(2, ChannelCoupling::Nuclear);
  return options;
}

/** Gives the sinograms the spacing of the image. */
void Align(Sinograms& sinograms, const Grid& image)
{
  const Grid own = sinograms.values.GetGrid();
  if (image.size[3] > 1 || sinograms.values.GetNumberOfComponents() > 1)
    throw Error("joint MR-PET takes one frame, and one channel of counts");
  if (own.size[2] != image.size[2])
    throw Error("the sinograms have " + std::to_string(own.size[2]) + " slices, and the MR image has " +
                std::to_string(image.size[2]));
  if (std::abs(image.spacing[0] / image.spacing[1] - 1) > 1e-3)
    throw Error("the MR image's voxels must be square within a slice, as the bins have their width");
  const Field values = std::exchange(sinograms.values, Field({own.size, {image.spacing[0], 1, image.spacing[2], 1}}));
  std::ranges::copy(values.GetValues(), sinograms.values.GetComponent(0));
}

} // namespace

MRPETResult ReconstructMRPET(KSpace scan, Sinograms sinograms, const ParallelBeam& beam,
                             const TomographyOptions& options)
{
  const Stopwatch stopwatch;
  if (options.method != TomographyMethod::Regularized)
    throw Error("joint MR-PET has no baselines; reconstruct each by itself");
  scan.Validate();
  sinograms.Validate(options.noise.value_or(NoiseType::Poisson));
  const Grid grid = scan.GetImageGrid();
  Align(sinograms, grid);
  if ((beam.size[0] != 0 && beam.size[0] != grid.size[0]) || (beam.size[1] != 0 && beam.size[1] != grid.size[1]))
    throw Error("the activity has the size of the MR image, and takes no other");
  const Grid& bins = sinograms.values.GetGrid();
  const auto read = [&](const Box& box) { return Crop(sinograms, box); };
  TomographyPlan plan(
      bins, read,
      {beam.angles, beam.center.value_or(static_cast<double>(bins.size[0] - 1) / 2), {grid.size[0], grid.size[1]}},
      WithRegularizer(options));
  plan.WeighFor(2);
  const SolverOptions& solver = options.solver;
  MRIOptions own;
  own.solver.threads = solver.threads;
  EncodedScan mr = EncodeScan(std::move(scan), own);

  // MR is the clearer image, so it leads in the coupling. It gets the smoothing that it would get by itself.
  const double scale = mr.brightness / (6 * plan.brightness);
  const double weight = plan.weights[0] / (options.strength * mr.firstWeight * scale);
  ScaleComponents(mr.values, std::vector(mr.values.GetNumberOfComponents(), static_cast<float>(scale)), true);
  Field weights = mr.weights;
  if (weights.GetNumberOfComponents() == 0)
    std::ranges::fill((weights = Field(mr.values.GetGrid())).GetValues(), 1.0F);
  ScaleComponents(weights, {static_cast<float>(weight * scale * scale)});
  const NoiseDataTerm samples(mr.values, weights, {NoiseType::Gaussian, 0, weight * scale * scale, {}});
  const JointEncoding encoding(*mr.encoding);
  SinogramTerm counts(plan, sinograms, {{}, grid.size}, solver.threads);
  const JointBounds bounds(plan.data.bounds, mr.seen, counts.GetCurvature());

  const std::unique_ptr<Sweep> sweep = plan.regularizer->MakeSweep({grid, 3, nullptr, solver.threads});
  Problem problem{grid, 3, &bounds, {{nullptr, nullptr, 1, &counts}, {&encoding, &samples, mr.norm}}, plan.unit};
  problem.kind = ProblemKind::Sinograms;
  MRPETResult result{Field(grid), Field(grid, 2),
                     Solver(*sweep, std::move(problem), plan.GetSolverOptions(solver)).Solve(plan.weights, solver)};

  Field image(grid, 3);
  sweep->GetImage(image);
  bounds.Prox({image.GetComponent(0), grid.GetNumberOfVoxels(), 0, grid.GetNumberOfVoxels()}, 0);
  std::copy(image.GetComponent(0), image.GetComponent(1), result.activity.GetComponent(0));
  std::copy(image.GetComponent(1), image.GetComponent(3), result.mr.GetComponent(0));
  counts.NoteRayMisfit(image, result.summary);
  mr.found.noiseLevel /= scale;
  NoteSampleMisfit(mr, result.mr, result.summary);
  result.summary.findings = mr.found.findings;
  result.summary.notes = mr.found.notes;
  std::ranges::copy(mr.found.warnings, std::back_inserter(result.summary.warnings));
  ScaleComponents(result.mr, std::vector(2, static_cast<float>(scale)));
  RestorePhase(mr.phase, result.mr);
  result.summary.noiseLevel = plan.data.level;
  result.summary.regularizer = plan.regularizer;
  result.summary.parameters = plan.DescribeChoices().parameters;
  result.summary.parameters["channel_scales"] = {1, scale};
  result.summary.parameters["channel_weights"] = {1, weight};
  result.summary.seconds = stopwatch.GetSeconds();
  return result;
}

Index detail::EstimateMRPETMemory(const Grid& image, const Grid& samples, int coils, const Grid& sinograms,
                                  const TomographyOptions& options)
{
  // The samples and the sensitivities in all their forms, and the images of the solver and the operators.
  const Index values = 14 * coils * samples.GetNumberOfVoxels() + (6 * coils + 40) * image.GetNumberOfVoxels();
  return values * Index{sizeof(float)} + SinogramTerm::EstimateMemory(sinograms, 2) +
         WithRegularizer(options).regularizer->EstimateMemory({image, 3, nullptr, options.solver.threads}) +
         Solver::EstimateMemory(image, 3, 0, true, 2, options.solver);
}

} // namespace hotv
