#include "hotvNorm.h"

#include "detail/hotvBuffer.h"

#include <algorithm>
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stencil/hotvNorm.cxx"
#include <hwy/foreach_target.h>

#include "kernels/hotvSingularValues-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** For g = sqrt(|z|^2 + e^2) - e the prox takes the radius r to s / sqrt(1 + s^2), where s solves
 * s / sqrt(1 + s^2) + stiffness s = r. The left side is concave, so Newton's method rises to s from any lower bound. */
HWY_INLINE Vector SmoothFactor(Vector squaredNorm, float stiffness)
{
  const Vector one = hn::Set(Tag(), 1);
  const Vector c = hn::Set(Tag(), stiffness);
  const Vector radius = hn::Sqrt(hn::Max(squaredNorm, hn::Set(Tag(), 1e-30F)));
  Vector s = hn::Max(hn::Div(radius, hn::Add(one, c)), hn::Div(hn::Sub(radius, one), c));
  s = hn::Min(s, hn::Set(Tag(), 1e6F));
  for (int iteration = 0; iteration < 16; ++iteration)
  {
    const Vector cosine = InverseRoot(hn::MulAdd(s, s, one));
    const Vector lack = hn::NegMulAdd(s, hn::Add(cosine, c), radius);
    if (hn::AllTrue(Tag(),
                    hn::Or(hn::Lt(lack, hn::Mul(radius, hn::Set(Tag(), 1e-6F))), hn::Gt(s, hn::Set(Tag(), 3e3F)))))
      break;
    s = hn::Min(hn::Add(s, hn::Div(lack, hn::MulAdd(hn::Mul(cosine, cosine), cosine, c))), hn::Set(Tag(), 1e6F));
  }
  return hn::Div(hn::Mul(s, InverseRoot(hn::MulAdd(s, s, one))), radius);
}

/** The norms that scale a voxel's values by one factor. They lie `stride` apart. */
void ProjectRadially(Norm::Shape shape, float stiffness, float* values, Index stride, int count, Index length,
                     Fetcher& fetcher)
{
  const Vector shrink = hn::Set(Tag(), 1 / (1 + stiffness));
  for (Index x = 0; x < length; x += Lanes)
  {
    fetcher.Advance();
    Vector squaredNorm = hn::Zero(Tag());
    for (int k = 0; k < count; ++k)
    {
      const Vector value = hn::LoadU(Tag(), values + k * stride + x);
      squaredNorm = hn::MulAdd(value, value, squaredNorm);
    }
    const Vector factor = shape == Norm::Shape::Smooth ? SmoothFactor(squaredNorm, stiffness)
                                                       : hn::Min(ProjectionFactor(squaredNorm), shrink);
    for (int k = 0; k < count; ++k)
      hn::StoreU(hn::Mul(hn::LoadU(Tag(), values + k * stride + x), factor), Tag(), values + k * stride + x);
  }
}

void ProjectGroup(const Norm& norm, const GroupRun& run, float step, const Fetch& fetch)
{
  Fetcher fetcher(fetch, (run.length + Lanes - 1) / Lanes * (norm.separatesChannels ? run.channels : 1));
  const bool isNuclear = norm.shape == Norm::Shape::Nuclear;
  if ((isNuclear || norm.shape == Norm::Shape::Spectral) && run.components > 1)
  {
    constexpr std::array projections{&ProjectSingularValues<2>, &ProjectSingularValues<3>, &ProjectSingularValues<4>};
    projections.at(run.components - 2)(run, isNuclear, fetcher);
    return;
  }
  const auto stiffness = static_cast<float>(step * norm.epsilon);
  if (!norm.separatesChannels)
    ProjectRadially(norm.shape, stiffness, run.values, run.stride, run.components * run.channels, run.length, fetcher);
  else
    for (int c = 0; c < run.channels; ++c)
      ProjectRadially(norm.shape, stiffness, run.values + c * run.stride, run.channels * run.stride, run.components,
                      run.length, fetcher);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(ProjectGroup);

namespace
{

/** g(z) + g*(v) for a norm that depends on the Euclidean ones alone, given their squares. */
double EvaluateRadially(const Norm& norm, double z, double v)
{
  const double epsilon = norm.epsilon;
  if (norm.shape == Norm::Shape::Smooth)
    return std::sqrt(z + epsilon * epsilon) - epsilon * std::sqrt(std::max(0.0, 1 - v));
  return (z < epsilon * epsilon ? z / (2 * epsilon) : std::sqrt(z) - epsilon / 2) + epsilon * v / 2;
}

/** A norm of z is its inner product with the projection of a large multiple of z, here to a thousandth. */
double SumMatrixNorms(const Norm& norm, const GroupRun& z)
{
  const int count = z.components * z.channels;
  const Index width = (z.length + 15) / 16 * 16;
  std::vector<float> largest(z.length, 1e-30F);
  for (int k = 0; k < count; ++k)
    for (Index x = 0; x < z.length; ++x)
      largest[x] = std::max(largest[x], std::abs(z.values[k * z.stride + x]));
  Buffer far(count * width);
  for (int k = 0; k < count; ++k)
    for (Index x = 0; x < z.length; ++x)
      far.data()[k * width + x] = z.values[k * z.stride + x] / largest[x] * 500;
  Project(norm, {far.data(), width, z.components, z.channels, z.length}, 1);
  double sum = 0;
  for (int k = 0; k < count; ++k)
    for (Index x = 0; x < z.length; ++x)
      sum += static_cast<double>(far.data()[k * width + x]) * z.values[k * z.stride + x];
  return sum;
}

} // namespace

void Project(const Norm& norm, const GroupRun& run, float step, const Fetch& fetch)
{
  HWY_DYNAMIC_DISPATCH(ProjectGroup)(norm, run, step, fetch);
}

double MeasureAlignment(const Norm& norm, const GroupRun& z, const GroupRun& v)
{
  const bool isRadial = norm.shape != Norm::Shape::Nuclear && norm.shape != Norm::Shape::Spectral;
  const int sets = norm.separatesChannels ? z.channels : 1;
  double sum = isRadial ? 0 : SumMatrixNorms(norm, z);
  constexpr Index grain = 256;
  for (int set = 0; set < sets; ++set)
    for (Index first = 0; first < z.length; first += grain)
    {
      const Index length = std::min(grain, z.length - first);
      std::array<double, grain> zSquared{};
      std::array<float, grain> vSquared{};
      for (int k = set; k < z.components * z.channels; k += sets)
      {
        const float* a = z.values + k * z.stride + first;
        const float* b = v.values + k * v.stride + first;
#pragma omp simd reduction(+ : sum)
        for (Index x = 0; x < length; ++x)
        {
          zSquared[x] += static_cast<double>(a[x]) * a[x];
          vSquared[x] += b[x] * b[x];
          sum -= a[x] * b[x];
        }
      }
      if (norm.shape == Norm::Shape::Euclidean)
      {
#pragma omp simd reduction(+ : sum)
        for (Index x = 0; x < length; ++x)
          sum += std::sqrt(zSquared[x]);
      }
      else if (isRadial)
        for (Index x = 0; x < length; ++x)
          sum += EvaluateRadially(norm, zSquared[x], vSquared[x]);
    }
  return sum;
}

} // namespace hotv::detail
#endif
