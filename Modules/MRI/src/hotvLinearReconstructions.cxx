#include "hotvLinearReconstructions.h"

#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"

#include <optional>

namespace hotv::detail
{
namespace
{

Grid GetFrameGrid(const KSpace& scan)
{
  Grid grid = scan.GetImageGrid();
  grid.size[3] = 1;
  return grid;
}

Coordinates Double(Coordinates size)
{
  for (Index& length : size)
    length = length > 1 ? FourierTransform::RoundUp(2 * length) : 1;
  return size;
}

} // namespace

ToeplitzOperator::ToeplitzOperator(const KSpace& scan, const std::vector<float>& weights, int threads)
    : m_Frame(GetFrameGrid(scan)), m_Transform(Double(m_Frame.size), 1), m_Threads(threads)
{
  Grid large = m_Transform.GetGrid();
  const auto voxels = static_cast<double>(large.GetNumberOfVoxels());
  large.size[3] = scan.samples.GetGrid().size[3];
  Field trajectory = scan.trajectory;
  for (int a = 0; a < trajectory.GetNumberOfComponents(); ++a)
    for (float& k : std::span(trajectory.GetComponent(a), trajectory.GetComponent(a + 1)))
      k *= static_cast<float>(large.size[a]) / static_cast<float>(m_Frame.size[a]);
  const EncodingOperator wide(MakeNonuniformSampling(large, trajectory, FindMeasured(scan.samples), SampleForm::Plain),
                              {}, threads);
  Field ones = wide.MakeRange();
  for (Index i = 0; i < ones.GetGrid().size[0]; ++i)
    ones.GetComponent(0)[i] = weights.empty() ? 1 : weights[i];
  Field spread = wide.MakeDomain();
  wide.AddAdjoint(ones, spread);

  // The point spread function is centred, which alternates the signs of its spectrum.
  m_Spectra = Field(large);
  const double scale = 1 / (std::sqrt(voxels) * static_cast<double>(m_Frame.GetNumberOfVoxels()));
  for (Index t = 0, i = 0; t < large.size[3]; ++t)
  {
    m_Transform.Forward(spread.GetComponent(0) + i, spread.GetComponent(1) + i);
    ForEachVoxel(m_Transform.GetGrid().size,
                 [&](const Coordinates& at)
                 {
                   m_Spectra.GetComponent(0)[i] = static_cast<float>(
                       ((at[0] + at[1] + at[2]) % 2 == 0 ? scale : -scale) * spread.GetComponent(0)[i]);
                   ++i;
                 });
  }
}

Field ToeplitzOperator::Apply(const Field& image, const Field& sensitivities) const
{
  const bool hasMaps = sensitivities.GetNumberOfComponents() > 0;
  const int coils = (hasMaps ? sensitivities : image).GetNumberOfComponents() / 2;
  const Index voxels = m_Frame.GetNumberOfVoxels();
  const Grid& large = m_Transform.GetGrid();
  Field result(image.GetGrid(), image.GetNumberOfComponents());
  Field each(m_Frame, 2 * coils);
  for (Index t = 0; t < image.GetGrid().size[3]; ++t)
  {
    ParallelFor(coils, m_Threads,
                [&](Index n)
                {
                  const int coil = static_cast<int>(n);
                  const Source from = GetCoil(image, hasMaps ? 0 : coil) + t * voxels;
                  Field own(m_Frame, 2);
                  std::copy_n(from.real, voxels, own.GetComponent(0));
                  std::copy_n(from.imaginary, voxels, own.GetComponent(1));
                  if (hasMaps)
                    Multiply(GetCoil(sensitivities, coil), from, GetCoil(own), voxels);
                  Field work(large, 2);
                  CopyBox(own, {{}, m_Frame.size}, work);
                  m_Transform.Forward(work.GetComponent(0), work.GetComponent(1));
                  for (int part = 0; part < 2; ++part)
                    std::transform(work.GetComponent(part), work.GetComponent(part + 1),
                                   m_Spectra.GetComponent(0) + t * large.GetNumberOfVoxels(), work.GetComponent(part),
                                   std::multiplies<>());
                  m_Transform.Inverse(work.GetComponent(0), work.GetComponent(1));
                  CopyBox(work, {{}, m_Frame.size}, own);
                  std::ranges::copy(own.GetValues(), each.GetComponent(2 * coil));
                });
    for (int coil = 0; coil < coils && hasMaps; ++coil)
      AddConjugateProduct(GetCoil(sensitivities, coil), GetCoil(each, coil), GetCoil(result) + t * voxels, voxels);
    if (!hasMaps)
      CopyBox(each, {{}, m_Frame.size}, result, {0, 0, 0, t});
  }
  return result;
}

Field ReconstructCoils(const KSpace& scan, int iterations, int threads)
{
  const std::shared_ptr<const Sampling> sampling = MakeSampling(scan, SampleForm::Fast);
  const Field values = sampling->Gather(scan.samples);
  const EncodingOperator single(sampling, {}, threads);
  Field coils(sampling->GetImageGrid(), values.GetNumberOfComponents());
  Field one = single.MakeRange();
  for (int c = 0; c < values.GetNumberOfComponents(); c += 2)
  {
    std::copy(values.GetComponent(c), values.GetComponent(c + 2), one.GetComponent(0));
    Field image = single.MakeDomain();
    single.AddAdjoint(one, image);
    std::ranges::copy(image.GetValues(), coils.GetComponent(c));
  }
  if (scan.IsCartesian())
    return coils;
  // The weights alone misjudge the centre of k-space, where the density changes fastest.
  const ToeplitzOperator normal(scan, sampling->GetSquaredWeights(), threads);
  return SolveNormalEquations([&](const Field& images) { return normal.Apply(images, {}); }, coils,
                              [=](int iteration, double, double) { return iteration < iterations; });
}

Field SolveNormalEquations(const std::function<Field(const Field&)>& normal, const Field& right,
                           const std::function<bool(int, double, double)>& goesOn)
{
  Field solution(right.GetGrid(), right.GetNumberOfComponents());
  Field residual = right;
  Field direction = right;
  double squares = Dot(residual, residual);
  double decrease = 0;
  for (int iteration = 0; squares > 0 && goesOn(iteration, squares, decrease); ++iteration)
  {
    const Field mapped = normal(direction);
    const double step = squares / Dot(direction, mapped);
    if (!(step > 0 && std::isfinite(step)))
      break;
    AddScaled(solution, step, direction);
    AddScaled(residual, -step, mapped);
    decrease += step * squares;
    const double last = std::exchange(squares, Dot(residual, residual));
    Field next = residual;
    AddScaled(next, squares / last, direction);
    direction = std::move(next);
  }
  return solution;
}

Field ReconstructSumOfSquares(const KSpace& scan, int threads)
{
  const Field coils = ReconstructCoils(scan, 4, threads);
  Field image(coils.GetGrid(), 2);
  for (Index i = 0; i < coils.GetGrid().GetNumberOfVoxels(); ++i)
  {
    double squares = 0;
    for (int c = 0; c < coils.GetNumberOfComponents(); ++c)
      squares += std::pow(coils.GetComponent(c)[i], 2);
    image.GetComponent(0)[i] = static_cast<float>(std::sqrt(squares));
  }
  return image;
}

Field ReconstructSense(const KSpace& scan, double noiseLevel, const SolverOptions& options, Summary& summary)
{
  const std::shared_ptr<const Sampling> sampling =
      MakeSampling(scan, scan.IsCartesian() ? SampleForm::Fast : SampleForm::Plain);
  const EncodingOperator encoding(sampling, JoinSets(scan), options.threads);
  Field values = sampling->Gather(scan.samples);
  Field right = encoding.MakeDomain();
  encoding.AddAdjoint(values, right);
  const double excess = Dot(values, values) - std::pow(noiseLevel, 2) * static_cast<double>(values.GetValues().size());
  const double enough = std::pow(options.tolerance / 100, 2) * Dot(right, right);
  std::optional<ToeplitzOperator> toeplitz;
  if (!scan.IsCartesian() && scan.secondSensitivities.GetNumberOfComponents() == 0)
    toeplitz.emplace(scan, std::vector<float>(), options.threads);
  const auto normal = [&](const Field& image)
  {
    if (toeplitz)
      return toeplitz->Apply(image, scan.sensitivities);
    encoding.Forward(image, values);
    Field result = encoding.MakeDomain();
    encoding.AddAdjoint(values, result);
    return result;
  };
  summary.stopReason = StopReason::Converged;
  return SolveNormalEquations(normal, right,
                              [&](int iteration, double squares, double decrease)
                              {
                                summary.iterations = iteration;
                                if (options.observer)
                                  options.observer({iteration, iteration / (iteration + 20.0)});
                                if (options.tolerance > 0 && iteration > 0 && (squares <= enough || decrease >= excess))
                                  return false;
                                if (iteration == options.maximumIterations)
                                  summary.stopReason = StopReason::IterationLimit;
                                return iteration < options.maximumIterations;
                              });
}

} // namespace hotv::detail
