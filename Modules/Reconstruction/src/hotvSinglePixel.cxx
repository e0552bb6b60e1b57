#include "hotvSinglePixel.h"

#include "detail/hotvMinimizer.h"
#include "detail/hotvThreads.h"
#include "hotvError.h"
#include "hotvReconstruct.h"

#include <cmath>
#include <numeric>

namespace hotv
{
namespace
{

using namespace detail;

float Multiply(const float* a, const float* b, Index length)
{
  double total = 0;
  for (Index first = 0; first < length; first += 512)
  {
    float sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (Index i = first; i < std::min(length, first + 512); ++i)
      sum += a[i] * b[i];
    total += sum;
  }
  return static_cast<float>(total);
}

/** A dense matrix with one row for each pattern. */
class Patterns final : public LinearOperator
{
public:
  Patterns(Field rows, const Grid& image, int components, int threads)
      : m_Rows(std::move(rows)), m_Image(image), m_Pixels(image.GetNumberOfVoxels()),
        m_Count(m_Rows.GetGrid().GetNumberOfVoxels() / m_Pixels), m_Components(components), m_Threads(threads)
  {
  }

  float* GetRow(Index m) { return m_Rows.GetComponent(0) + m * m_Pixels; }
  const float* GetRow(Index m) const { return m_Rows.GetComponent(0) + m * m_Pixels; }

  Field MakeDomain() const override { return Field(m_Image, m_Components); }
  Field MakeRange() const override { return Field({{m_Count, 1, 1, 1}}, m_Components); }

  void Forward(const Field& image, Field& measurements) const override
  {
    ParallelForRanges(m_Count, Work / m_Pixels + 1, m_Threads,
                      [&](Index begin, Index end)
                      {
                        for (Index m = begin; m < end; ++m)
                          for (int c = 0; c < image.GetNumberOfComponents(); ++c)
                            measurements.GetComponent(c)[m] = Multiply(GetRow(m), image.GetComponent(c), m_Pixels);
                      });
  }

  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    ParallelForRanges(m_Pixels, std::max<Index>(1024, Work / m_Count), m_Threads,
                      [&](Index begin, Index end)
                      {
                        for (Index m = 0; m < m_Count; ++m)
                          for (int c = 0; c < image.GetNumberOfComponents(); ++c)
                          {
                            const float value = measurements.GetComponent(c)[m];
                            const float* __restrict row = GetRow(m);
                            float* __restrict out = image.GetComponent(c);
                            for (Index i = begin; i < end; ++i)
                              out[i] += value * row[i];
                          }
                      });
  }

private:
  static constexpr Index Work = 1 << 17; ///< products that are worth a task

  Field m_Rows;
  Grid m_Image;
  Index m_Pixels;
  Index m_Count;
  int m_Components;
  int m_Threads;
};

/** Patterns of zeros and ones all measure the image's mean, far more strongly than anything else, and that one singular
 * value would set the solver's steps. This reflects the measurements so that the first holds it alone, and scales that
 * one down. Its weight grows to match, so for Gaussian noise and for exact data the minimiser stays the same. */
void TameMean(Patterns& patterns, MaskedField& measurements)
{
  const Grid image = patterns.MakeDomain().GetGrid();
  const Index pixels = image.GetNumberOfVoxels();
  Field flat(image);
  std::ranges::fill(flat.GetValues(), 1.0F);
  Field normal(measurements.values.GetGrid());
  patterns.Forward(flat, normal);
  const std::span<float> mirror = normal.GetValues();
  const double length = std::sqrt(Dot(normal, normal));
  if (length == 0 || mirror.size() < 2)
    return;
  mirror[0] += static_cast<float>(std::copysign(length, mirror[0]));
  const double factor = 2 / Dot(normal, normal);

  Field along(image);
  patterns.AddAdjoint(normal, along);
  double others = 0;
  for (Index m = 0; m < std::ssize(mirror); ++m)
  {
    const auto share = static_cast<float>(factor * mirror[m]);
    for (Index i = 0; i < pixels; ++i)
      patterns.GetRow(m)[i] -= share * along.GetComponent(0)[i];
    others += m > 0 ? Multiply(patterns.GetRow(m), patterns.GetRow(m), pixels) : 0;
  }
  const double typical = others / static_cast<double>(mirror.size() - 1);
  const double ratio = typical / Multiply(patterns.GetRow(0), patterns.GetRow(0), pixels);
  const auto scale = static_cast<float>(std::sqrt(std::clamp(ratio, 1e-12, 1.0)));
  for (float& value : std::span(patterns.GetRow(0), pixels))
    value *= scale;

  for (int c = 0; c < measurements.values.GetNumberOfComponents(); ++c)
  {
    float* values = measurements.values.GetComponent(c);
    const double share = factor * std::inner_product(mirror.begin(), mirror.end(), values, 0.0, std::plus<>(),
                                                     std::multiplies<double>());
    for (Index m = 0; m < std::ssize(mirror); ++m)
      values[m] = static_cast<float>(values[m] - share * mirror[m]);
    values[0] *= scale;
  }
  measurements.weights.GetComponent(0)[0] /= scale * scale;
}

} // namespace

Grid detail::GetPatternGrid(Grid patterns, Index measurements)
{
  patterns.Validate();
  if (patterns.GetNumberOfVoxels() > MostPatternValues)
    throw Error("the patterns have " + std::to_string(patterns.GetNumberOfVoxels()) + " values, and the limit is 2^30");
  int last = MaximumAxes - 1;
  while (last > 0 && patterns.size[last] == 1)
    --last;
  if (patterns.size[last] != measurements)
    throw Error("there are " + std::to_string(measurements) + " measurements, but " +
                std::to_string(patterns.size[last]) + " patterns");
  patterns.size[last] = 1;
  patterns.spacing[last] = 1;
  return patterns;
}

ModelResult ReconstructSinglePixel(const MaskedField& measurements, const Field& patterns, const ModelOptions& options)
{
  measurements.Validate();
  const Index count = measurements.values.GetGrid().GetNumberOfVoxels();
  const Grid image = GetPatternGrid(patterns.GetGrid(), count);
  if (patterns.GetNumberOfComponents() != 1 ||
      !std::ranges::all_of(patterns.GetValues(), [](float value) { return std::isfinite(value); }))
    throw Error("the patterns must be grey, and finite");
  ModelOptions settings = options;
  settings.noise = options.noise.value_or(NoiseType::None);

  const int components = measurements.values.GetNumberOfComponents();
  const Grid line{{count, 1, 1, 1}};
  MaskedField data{Field(line, components), measurements.mask, measurements.HasWeights() ? Field(line) : Field()};
  std::ranges::copy(measurements.values.GetValues(), data.values.GetComponent(0));
  std::ranges::copy(measurements.weights.GetValues(), data.weights.GetValues().begin());
  LeaveOutOfData(data);

  Patterns forward(patterns, image, components, options.solver.threads);
  const std::span<float> weights = data.weights.GetValues();
  const float usual = std::ranges::max(weights);
  const bool isEven = usual > 0 && std::ranges::count(weights, usual) + std::ranges::count(weights, 0.0F) == count;
  if (isEven && (settings.noise == NoiseType::None || settings.noise == NoiseType::Gaussian))
  {
    // A lost measurement is as good as a dark pattern that gave zero.
    for (Index m = 0; m < count; ++m)
      if (std::exchange(weights[m], usual) == 0)
        std::fill_n(forward.GetRow(m), image.GetNumberOfVoxels(), 0.0F);
    TameMean(forward, data);
  }
  return Reconstruct(data, forward, settings);
}

} // namespace hotv
