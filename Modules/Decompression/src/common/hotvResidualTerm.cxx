#include "hotvResidualTerm.h"

namespace hotv::detail
{
namespace
{

/** The Huber norm's slope in first weights, and the residual at which it is reached in widths of the interval. */
constexpr float Slope = 6;
constexpr float Knee = 0.9F;

/** For each block, the largest row sum of |1 - M| |1 - M|^T. Its inverse is a step that is safe for any vectors. */
std::vector<float> FindStiffness(const CodedPlane& plane)
{
  std::vector<float> sums(plane.samples.size(), 1);
  plane.prediction->AddAdjoint(1, sums);
  plane.prediction->Add(1, sums);
  // The blocks of two fields share their sixteen rows.
  const Index rows = 16 / plane.cell[1];
  for (Index top = 0; top < std::ssize(sums); top += rows * plane.width)
    for (Index corner = top; corner < top + plane.width; corner += 8)
    {
      float largest = 0;
      for (Index y = 0; y < rows; ++y)
        largest = std::max(largest, std::ranges::max(std::span(&sums[corner + y * plane.width], 8)));
      for (Index y = 0; y < rows; ++y)
        std::fill_n(&sums[corner + y * plane.width], 8, largest);
    }
  return sums;
}

} // namespace

ResidualTerm::ResidualTerm(const CodedPlane& plane, std::vector<float> start, float norm, float step, float weight,
                           float leeway)
    : m_Transform(plane.transform), m_Prediction(plane.prediction), m_Slope(Slope * weight), m_Work(std::move(start)),
      m_Residuals(plane.coefficients), m_Lower(plane.lower), m_Upper(plane.upper), m_Duals(m_Work.size()),
      m_Steps(FindStiffness(plane)), m_Keeps(m_Work.size())
{
  Encode();
  for (std::size_t i = 0; i < m_Work.size(); ++i)
  {
    m_Lower[i] += m_Residuals[i];
    m_Upper[i] += m_Residuals[i];
    m_Residuals[i] += m_Work[i];
    m_Steps[i] = plane.residualLeeways[i] > 0 ? Load * norm / (step * m_Steps[i]) : 0;
    const float knee = Knee * leeway * (m_Upper[i] - m_Lower[i]);
    m_Keeps[i] = m_Slope > 0 ? m_Slope / (m_Slope + m_Steps[i] * knee) : 0;
  }
}

void ResidualTerm::Encode()
{
  m_Prediction->Add(-1, m_Work);
  m_Transform->ApplyAdjoint(m_Work, 1);
}

void ResidualTerm::AddPull(float factor, std::span<float> pull)
{
  m_Work = m_Duals;
  m_Transform->Synthesize(m_Work, 1);
  m_Prediction->AddAdjoint(-1, m_Work);
  std::ranges::transform(pull, m_Work, pull.begin(), [factor](float old, float own) { return old + factor * own; });
}

void ResidualTerm::Ascend(float factor, std::span<const float> descent, float relaxation)
{
  std::ranges::copy(descent, m_Work.begin());
  Encode();
  const float slope = m_Slope;
  const Index count = std::ssize(m_Work);
#pragma omp simd
  for (Index i = 0; i < count; ++i)
  {
    const float fall = factor * m_Work[i];
    const float free = m_Duals[i] + m_Steps[i] * (m_Residuals[i] - 2 * fall);
    const float huber = std::min(std::max(m_Keeps[i] * free, -slope), +slope);
    const float next = std::min(std::max(huber, free - m_Steps[i] * m_Upper[i]), free - m_Steps[i] * m_Lower[i]);
    m_Duals[i] += relaxation * (next - m_Duals[i]);
    m_Residuals[i] -= relaxation * fall;
  }
}

} // namespace hotv::detail
