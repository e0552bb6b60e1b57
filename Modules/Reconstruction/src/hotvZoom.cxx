#include "hotvZoom.h"

#include "detail/hotvMinimizer.h"
#include "detail/hotvStopwatch.h"
#include "hotvAreaAverage.h"
#include "hotvDenoise.h"
#include "hotvError.h"

#include <cmath>

namespace hotv
{
namespace
{

/** Borders nearer than this to those of a voxel lie on them. */
constexpr double Rounding = 1e-6;

double GetFinest(const Grid& grid, const Coordinates& size)
{
  double finest = std::numeric_limits<double>::infinity();
  for (int a = 0; a < MaximumAxes; ++a)
    finest = size[a] > 1 ? std::min(finest, grid.spacing[a]) : finest;
  return std::isfinite(finest) ? finest : 1;
}

} // namespace

ZoomFactors GetIsotropicFactors(const Grid& grid)
{
  const double finest = GetFinest(grid, {grid.size[0], grid.size[1], grid.size[2], 1});
  ZoomFactors factors{1, 1, 1, 1};
  for (int a = 0; a < 3; ++a)
    factors[a] = grid.size[a] > 1 ? grid.spacing[a] / finest : 1;
  return factors;
}

ModelResult ZoomImage(const MaskedField& image, const ZoomFactors& factors, const ModelOptions& options)
{
  const detail::Stopwatch stopwatch;
  image.Validate();
  const Grid& grid = image.values.GetGrid();
  const detail::ZoomPlan plan({grid, [&](const Box& box) { return Crop(image, box); }}, {grid, factors}, options);
  MaskedField work = image;
  Summary summary = plan.Apply(work, {{}, grid.size}, options.solver);
  summary.seconds = stopwatch.GetSeconds();
  return {std::move(work.values), summary};
}

namespace detail
{

Zoom::Zoom(const Grid& grid, const ZoomFactors& byAxis) : coarse(grid), fine(grid), factors(byAxis)
{
  for (int a = 0; a < MaximumAxes; ++a)
  {
    if (!(factors[a] >= 1 - Rounding && factors[a] <= LargestZoomFactor))
      throw Error("a zoom factor must lie between 1 and 64, not " + std::to_string(factors[a]));
    fine.size[a] = std::llround(static_cast<double>(grid.size[a]) * factors[a]);
    fine.spacing[a] /= factors[a];
  }
  fine.Validate();
}

double Zoom::GetBorder(int axis, Index i) const
{
  const double border = (static_cast<double>(i) - static_cast<double>(coarse.size[axis]) / 2) * factors[axis] +
                        static_cast<double>(fine.size[axis]) / 2;
  return std::abs(border - std::round(border)) < 1e-4 ? std::round(border) : border;
}

Box Zoom::ToFine(const Box& box) const
{
  Box result;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    result.start[a] = std::max<Index>(0, static_cast<Index>(std::floor(GetBorder(a, box.start[a]))));
    result.size[a] = std::min(fine.size[a], static_cast<Index>(std::ceil(GetBorder(a, box.start[a] + box.size[a])))) -
                     result.start[a];
  }
  return result;
}

Box Zoom::ToCoarse(const Box& box) const
{
  Box result;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    Index& begin = result.start[a];
    while (begin + 1 < coarse.size[a] && GetBorder(a, begin + 1) <= static_cast<double>(box.start[a]))
      ++begin;
    Index& size = result.size[a];
    while (begin + size < coarse.size[a] &&
           GetBorder(a, begin + size) < static_cast<double>(box.start[a] + box.size[a]))
      ++size;
  }
  return result;
}

ZoomPlan::ZoomPlan(ImageSample sample, const Zoom& grids, const ModelOptions& given)
    : ModelPlan(given, NoiseType::None), m_Zoom(grids)
{
  // The weights are chosen on the coarse grid. On the fine one there are more voxels to pay for, and each difference is
  // smaller by the ratio of the steps.
  const double step = GetFinest(grids.fine, sample.image.size) / GetFinest(grids.coarse, sample.image.size);
  const double voxels = grids.factors[0] * grids.factors[1] * grids.factors[2] * grids.factors[3];
  const RegularizerPointer open = regularizer;
  open->Complete({1, {}}); // refuses at once what would have to be found in the fine image
  sample.hasHoles = true;
  static_cast<ModelPlan&>(*this) = DenoisingPlan(std::move(sample), given, NoiseType::None);
  if (RegularizerPointer complete = open->Complete({unit * step, {}}))
    regularizer = std::move(complete);

  const WeightScheme scheme = regularizer->GetWeightScheme();
  double strongest = 0;
  for (std::size_t i = 0; i < weights.size(); ++i)
  {
    const double scale = voxels * std::pow(step, scheme.roles[i].order);
    weights[i] /= given.weights.empty() ? scale : 1;
    strongest = std::max(strongest, weights[i] * scale);
  }
  m_Reach = IsConstraint(data.noise) ? 12 : std::min(64.0, 8 + 7 * strongest / (data.curvature * unit));
  if (const double first = weights[0]; given.weights.empty() && IsConstraint(data.noise))
    for (double& weight : weights)
      weight /= first;
}

Index ZoomPlan::EstimateMemory(const Grid& piece, int components, int threads) const
{
  Grid fine = m_Zoom.fine;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const double covered = std::ceil(static_cast<double>(piece.size[a]) * m_Zoom.factors[a]);
    fine.size[a] = std::min(fine.size[a], static_cast<Index>(covered) + (m_Zoom.factors[a] != 1 ? 1 : 0));
  }
  return Minimizer::EstimateMemory(*this, fine, components, piece.GetNumberOfVoxels() * components, threads) +
         (fine.GetNumberOfVoxels() * components + piece.GetNumberOfVoxels()) * Index{sizeof(float)};
}

Summary ZoomPlan::Apply(MaskedField& piece, const Box& box, const SolverOptions& solver) const
{
  const int components = piece.values.GetNumberOfComponents();
  const std::vector<float> scales = regularizer->GetComponentScales(components);
  const AreaAverage average(m_Zoom, box, components, solver.threads);
  LeaveOutOfData(piece);
  ScaleComponents(piece.values, scales);
  FillHoles(piece.values, piece.weights);
  const Task task{std::move(piece.values), std::move(piece.weights), {}, &average, average.GetNorm()};
  piece = {average.Interpolate(task.data), {}};
  Minimizer minimizer(*this, task, piece.values, solver);
  Summary summary = minimizer.Solve(weights, solver);
  minimizer.GetImage(piece.values);
  ScaleComponents(piece.values, scales, true);
  return summary;
}

} // namespace detail

} // namespace hotv
