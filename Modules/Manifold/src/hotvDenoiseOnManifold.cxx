#include "hotvDenoiseOnManifold.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvPlanAndApply.h"
#include "hotvCyclicProximalPoint.h"
#include "hotvManifolds.h"
#include "hotvStencilRegularizer.h"

namespace hotv
{

std::ostream& operator<<(std::ostream& stream, Manifold manifold)
{
  constexpr std::array names{"circle", "sphere", "spd"};
  return stream << names.at(static_cast<std::size_t>(manifold));
}

ModelResult DenoiseOnManifold(const MaskedField& image, Manifold manifold, const ModelOptions& options)
{
  const auto makePlan = [&](const detail::ImageSample::Reader& read)
  { return detail::ManifoldPlan(manifold, image.values.GetGrid(), read, {}, options); };
  return detail::PlanAndApply(image, makePlan, options.solver);
}

namespace detail
{
namespace
{

/** A tile in the tangent space at its mean. Angles are unwrapped instead, each from its neighbours before it. */
template <typename M>
MaskedField Flatten(MaskedField tile)
{
  const std::vector<typename M::Point> points = ReadPoints<M>(tile);
  const Grid grid = tile.values.GetGrid();
  Field flat(grid, M::Dimension);
  const Index first = std::ranges::find(tile.mask, 1) - tile.mask.begin();
  typename M::Point mean = points[first % std::ssize(points)];
  for (Index i = first, count = 0; i < std::ssize(points); ++i)
    if (tile.mask[i] != 0 && ++count % 8 == 0)
      mean = M::Move(mean, M::Log(mean, points[i]) * 8 / static_cast<float>(count + 8));
  for (Index i = first; i < std::ssize(points); ++i)
  {
    if (tile.mask[i] == 0)
      continue;
    auto own = M::GetCoordinates(mean, M::Log(mean, points[i]));
    if constexpr (M::Dimension == 1)
    {
      double sum = 0;
      int count = 0;
      for (int a = 0; a < MaximumAxes; ++a)
        if (const Index stride = grid.GetStride(a); i / stride % grid.size[a] > 0 && tile.mask[i - stride] != 0)
        {
          sum += flat.GetValues()[i - stride];
          ++count;
        }
      const double near = sum / std::max(1, count);
      own[0] = static_cast<float>(near + M::Wrap(own[0] - near));
    }
    for (int c = 0; c < M::Dimension; ++c)
      flat.GetComponent(c)[i] = own[c];
  }
  return {std::move(flat), std::move(tile.mask)};
}

} // namespace

ManifoldPlan::ManifoldPlan(Manifold manifold, const Grid& grid, const ImageSample::Reader& read,
                           const std::array<bool, MaximumAxes>& isSeparate, const ModelOptions& options)
    : m_Manifold(manifold)
{
  const auto* stencil = dynamic_cast<const StencilRegularizer*>(options.regularizer.get());
  if (const std::string name = options.regularizer ? options.regularizer->GetName() : "TGV2";
      (name != "TV" && name != "TGV1" && name != "TGV2") ||
      (stencil != nullptr && stencil->GetCoupling() != ChannelCoupling::Frobenius))
    throw Error("on a manifold the regulariser is TV or second-order TGV, with no other coupling");
  if (options.noise.value_or(NoiseType::Gaussian) != NoiseType::Gaussian ||
      !Bounds{options.lowerBound, options.upperBound}.IsOpen() || options.solver.algorithm != Algorithm::Automatic)
    throw Error("a manifold has its own solver, and takes neither bounds nor any noise but Gaussian");
  const auto readFlat = [&](const Box& box)
  {
    MaskedField tile = read(box);
    if (tile.HasWeights())
      throw Error("a manifold takes no data weights");
    for (Index i = 0; i < std::ssize(tile.values.GetValues()) && manifold == Manifold::Circle; ++i)
      m_StartsAtZero = m_StartsAtZero || (tile.IsInside(i % tile.values.GetGrid().GetNumberOfVoxels()) &&
                                          tile.values.GetValues()[i] > std::numbers::pi + 0.01);
    return WithManifold(manifold, [&]<typename M>(M) { return Flatten<M>(std::move(tile)); });
  };
  if (options.noiseDescription || options.timeCost || options.refines)
    throw Error("a manifold takes no noise description, no cost of time and no refining");
  ModelOptions uniform = options;
  uniform.noise = NoiseType::Gaussian;
  m_Flat.emplace(ImageSample(grid, readFlat, isSeparate), uniform);
}

Index ManifoldPlan::EstimateMemory(const Grid& piece) const
{
  const Index axes = piece.GetNumberOfAxes();
  const Index tangents = 2 + axes + (m_Flat->weights.size() > 1 ? axes * (axes + 5) / 2 : 0);
  return piece.GetNumberOfVoxels() * WithManifold(m_Manifold,
                                                  [&]<typename M>(M) {
                                                    return tangents * Index{sizeof(typename M::Tangent)} +
                                                           3 * Index{sizeof(typename M::Point)} + 2;
                                                  });
}

Summary ManifoldPlan::Apply(MaskedField& image, const SolverOptions& solver) const
{
  if (!m_Flat->HasWork())
    return m_Flat->MakeSummary();
  Summary summary = MinimizeOnManifold(m_Manifold, image, m_Flat->weights, m_Flat->unit, solver);
  summary.noiseLevel = m_Flat->data.level;
  for (float& angle : image.values.GetValues())
    angle += m_StartsAtZero && angle < 0 ? 2 * std::numbers::pi_v<float> : 0;
  return summary;
}

} // namespace detail

} // namespace hotv
