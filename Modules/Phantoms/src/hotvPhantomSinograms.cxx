// Sinograms are projected from a grid twice as fine, so that no reconstruction shares the model that made its data.

#include "detail/hotvPhantomStudies.h"

#include "detail/hotvGaussianBlur.h"
#include "detail/hotvPhantomShapes.h"
#include "detail/hotvRandom.h"
#include "detail/hotvUsageError.h"

#include <numeric>

namespace hotv::detail
{
namespace
{

Grid Refine(const Grid& grid)
{
  return {{2 * grid.size[0], 2 * grid.size[1], grid.size[2], 1},
          {grid.spacing[0] / 2, grid.spacing[1] / 2, grid.spacing[2], 1}};
}

/** The fine volume's sums along the rays, in the bins and the unit of length of the coarse one. */
Field Project(const Scanner& scanner, const Field& fine, const Grid& sinograms, const std::vector<double>& angles)
{
  Grid halves = sinograms;
  halves.size[0] *= 2;
  const Coordinates& size = fine.GetGrid().size;
  Field sums(halves);
  scanner.makeProjector(halves, angles, {size[0], size[1]})->Forward(fine, sums);
  Field result(sinograms);
  for (Index i = 0; i < sinograms.GetNumberOfVoxels(); ++i)
    result.GetComponent(0)[i] = (sums.GetComponent(0)[2 * i] + sums.GetComponent(0)[2 * i + 1]) / 4;
  return result;
}

void DrawCounts(Field& means, Random& random)
{
  for (float& value : means.GetValues())
    value = static_cast<float>(random.NextPoisson(value));
}

void Multiply(Field& field, double factor)
{
  for (float& value : field.GetValues())
    value *= static_cast<float>(factor);
}

double GetMean(const Field& field)
{
  return std::accumulate(field.GetValues().begin(), field.GetValues().end(), 0.0) /
         static_cast<double>(field.GetValues().size());
}

/** The shares of three elements in a needle of an alloy: grains, a plate, and a zone of diffusion. */
std::array<double, 3> DescribeAlloy(const Place& at)
{
  if (std::hypot(at.x(), at.y()) > 0.85 - 0.08 * at.z())
    return {};
  if (std::hypot(at.x() + 0.35, at.y() - 0.3, 0.5 * at.z()) < 0.22 ||
      std::hypot(at.x() - 0.1, at.y() + 0.55, 0.4 * (at.z() - 0.3)) < 0.12 ||
      std::hypot(at.x() + 0.5, at.y() + 0.25, 0.3 * (at.z() + 0.4)) < 0.09)
    return {0.1, 0.3, 0.6};
  if (std::abs(at.x() - 0.35 + 0.3 * at.y() + 0.1 * at.z()) < 0.1 && std::abs(at.y() - 0.1) < 0.55)
    return {0, 1, 0};
  if (std::hypot(at.x() + 0.05, 0.6 * (at.y() + 0.1), 0.4 * at.z()) < 0.14)
    return {0.5, 0, 0.5};
  const double diffused = 0.25 * std::max(0.0, at.y() + 0.3 * at.x());
  return {1 - diffused, diffused, 0};
}

} // namespace

std::vector<StudyImage> SimulateTiltSeries(const Scanner& scanner, const Grid& grid, double sigma, std::uint64_t seed)
{
  struct Channel
  {
    const char* name;
    std::array<double, 3> response; ///< to each element
    double counts;                  ///< on average, in each bin
  };
  constexpr Index count = 36;
  std::vector<double> angles(count);
  std::ranges::generate(angles, [angle = -95.0]() mutable { return angle += 5; });
  const Grid sinograms{{grid.size[0], count, grid.size[2], 1}};
  Random random(seed);
  std::vector<StudyImage> study;
  for (const Channel& channel :
       {Channel{"haadf", {1, 1.4, 4}, 20000}, {"al", {1, 0, 0}, 10}, {"si", {0, 1, 0}, 1}, {"yb", {0, 0, 1}, 0.3}})
  {
    const auto shape = [&](const Place& place)
    { return std::inner_product(channel.response.begin(), channel.response.end(), DescribeAlloy(place).begin(), 0.0); };
    Field sums = Project(scanner, SampleShape(Refine(grid), shape), sinograms, angles);
    Field truth = SampleShape(grid, shape);
    const double dose = channel.counts / (sigma > 0 ? sigma * sigma : 1) / GetMean(sums);
    Multiply(sums, dose);
    Multiply(truth, dose);
    if (sigma > 0)
      DrawCounts(sums, random);
    Field projections({{grid.size[0], grid.size[2], count, 1}, {grid.spacing[0], grid.spacing[2], 1, 1}});
    ForEachRow(sinograms.size,
               [&](const Coordinates& at) {
                 CopyBox(sums, {at, {grid.size[0], 1, 1, 1}}, projections, {0, at[2], at[1]});
               });
    study.push_back({channel.name, projections, {}, false, angles});
    study.push_back({std::string("truth_") + channel.name, truth});
  }
  return study;
}

std::vector<StudyImage> SimulateMRPET(const Scanner& scanner, const Grid& grid, double sigma, std::uint64_t seed)
{
  constexpr double resolution = 4.5; // millimetres
  const auto isIn = [](const Place& at, double x, double y)
  { return std::hypot(at.x() - x, at.y() - y, 0.3 * at.z()) < 0.085; };
  const auto isPETLesion = [&](const Place& at) { return isIn(at, -0.27, 0.4); };
  const auto isMRLesion = [&](const Place& at) { return isIn(at, -0.27, -0.38); };
  const auto getSlab = [](const Place& at) { return Place{at.x(), at.y(), 0.3 * at.z()}; };
  const auto anatomy = [&](const Place& at) { return isMRLesion(at) ? 235 : HeadPhantom(getSlab(at)); };
  const auto uptake = [&](const Place& at)
  {
    const HeadTissue tissue = DescribeHead(getSlab(at));
    return isPETLesion(at) ? 4 : tissue.uptake;
  };

  if (std::abs(grid.spacing[0] / grid.spacing[1] - 1) > 1e-3)
    throw UsageError("mr-pet needs voxels that are square within a slice");
  const Index bins = std::max(grid.size[0], grid.size[1]);
  const Grid sinograms{{bins, bins * 3 / 4, grid.size[2], 1}, {grid.spacing[0], 1, grid.spacing[2], 1}};
  Field attenuation = Project(
      scanner, SampleShape(Refine(grid), [&](const Place& at) { return DescribeHead(getSlab(at)).isAir ? 0 : 0.0096; }),
      sinograms, {});
  const Field fine = SampleShape(Refine(grid), uptake);
  Field counts = Project(scanner, BlurByGaussian(fine, resolution), sinograms, {});
  Field normalization(sinograms);
  Random random(seed);
  for (Index i = 0; i < sinograms.GetNumberOfVoxels(); ++i)
  {
    const float survival = std::exp(-attenuation.GetComponent(0)[i] * static_cast<float>(grid.spacing[0]));
    attenuation.GetComponent(0)[i] = survival;
    normalization.GetComponent(0)[i] = static_cast<float>(0.8 + 0.4 * random.NextUniform());
    counts.GetComponent(0)[i] *= survival * normalization.GetComponent(0)[i];
  }
  const double trues = 40 / (sigma > 0 ? sigma * sigma : 1);
  Field activity = SampleShape(grid, uptake);
  Multiply(activity, trues / GetMean(counts));
  Multiply(counts, trues / GetMean(counts));
  Field randoms(sinograms);
  Field scatter(sinograms);
  for (Index i = 0; i < sinograms.GetNumberOfVoxels(); ++i)
  {
    const double offset = static_cast<double>(2 * (i % bins) + 1 - bins) / static_cast<double>(bins);
    randoms.GetComponent(0)[i] = static_cast<float>(0.2 * trues);
    scatter.GetComponent(0)[i] = static_cast<float>(0.5 * trues * std::exp(-2.5 * offset * offset));
    counts.GetComponent(0)[i] += randoms.GetComponent(0)[i] + scatter.GetComponent(0)[i];
  }
  if (sigma > 0)
    DrawCounts(counts, random);

  const Field mr = SampleShape(grid, anatomy);
  std::vector<StudyImage> study = AcquireKSpace(scanner, mr, 3, 3 * sigma, random);
  const Field lesions =
      SampleShape(grid, [&](const Place& at) { return isPETLesion(at)  ? 1
                                                      : isMRLesion(at) ? -1
                                                                       : 0; });
  study.insert(study.end(), {{"counts", counts},
                             {"attenuation", attenuation},
                             {"normalization", normalization},
                             {"randoms", randoms},
                             {"scatter", scatter},
                             {"truth_pet", activity},
                             {"truth_mr", mr},
                             {"lesions", lesions}});
  return study;
}

} // namespace hotv::detail
