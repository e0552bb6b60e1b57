#include "hotvTensorDataTerm.h"

#include "hotvMetricStep.h"

namespace hotv::detail
{
namespace
{

constexpr Index Chunk = 256;

/** The tensor of the cone that is nearest in the metric 1 + step H, by projected gradients with momentum. */
Vector6 ProjectInMetric(const Vector6& target, const Matrix6& stepped)
{
  const double largest = 1 + stepped.norm();
  const double root = std::sqrt(largest);
  const double momentum = (root - 1) / (root + 1);
  Vector6 x = ProjectOntoCone(target);
  Vector6 ahead = x;
  for (int n = 0; n < 100; ++n)
  {
    const Vector6 next = ProjectOntoCone(ahead - (ahead - target + stepped * (ahead - target)) / largest);
    const double change = (next - ahead).norm();
    ahead = next + momentum * (next - x);
    x = next;
    if (largest * change <= 1e-4 * target.norm())
      break;
  }
  return x;
}

} // namespace

void TensorDataTerm::Prox(const Run<float>& run, float step) const
{
  const bool hasMetric = m_Quadratic.curvature.GetNumberOfComponents() > 0;
  std::array<float, Chunk> isIndefinite;
  for (Index first = 0; first < run.length; first += Chunk)
  {
    const Index length = std::min(Chunk, run.length - first);
    StepInMetric({run.values + first, run.stride, run.first + first, length}, m_Quadratic.curvature, m_Quadratic.pull,
                 step, isIndefinite.data());
    for (Index i = first; i < first + length; ++i)
      if (isIndefinite[i - first] != 0)
      {
        const Vector6 free = Load(run.values + i, run.stride);
        Store(hasMetric ? ProjectInMetric(free, step * m_Quadratic.GetCurvature(run.first + i)) : ProjectOntoCone(free),
              run.values + i, run.stride);
      }
  }
}

double TensorDataTerm::Gap(const Run<const float>& x, const Run<const float>& slope) const
{
  std::vector<float> moved(6 * x.length);
  for (int c = 0; c < 6; ++c)
    for (Index i = 0; i < x.length; ++i)
      moved[c * x.length + i] = x.values[c * x.stride + i] + slope.values[c * slope.stride + i];
  Prox({moved.data(), x.length, x.first, x.length}, 1);
  double squares = 0;
  for (Index i = 0; i < x.length; ++i)
    squares += (Load(moved.data() + i, x.length) - Load(x.values + i, x.stride)).squaredNorm();
  return 2 * squares;
}

} // namespace hotv::detail
