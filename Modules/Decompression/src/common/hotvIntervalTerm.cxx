#include "hotvIntervalTerm.h"

#include "detail/hotvThreads.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

constexpr Index Grain = 1 << 15;

/** Chroma counts less in the regulariser, so that its edges follow those of luma. */
constexpr float ChromaGain = 0.4F;

/** The two samples around the centre of a pixel, and the share of the second. */
std::tuple<Index, Index, float> Locate(Index pixel, Index cell, Index samples)
{
  const float place = std::max(0.0F, (static_cast<float>(pixel) + 0.5F) / static_cast<float>(cell) - 0.5F);
  const auto first = static_cast<Index>(place);
  return {first, std::min(first + 1, samples - 1), place - static_cast<float>(first)};
}

/** Calls `visit(pixel, sample)` along a row. The usual cell has a loop that is vectorised. */
template <typename Visit>
void ForCells(Index width, Index cell, Visit visit)
{
  const Index pairs = cell == 2 ? width / 2 : 0;
#pragma omp simd
  for (Index x = 0; x < pairs; ++x)
  {
    visit(2 * x, x);
    visit(2 * x + 1, x);
  }
  for (Index k = 0; k < cell; ++k)
    for (Index x = pairs, end = DivideUp(width - k, cell); x < end; ++x)
      visit(x * cell + k, x);
}

} // namespace

void IntervalTerm::Survey::Add(const Survey& other)
{
  sum += other.sum;
  count += other.count;
  if (other.narrowest > 0 && (narrowest == 0 || other.narrowest < narrowest))
    narrowest = other.narrowest;
}

IntervalTerm::IntervalTerm(std::vector<CodedPlane> planes, const Grid& grid, const Colors& colors, bool pulls,
                           int threads)
    : m_Grid(grid), m_Pulls(pulls), m_Threads(threads)
{
  m_Planes.reserve(planes.size());
  for (std::size_t c = 0; c < planes.size(); ++c)
  {
    Plane& plane = m_Planes.emplace_back(Plane{std::move(planes[c])});
    const auto getWeight = [&](std::size_t p)
    { return std::hypot(colors.matrix[0][p], colors.matrix[1][p], colors.matrix[2][p]); };
    plane.isChroma = colors.hasDifferences && (c == 1 || c == 2);
    if (plane.isChroma)
      plane.gain = (pulls ? ChromaGain : 1) * getWeight(c) / getWeight(0);
    plane.rates.resize(plane.samples.size());
    plane.transform->GetEnergies(plane.rates);
    const float scale = plane.gain * plane.gain * plane.GetArea();
    for (float& energy : plane.rates)
      energy = std::sqrt(scale * energy);
  }
}

IntervalTerm::Survey IntervalTerm::TakeSurvey() const
{
  Survey survey;
  for (const Plane& plane : m_Planes)
    for (std::size_t i = 0; i < plane.rates.size(); ++i)
      if (const float width = (plane.upper[i] - plane.lower[i]) * plane.rates[i]; width > 0)
        survey.Add({plane.details[i] != 0 ? width : 0, plane.details[i], width});
  return survey;
}

void IntervalTerm::Prepare(double step, double typicalWidth, const Leeway& leeway, double firstWeight)
{
  m_Step = static_cast<float>(step);
  const auto typical = static_cast<float>(typicalWidth);
  for (Plane& plane : m_Planes)
  {
    const float own = m_Step / (plane.transform->GetOverlap() + (plane.prediction ? ResidualTerm::Load : 0));
    plane.changes.resize(plane.rates.size());
    plane.keeps = plane.offsets = plane.changes;
    for (std::size_t i = 0; i < plane.rates.size(); ++i)
    {
      if (plane.details[i] != 0)
        plane.changes[i] = (plane.lower[i] + plane.upper[i]) / 2;
      const float norm = plane.rates[i];
      const float ofResidual = plane.prediction && plane.residualLeeways[i] > 0 ? plane.residualLeeways[i] : 1;
      const float scale = std::min((plane.upper[i] - plane.lower[i]) * norm, leeway.widest * typical) *
                          (plane.details[i] == 0 ? leeway.ofZeros : 1) * ofResidual *
                          (plane.isChroma ? leeway.ofChroma : 1);
      plane.keeps[i] = m_Pulls ? scale / (scale + own) : 1;
      plane.rates[i] = plane.keeps[i] * own * plane.gain * plane.GetArea() / (norm * norm);
      plane.offsets[i] = (1 - plane.keeps[i]) * plane.changes[i];
    }
    m_Means = plane.changes;
    plane.transform->Synthesize(m_Means, m_Threads);
    std::ranges::transform(plane.samples, m_Means, plane.samples.begin(), std::plus<>());
    if (!plane.prediction)
      continue;
    plane.residuals.emplace(plane, m_Means, plane.gain * std::sqrt(plane.GetArea()), m_Step,
                            m_Pulls ? static_cast<float>(firstWeight) : 0, plane.isChroma ? leeway.ofChroma : 1);
    // The pure model bounds a predicted block by the decoding operator alone.
    for (std::size_t i = 0; i < plane.lower.size() && !m_Pulls; ++i)
      if (plane.residualLeeways[i] > 0)
        plane.lower[i] = -(plane.upper[i] = std::numeric_limits<float>::max());
  }
}

template <typename Visit>
void IntervalTerm::ForRows(const Plane& plane, Visit visit) const
{
  ParallelForRanges(plane.height * m_Grid.size[3], 1 + Grain / m_Grid.size[0], m_Threads,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                      {
                        const Index y = row % plane.height * plane.cell[1];
                        visit(row, row / plane.height * m_Grid.size[1] + y,
                              std::min(plane.cell[1], m_Grid.size[1] - y));
                      }
                    });
}

void IntervalTerm::Average(const Plane& plane, const float* pixels, std::span<float> means) const
{
  const Index width = m_Grid.size[0];
  const Index cell = plane.cell[0];
  ForRows(plane,
          [&](Index row, Index first, Index rows)
          {
            float* mean = &means[row * plane.width];
            std::fill_n(mean, plane.width, 0.0F);
            const float share = 1 / static_cast<float>(rows * cell);
            for (Index y = first; y < first + rows; ++y)
              ForCells(width, cell, [=](Index x, Index n) { mean[n] += share * pixels[y * width + x]; });
            mean[plane.width - 1] *= static_cast<float>(cell) / static_cast<float>(width - (plane.width - 1) * cell);
          });
}

void IntervalTerm::Spread(const Plane& plane, std::span<const float> samples, float factor, float* pixels) const
{
  const Index width = m_Grid.size[0];
  const Index cell = plane.cell[0];
  ForRows(plane,
          [&](Index row, Index first, Index rows)
          {
            const float* sample = &samples[row * plane.width];
            for (Index y = first; y < first + rows; ++y)
              ForCells(width, cell,
                       [=, own = pixels + y * width](Index x, Index n) { own[x] = factor * own[x] + sample[n]; });
          });
}

Field IntervalTerm::GetStart() const
{
  Field image(m_Grid, static_cast<int>(m_Planes.size()));
  const Index width = m_Grid.size[0];
  for (int c = 0; c < image.GetNumberOfComponents(); ++c)
  {
    const Plane& plane = m_Planes[c];
    float* pixels = image.GetComponent(c);
    std::vector<float> lack(plane.samples.size());
    if (plane.cell != CodedPlane::Cell{1, 1})
    {
      std::vector<std::tuple<Index, Index, float>> columns(width);
      for (Index x = 0; x < width; ++x)
        columns[x] = Locate(x, plane.cell[0], plane.width);
      for (Index row = 0; row < m_Grid.GetNumberOfRows(); ++row)
      {
        const auto [above, below, down] = Locate(row % m_Grid.size[1], plane.cell[1], plane.height);
        const float* frame = &plane.samples[row / m_Grid.size[1] * plane.height * plane.width];
        for (const auto& [y, share] : {std::pair(above, 1 - down), std::pair(below, down)})
          for (Index x = 0; x < width; ++x)
          {
            const auto [left, right, across] = columns[x];
            pixels[row * width + x] +=
                share * ((1 - across) * frame[y * plane.width + left] + across * frame[y * plane.width + right]);
          }
      }
      Average(plane, pixels, lack);
    }
    std::ranges::transform(plane.samples, lack, lack.begin(),
                           [&](float sample, float mean) { return plane.gain * (sample - mean); });
    Spread(plane, lack, plane.gain, pixels);
  }
  return image;
}

void IntervalTerm::Descend(Field& pull, float relaxation)
{
  for (int c = 0; c < pull.GetNumberOfComponents(); ++c)
  {
    Plane& plane = m_Planes[c];
    const bool isSubsampled = plane.cell != CodedPlane::Cell{1, 1};
    const std::span values(isSubsampled ? plane.samples.data() : pull.GetComponent(c), plane.samples.size());
    if (isSubsampled)
    {
      Average(plane, pull.GetComponent(c), values);
      m_Means.assign(values.begin(), values.end());
    }
    if (plane.residuals)
      plane.residuals->AddPull(1 / std::sqrt(plane.GetArea()), values);
    plane.transform->ApplyAdjoint(values, m_Threads);
    ParallelForRanges(std::ssize(values), Grain, m_Threads,
                      [&plane, values, relaxation](Index begin, Index end)
                      {
                        const float gain = plane.gain;
#pragma omp simd
                        for (Index i = begin; i < end; ++i)
                        {
                          const float old = plane.changes[i];
                          const float free = plane.keeps[i] * old - plane.rates[i] * values[i] + plane.offsets[i];
                          const float next = std::min(std::max(free, +plane.lower[i]), +plane.upper[i]);
                          plane.changes[i] = old + relaxation * (next - old);
                          values[i] = gain * (old - next);
                        }
                      });
    plane.transform->Synthesize(values, m_Threads);
    if (plane.residuals)
      plane.residuals->Ascend(1 / plane.gain, values, relaxation);
    if (isSubsampled)
    {
      std::ranges::transform(values, m_Means, values.begin(),
                             [step = m_Step](float value, float mean) { return value - step * mean; });
      Spread(plane, values, m_Step, pull.GetComponent(c));
    }
  }
}

void IntervalTerm::RemoveGains(Field& image) const
{
  for (int c = 0; c < image.GetNumberOfComponents(); ++c)
    for (float& value : std::span(image.GetComponent(c), m_Grid.GetNumberOfVoxels()))
      value /= m_Planes[c].gain;
}

} // namespace hotv::detail
