#include "hotvLinearOperator.h"

#include "detail/hotvRandom.h"

#include <cmath>
#include <limits>

namespace hotv
{
namespace
{

Field Randomize(Field field, detail::Random& random)
{
  for (float& value : field.GetValues())
    value = static_cast<float>(2 * random.NextUniform() - 1);
  return field;
}

double Norm(const Field& field)
{
  return std::sqrt(Dot(field, field));
}

void Scale(Field& field, double factor)
{
  for (float& value : field.GetValues())
    value = static_cast<float>(value * factor);
}

} // namespace

double LinearOperator::GetNorm() const
{
  detail::Random random(1);
  Field image = Randomize(MakeDomain(), random);
  Field measurements = MakeRange();
  double norm = 0;
  // The estimate rises toward the norm. Where it rises slowly, the singular values lie close together.
  constexpr double margin = 1.03;
  for (int iteration = 0; iteration < 100; ++iteration)
  {
    Scale(image, 1 / Norm(image));
    Forward(image, measurements);
    if (!(Norm(measurements) > 0))
      return 0;
    Scale(measurements, 1 / Norm(measurements));
    std::ranges::fill(image.GetValues(), 0.0F);
    AddAdjoint(measurements, image);
    const double last = std::exchange(norm, Norm(image));
    if (iteration >= 20 && norm < last * (1 + 2e-4))
      break;
  }
  return margin * norm;
}

double MeasureAdjointError(const LinearOperator& forward, std::uint64_t seed)
{
  constexpr double infinity = std::numeric_limits<double>::infinity();
  detail::Random random(seed);
  double worst = 0;
  for (int trial = 0; trial < 3; ++trial)
  {
    const Field x = Randomize(forward.MakeDomain(), random);
    const Field y = Randomize(forward.MakeRange(), random);
    Field measured = y;
    std::ranges::fill(measured.GetValues(), std::numeric_limits<float>::quiet_NaN());
    forward.Forward(x, measured);
    Field back = forward.MakeDomain();
    forward.AddAdjoint(y, back);
    // An inner product with independent values of variance 1/3 has this spread.
    const double spread = std::max(Norm(measured), Norm(back)) / std::sqrt(3.0);
    const double error = std::abs(Dot(measured, y) - Dot(x, back));
    const double once = Norm(back);
    forward.AddAdjoint(y, back);
    if (!std::isfinite(error) || std::abs(Norm(back) - 2 * once) > 0.1 * once)
      return infinity;
    worst = std::max(worst, spread > 0 ? error / spread : 0);
  }
  return worst;
}

} // namespace hotv
