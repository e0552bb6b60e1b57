#include "stencil/hotvNorm.h"

#include "detail/hotvInstructionSets.h"
#include "hotvTestFields.h"

#include <Eigen/Eigenvalues>
#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;
using Matrix = Eigen::MatrixXd;
constexpr Index Count = 256;

Matrix GetMatrix(const Field& values, int components, Index voxel)
{
  const int channels = values.GetNumberOfComponents() / components;
  Matrix z(components, channels);
  for (int k = 0; k < components * channels; ++k)
    z(k / channels, k % channels) = values.GetComponent(k)[voxel];
  return z;
}

/** Of all sizes, and among them zero, rank one, and equal singular values. */
Field MakeMatrices(int components, int channels)
{
  Field values = MakeNoise({{Count, 1, 1, 1}}, components * channels);
  for (int k = components * channels - 1; k >= 0; --k)
    for (Index i = 0; i < Count; ++i)
    {
      float& value = values.GetComponent(k)[i];
      const int row = k / channels;
      if (i % 8 == 1)
        value = static_cast<float>(row + 1) * values.GetComponent(k % channels)[i];
      if (i % 8 == 2)
        value = row == k % channels ? 1.5F : 0;
      value *= i == 0 ? 0 : std::pow(2.0F, static_cast<float>(i % 7) - 3);
    }
  return values;
}

Matrix ProjectExactly(const Matrix& z, bool limitsEach)
{
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(z.lazyProduct(z.transpose()));
  const Eigen::ArrayXd values = solver.eigenvalues().array().max(1e-30).sqrt();
  double low = 0;
  for (double step = values.maxCoeff(); step > 1e-12; step /= 2)
    low += (values - low - step).max(0).sum() > 1 ? step : 0;
  const Eigen::VectorXd factors = (limitsEach ? values.min(1).eval() : (values - low).max(0).eval()) / values;
  const Matrix scaled = solver.eigenvectors() * factors.asDiagonal();
  return scaled.lazyProduct(solver.eigenvectors().transpose().lazyProduct(z));
}

TEST(Norm, MatrixProjectionsAgreeWithAnExactDecomposition)
{
  for (int components = 1; components <= 4; ++components)
    for (const int channels : {2, 3, 5})
      for (const Norm::Shape shape : {Norm::Shape::Nuclear, Norm::Shape::Spectral})
        ForEachInstructionSet(
            [&](const std::string& name)
            {
              const Field given = MakeMatrices(components, channels);
              Field projected = given;
              Project({shape}, {projected.GetComponent(0), Count, components, channels, Count}, 1);
              for (Index i = 0; i < Count; ++i)
              {
                const Matrix z = GetMatrix(given, components, i);
                ASSERT_LT(
                    (GetMatrix(projected, components, i) - ProjectExactly(z, shape == Norm::Shape::Nuclear)).norm(),
                    (shape == Norm::Shape::Nuclear ? 1e-4 : 1e-3) * (1 + z.norm()))
                    << name << ", " << components << " x " << channels << ", matrix " << i;
              }
            });
}

TEST(Norm, EveryProxClosesItsGap)
{
  // v = prox(y) just where (y - v) / step is a subgradient of g* at v.
  using enum Norm::Shape;
  for (const Norm& norm : {Norm{Euclidean}, Norm{Euclidean, 0, true}, Norm{Huber, 0.4}, Norm{Huber, 0.4, true},
                           Norm{Smooth, 0.4}, Norm{Smooth, 0.01, true}, Norm{Nuclear}, Norm{Spectral}})
  {
    const Field y = MakeMatrices(3, 2);
    Field v = y;
    Project(norm, {v.GetComponent(0), Count, 3, 2, Count}, 0.5);
    Field z = Combine(2, y, -2, v);
    const auto getGap = [&]
    {
      return MeasureAlignment(norm, {z.GetComponent(0), Count, 3, 2, Count}, {v.GetComponent(0), Count, 3, 2, Count}) /
             Count;
    };
    EXPECT_NEAR(getGap(), 0, 0.01) << static_cast<int>(norm.shape);
    v = Scale(v, 0.8);
    EXPECT_GT(getGap(), 0.5) << static_cast<int>(norm.shape);
  }
}

} // namespace

} // namespace hotv::test
