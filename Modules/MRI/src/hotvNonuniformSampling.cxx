#include "detail/hotvFourierTransform.h"
#include "hotvSampling.h"

#include <numbers>

// Interpolation from a finer grid, with the kernel exp(beta (sqrt(1 - z^2) - 1)) of Barnett, Magland and af Klinteberg
// (2019). That grid has even lengths, so that alternating signs centre it in both domains.

namespace hotv::detail
{
namespace
{

using std::numbers::pi;

constexpr double Oversampling = 1.25;
constexpr double HalfWidth = Footprint::Width / 2.0;
constexpr double Beta = 0.97 * pi * (1 - 0.5 / Oversampling) * Footprint::Width;

double Kernel(double distance)
{
  return std::exp(Beta * (std::sqrt(std::max(0.0, 1 - std::pow(distance / HalfWidth, 2))) - 1));
}

/** At so many cycles a grid point. */
double TransformKernel(double frequency)
{
  constexpr int steps = 200;
  double sum = 0;
  for (int n = 0; n < steps; ++n)
    sum += Kernel((n + 0.5) * HalfWidth / steps) * std::cos(2 * pi * frequency * (n + 0.5) * HalfWidth / steps);
  return 2 * sum * HalfWidth / steps;
}

float GetSign(Index exponent)
{
  return exponent % 2 == 0 ? 1 : -1;
}

/** An axis on which all samples lie on the image's own grid, as across a stack of stars, needs no interpolation. */
std::array<bool, 3> FindExactAxes(const Grid& image, const Field& trajectory)
{
  std::array<bool, 3> isExact{};
  for (int a = 1; a < 3; ++a)
    isExact[a] = image.size[a] == 1 ||
                 (image.size[a] % 2 == 0 && std::all_of(trajectory.GetComponent(a), trajectory.GetComponent(a + 1),
                                                        [](float k) { return k == std::round(k); }));
  return isExact;
}

Coordinates GetWorkSize(const Grid& image, const std::array<bool, 3>& isExact)
{
  Coordinates size{image.size[0], image.size[1], image.size[2], 1};
  for (int a = 0; a < 3; ++a)
    if (!isExact[a])
      size[a] = FourierTransform::RoundUp(
          std::max<Index>(16, std::lround(Oversampling * static_cast<double>(size[a]) + 0.49)));
  return size;
}

class NonuniformSampling final : public Sampling
{
public:
  NonuniformSampling(const Grid& image, const Field& trajectory, const Mask& measured, SampleForm form)
      : m_IsExact(FindExactAxes(image, trajectory)), m_Transform(GetWorkSize(image, m_IsExact), 1), m_Measured(measured)
  {
    m_Image = image;
    m_Work = m_Transform.GetGrid();
    m_Gridding = {m_Work.size, {m_IsExact[1] ? 1 : Footprint::Width, m_IsExact[2] ? 1 : Footprint::Width}};
    for (int a = 0; a < 3; ++a)
    {
      const Index length = image.size[a];
      m_Place[a] = m_Work.size[a] / 2 - length / 2;
      for (Index n = -(length / 2); n < length - length / 2; ++n)
      {
        const double shading =
            m_IsExact[a] ? 1 : TransformKernel(static_cast<double>(n) / static_cast<double>(m_Work.size[a]));
        m_Factors[a].push_back(GetSign(n + m_Work.size[a] / 2) / static_cast<float>(shading * std::sqrt(length)));
      }
    }
    const Index perFrame = std::ssize(measured) / image.size[3];
    for (Index i = 0; i < std::ssize(measured); ++i)
    {
      if (measured[i] != 0)
        m_Footprints.push_back(Locate(trajectory, i % trajectory.GetGrid().GetNumberOfVoxels()));
      if ((i + 1) % perFrame == 0)
        m_Firsts.push_back(std::ssize(m_Footprints));
    }
    if (form == SampleForm::Fast)
      CompensateDensity();
  }

  Field Gather(const Field& samples) const override
  {
    Field values(Grid{{GetCount(), 1, 1, 1}}, samples.GetNumberOfComponents());
    for (int c = 0; c < samples.GetNumberOfComponents(); ++c)
      for (Index i = 0, next = 0; i < std::ssize(m_Measured); ++i)
        if (m_Measured[i] != 0)
        {
          values.GetComponent(c)[next] =
              samples.GetComponent(c)[i] * (m_SquaredWeights.empty() ? 1 : std::sqrt(m_SquaredWeights[next]));
          ++next;
        }
    return values;
  }

  void Forward(Index frame, Field& work, Target values) const override
  {
    m_Transform.Forward(work.GetComponent(0), work.GetComponent(1));
    Interpolate(m_Gridding, GetFootprints(frame), GetCoil(work), values);
  }

  void Adjoint(Index frame, Source values, Field& work) const override
  {
    std::ranges::fill(work.GetValues(), 0.0F);
    Spread(m_Gridding, GetFootprints(frame), values, GetCoil(work));
    m_Transform.Inverse(work.GetComponent(0), work.GetComponent(1));
  }

private:
  std::span<const Footprint> GetFootprints(Index frame) const
  {
    return std::span(m_Footprints).subspan(GetFirst(frame), GetFirst(frame + 1) - GetFirst(frame));
  }

  Footprint Locate(const Field& trajectory, Index sample) const
  {
    Footprint footprint{};
    for (int a = 0; a < 3; ++a)
    {
      const Index length = m_Work.size[a];
      const double position = length == 1 ? 0
                                          : trajectory.GetComponent(a)[sample] * static_cast<double>(length) /
                                                static_cast<double>(m_Image.size[a]);
      const auto first = static_cast<Index>(m_IsExact[a] ? std::round(position) : std::ceil(position - HalfWidth));
      footprint.start[a] = static_cast<std::int32_t>((first + length / 2 + 2 * length) % length);
      float* weights = a == 0 ? footprint.alongX.data() : footprint.across[a - 1].data();
      for (Index n = 0; n < (m_IsExact[a] ? 1 : Footprint::Width); ++n)
        weights[n] = GetSign(first + n) * static_cast<float>(Kernel(position - static_cast<double>(first + n)));
    }
    return footprint;
  }

  /** By the iteration of Pipe and Menon (1999), scaled so that samples on the image's own grid have the weight one. */
  void CompensateDensity()
  {
    std::vector<Footprint> positive = m_Footprints;
    for (Footprint& footprint : positive)
      for (const std::span<float> weights : {std::span<float>(footprint.alongX), std::span<float>(footprint.across[0]),
                                             std::span<float>(footprint.across[1])})
        std::ranges::transform(weights, weights.begin(), [](float weight) { return std::abs(weight); });
    double even = 1;
    for (int a = 0; a < 3; ++a)
      if (!m_IsExact[a])
        even *= std::pow(TransformKernel(0), 2) * static_cast<double>(m_Image.size[a]) /
                static_cast<double>(m_Work.size[a]);

    m_SquaredWeights.assign(GetCount(), 1);
    Field work(m_Work, 2);
    Field density(Grid{{GetCount(), 1, 1, 1}}, 2);
    for (Index frame = 0; frame < m_Image.size[3]; ++frame)
      for (int round = 0; round < 4; ++round)
      {
        const Index first = GetFirst(frame);
        const auto own = std::span(positive).subspan(first, GetFirst(frame + 1) - first);
        std::ranges::fill(work.GetValues(), 0.0F);
        Spread(m_Gridding, own, {m_SquaredWeights.data() + first, m_SquaredWeights.data() + first}, GetCoil(work));
        Interpolate(m_Gridding, own, GetCoil(work), GetCoil(density) + first);
        for (Index i = first; i < first + std::ssize(own); ++i)
          m_SquaredWeights[i] *= static_cast<float>(even) / density.GetComponent(0)[i];
      }
    for (Index i = 0; i < GetCount(); ++i)
      for (float& weight : m_Footprints[i].alongX)
        weight *= std::sqrt(m_SquaredWeights[i]);
  }

  std::array<bool, 3> m_IsExact;
  FourierTransform m_Transform;
  Mask m_Measured;
  Gridding m_Gridding{};
  std::vector<Footprint> m_Footprints;
};

} // namespace

std::unique_ptr<Sampling> MakeNonuniformSampling(const Grid& image, const Field& trajectory, const Mask& measured,
                                                 SampleForm form)
{
  return std::make_unique<NonuniformSampling>(image, trajectory, measured, form);
}

} // namespace hotv::detail
