// The automatic choices: the centre, each channel's noise and brightness, and from those the weights.

#include "hotvReconstructTomography.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvGaussianBlur.h"
#include "detail/hotvStatistics.h"
#include "hotvClassicalMethods.h"
#include "hotvError.h"
#include "hotvTGVRegularizer.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

/** No model of the rays is better than this share of their sums, however little noise they have. */
constexpr double LeastMisfit = 0.003;

void Append(Field& sample, const Field& slab, Index slices, Index first)
{
  if (first == 0 && slab.GetNumberOfComponents() > 0)
  {
    Grid grid = slab.GetGrid();
    grid.size[2] = slices;
    sample = Field(grid, slab.GetNumberOfComponents());
  }
  CopyBox(slab, {{}, slab.GetGrid().size}, sample, {0, 0, first});
}

/** All slices if they are few, and else four slabs from all over. */
Sinograms ReadSample(const Grid& grid, const TomographyPlan::Reader& read, NoiseType noise)
{
  constexpr Index slabs = 4;
  const Index depth = std::clamp<Index>((Index{1} << 19) / (grid.size[0] * grid.size[1]), 1, 16);
  const bool isWhole = grid.size[2] <= slabs * depth;
  Sinograms sample;
  for (Index n = 0; n < (isWhole ? 1 : slabs); ++n)
  {
    Box box{{}, grid.size};
    if (!isWhole)
      box = {{0, 0, grid.size[2] * (2 * n + 1) / (2 * slabs) - depth / 2}, {grid.size[0], grid.size[1], depth, 1}};
    Sinograms slab = read(box);
    slab.Validate(noise);
    if (isWhole)
      return slab;
    for (const auto member : {&Sinograms::values, &Sinograms::factors, &Sinograms::background})
      Append(sample.*member, slab.*member, slabs * depth, n * depth);
  }
  return sample;
}

Field GetChannel(const Field& field, int channel)
{
  Field own(field.GetGrid());
  std::copy(field.GetComponent(channel), field.GetComponent(channel + 1), own.GetComponent(0));
  return own;
}

/** What a usual ray through one channel's object is like. */
struct Rays
{
  double level = 0;      ///< of the noise, as a plan states it
  double sum = 0;        ///< of the object along it
  double noise = 0;      ///< of that sum
  double curvature = 1;  ///< of the data term in that sum
  double brightness = 0; ///< the sum over the length within the object
  double variance = 0;   ///< see TomographyPlan::Channel
};

Rays MeasureRays(const Sinograms& sample, const Field& integrals, int channel, const ModelOptions& options)
{
  const MaskedField values{GetChannel(sample.values, channel), {}};
  const Grid& grid = values.values.GetGrid();
  ModelOptions own;
  own.noise = options.noise;
  own.noiseLevel = channel == 0 ? options.noiseLevel : std::nullopt;
  own.solver.threads = options.solver.threads;
  ModelPlan noise(own, NoiseType::Poisson);
  // Neighbouring angles may be far apart, so they serve only where there are too few slices.
  noise.MeasureNoise(ImageSample({grid.size}, [&](const Box& box) { return Crop(values, box); },
                                 {false, grid.size[2] >= 8, grid.size[2] < 8, false}));

  // Each ray counts by its sum, as its neighbours tell it: its own noise would bias a square.
  const float* sums = integrals.GetComponent(channel);
  const bool hasFactors = sample.factors.GetNumberOfComponents() > 0;
  std::array<double, 4> totals{};
  for (Index i = 1; i < grid.GetNumberOfVoxels(); ++i)
  {
    const double factor = hasFactors ? sample.factors.GetComponent(0)[i] : 1;
    const double weight = sums[i - 1];
    totals = {totals[0] + weight, totals[1] + weight * sums[i], totals[2] + weight * factor,
              totals[3] + weight * values.values.GetComponent(0)[i]};
  }
  if (!(totals[0] > 0))
    return {};
  const bool isPoisson = options.noise == NoiseType::Poisson;
  const double mass = totals[0] / static_cast<double>(grid.GetNumberOfRows());
  const double factor = totals[2] > 0 ? totals[2] / totals[0] : 1;
  Rays rays{noise.data.level, std::max(totals[1] / totals[0], mass / static_cast<double>(grid.size[0]))};
  const double mean = std::max(totals[3] / totals[0], factor * rays.sum);
  rays.noise =
      std::hypot((isPoisson ? std::sqrt(noise.poissonGain * mean) : rays.level) / factor, LeastMisfit * rays.sum);
  rays.curvature = factor * factor / (isPoisson ? mean : 1);
  rays.brightness = rays.sum / std::max(1.0, mass / rays.sum);
  rays.variance = isPoisson ? noise.poissonGain : rays.level * rays.level;
  return rays;
}

/** The first weight for a channel by itself. The pull of the noise on a voxel sets its scale. The factor was fitted for
 * the least error on phantoms, photographs and brain slices, with 24 to 120 angles and 1 to 100,000 counts a ray. */
double ChooseFirstWeight(const Rays& rays, const Grid& sinograms)
{
  const double root = std::sqrt(static_cast<double>(sinograms.size[1]));
  const double pull = root * rays.curvature * rays.noise;
  const double relativeNoise = rays.noise / (root * rays.brightness);
  return pull * (sinograms.size[2] >= 4 ? 0.75 * std::pow(relativeNoise, 0.22) : 1.2 * std::pow(relativeNoise, 0.35));
}

/** How much each projection counts, by its second differences beside those of the usual one. Such errors repeat from
 * slice to slice, so they count by more than their variance. */
std::vector<double> JudgeProjections(const Field& integrals, int channel, const Rays& rays)
{
  const Grid& grid = integrals.GetGrid();
  std::vector<float> roughness(grid.size[1]);
  for (Index angle = 0; angle < grid.size[1]; ++angle)
  {
    std::vector<float> bends;
    for (Index z = 0; z < grid.size[2]; z += grid.size[2] / 8 + 1)
    {
      const float* sums = integrals.GetComponent(channel) + grid.ToOffset({0, angle, z});
      for (Index x = 1; x + 1 < grid.size[0]; ++x)
        if (sums[x - 1] + sums[x] + sums[x + 1] > rays.sum)
          bends.push_back(std::abs(sums[x - 1] - 2 * sums[x] + sums[x + 1]));
    }
    // Less what chance could add to a median of so few.
    roughness[angle] = SelectQuantile(bends, 0.5) / (1 + 3 / std::sqrt(static_cast<float>(bends.size() + 1)));
  }
  // The median second difference of white noise is 1.65 times its level.
  const double allowed = 1.5 * std::max<double>(GetQuantile(roughness, 0.5), 1.65 * rays.noise);
  std::vector<double> trust(roughness.size());
  std::ranges::transform(roughness, trust.begin(),
                         [&](double own) { return std::pow(allowed / std::max(own, allowed), 4); });
  return trust;
}

ChannelCoupling GetCoupling(const Regularizer& regularizer)
{
  const auto* stencil = dynamic_cast<const StencilRegularizer*>(&regularizer);
  return stencil != nullptr ? stencil->GetCoupling() : ChannelCoupling::Frobenius;
}

/** The weight falls with what a blur leaves of the power of white noise across the bins. Across the slices it falls far
 * less, by a fitted root. */
double GetBlurGain(double width, const Grid& volume)
{
  const auto getPower = [&](int axis)
  {
    const Index radius =
        volume.size[axis] > 1 ? std::min(GetGaussianRadius(width, volume.spacing[axis]), volume.size[axis]) : 0;
    Field point(Grid{{2 * radius + 1, 1, 1, 1}, {volume.spacing[axis], 1, 1, 1}});
    point.GetValues()[radius] = 1;
    point = BlurByGaussian(std::move(point), width, 1);
    return Dot(point, point);
  };
  return getPower(0) * std::pow(getPower(2), 0.25);
}

} // namespace

TomographyPlan::TomographyPlan(const Grid& grid, const Reader& read, const ParallelBeam& given,
                               const TomographyOptions& settings)
    : ModelPlan(settings, NoiseType::Poisson), beam(given.Complete(grid)), volume(beam.GetVolume(grid)),
      method(settings.method), baselineIterations(settings.baselineIterations), psfWidth(settings.psfWidth)
{
  if (data.noise != NoiseType::Poisson && data.noise != NoiseType::Gaussian)
    throw Error("the noise of sinograms is Poisson or Gaussian");
  if (method == TomographyMethod::MLEM && data.noise != NoiseType::Poisson)
    throw Error("MLEM is for Poisson noise");
  if (!(psfWidth >= 0 && std::isfinite(psfWidth)) || baselineIterations < 0)
    throw Error("the width of the PSF and the iterations must be zero or more");
  if (baselineIterations == 0 && method != TomographyMethod::FBP)
    baselineIterations = method == TomographyMethod::MLEM ? 30 : 100;
  beam.size = {volume.size[0], volume.size[1]};
  data.bounds.lower = std::max(data.bounds.lower, 0.0);

  const Sinograms sample = ReadSample(grid, read, data.noise);
  const int count = sample.values.GetNumberOfComponents();
  if (!settings.regularizer && count > 1)
    regularizer = std::make_shared<TGVRegularizer>(2, ChannelCoupling::Nuclear);
  if (!regularizer->GetComponentScales(count).empty() ||
      (count > 1 && (data.bounds.lower > 0 || std::isfinite(data.bounds.upper))))
    throw Error("channels are no tensors, and take no bounds but zero");
  const Field integrals = GetLineIntegrals(sample);
  std::vector<Rays> rays(count);
  for (int c = 0; c < count; ++c)
    rays[c] = MeasureRays(sample, integrals, c, options);

  // A channel that shows nothing takes after the clearest one.
  const auto clearest =
      std::ranges::max_element(rays, {}, [](const Rays& own) { return own.sum > 0 ? own.sum / own.noise : 0; });
  if (!beam.center)
    beam.center = FindCenterOfRotation(GetChannel(integrals, static_cast<int>(clearest - rays.begin())), beam.angles);
  isCenterAssumed = !beam.center;
  beam.center = beam.center.value_or(static_cast<double>(grid.size[0] - 1) / 2);
  std::ranges::replace_if(
      rays, [](const Rays& own) { return own.sum == 0; }, clearest->sum > 0 ? Rays(*clearest) : Rays{0, 1, 1, 1, 1});

  // Under the nuclear norm a clear channel leads: a noisy one enters with as little as a third of its contrast.
  const auto getModesty = [best = clearest->noise / clearest->sum,
                           most = GetCoupling(*regularizer) == ChannelCoupling::Nuclear ? 3.0 : 1.0](const Rays& own)
  { return std::clamp(own.noise / own.sum / best, 1.0, most); };
  const double first = ChooseFirstWeight(rays[0], grid);
  for (const Rays& own : rays)
  {
    const double scale = own.brightness / rays[0].brightness * getModesty(own) / getModesty(rays[0]);
    const double weight = first / (ChooseFirstWeight(own, grid) * scale);
    channels.push_back({scale, weight, weight * scale * scale * own.curvature,
                        options.weights.empty() ? JudgeProjections(integrals, static_cast<int>(channels.size()), own)
                                                : std::vector(grid.size[1], 1.0),
                        own.variance});
  }
  brightness = rays[0].brightness;
  data.level = rays[0].level;
  unit = brightness / 4;
  Complete({});
  m_FirstWeight = first * GetBlurGain(psfWidth, volume);
  WeighFor(count);
}

void TomographyPlan::WeighFor(int count)
{
  // Coupled channels share one ball, which their noise fills together. They also gain more from sharp edges.
  const ChannelCoupling coupling = GetCoupling(*regularizer);
  const double growth = coupling == ChannelCoupling::Separate ? 0 : coupling == ChannelCoupling::Nuclear ? 0.25 : 0.4;
  const WeightScheme scheme = regularizer->GetWeightScheme();
  for (std::size_t i = 0; i < weights.size() && options.weights.empty(); ++i)
    weights[i] = options.strength * m_FirstWeight * std::pow(count, growth) *
                 std::pow(count > 1 ? 2 : 1.1, scheme.roles[i].order - 1);
}

Summary TomographyPlan::DescribeChoices() const
{
  Summary summary = MakeSummary();
  summary.parameters["center"] = {*beam.center};
  if (isCenterAssumed)
    summary.parameters["center_is_assumed"] = {1};
  if (method != TomographyMethod::Regularized)
    summary.weights.clear();
  else if (channels.size() > 1)
    for (const Channel& channel : channels)
    {
      summary.parameters["channel_scales"].push_back(channel.scale);
      summary.parameters["channel_weights"].push_back(channel.weight);
    }
  return summary;
}

std::pair<std::string, std::string> TomographyPlan::DescribeMethod() const
{
  if (method == TomographyMethod::Regularized)
    return Describe("reconstructed", "tomography");
  if (method == TomographyMethod::FBP)
    return {"FBP", "filtered back-projection"};
  const std::string name = method == TomographyMethod::SIRT ? "SIRT" : "MLEM";
  return {name, name + ", " + std::to_string(baselineIterations) + " iterations"};
}

} // namespace hotv::detail
