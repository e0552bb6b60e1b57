#include "hotvManifoldDenoisingImageFilter.h"

#include "hotvManifolds.h"
#include "hotvTGVRegularizer.h"
#include "hotvTestFilters.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

template <typename M>
class OnManifold : public ::testing::Test
{
protected:
  using Point = typename M::Point;
  using Tangent = typename M::Tangent;
  static constexpr Manifold Kind = M::Components == 1   ? Manifold::Circle
                                   : M::Components == 3 ? Manifold::Sphere
                                                        : Manifold::SPD;

  static Point GetBase()
  {
    if constexpr (M::Components == 6)
      return M::Read(typename M::Values{{2e-3, 3e-4, -2e-4, 1e-3, 1e-4, 5e-4}}).value();
    else
      return M::Read(M::Values::Constant(M::Components == 1 ? 3.1 : std::sqrt(1.0 / 3))).value();
  }

  static Tangent GetTangent(const Point& at, const Field& field, Index i)
  {
    Tangent v;
    for (int c = 0; c < M::Components; ++c)
      v[c] = field.GetComponent(c)[i];
    return M::Project(at, v);
  }

  /** The points that these tangents lead to from the base, and then those from there. */
  static Field Lift(const Field& tangents, const Field& further)
  {
    Field field = tangents;
    for (Index i = 0; i < field.GetGrid().GetNumberOfVoxels(); ++i)
    {
      const Point point = M::Move(GetBase(), GetTangent(GetBase(), tangents, i));
      const auto values = M::Write(M::Move(point, GetTangent(point, further, i)));
      for (int c = 0; c < M::Components; ++c)
        field.GetComponent(c)[i] = static_cast<float>(values[c]);
    }
    return field;
  }

  /** It throws if either is off the manifold. */
  static double GetDistance(const Field& a, const Field& b)
  {
    std::array images{MaskedField{a, {}}, MaskedField{b, {}}};
    const std::array points{ReadPoints<M>(images[0]), ReadPoints<M>(images[1])};
    double sum = 0;
    for (std::size_t i = 0; i < points[0].size(); ++i)
      sum += M::Log(points[0][i], points[1][i]).squaredNorm();
    return std::sqrt(sum / static_cast<double>(points[0].size()));
  }

  /** Ramps with one jump. */
  static Field MakeScene(const Grid& grid, double scale)
  {
    Field scene(grid, M::Components);
    for (int c = 0; c < M::Components; ++c)
      std::ranges::copy(MakeField(grid,
                                  [&](double x, double y, double z, double)
                                  {
                                    return scale * (std::cos(2 * c) * (x - 12) + std::sin(1 + 3 * c) * (y - 12 + z) +
                                                    (x + y > 25 ? 12 * std::cos(c) : 0));
                                  })
                            .GetValues(),
                        scene.GetComponent(c));
    return scene;
  }

  static ModelOptions MakeOptions(int order, const std::vector<double>& weights = {})
  {
    return {std::make_shared<TGVRegularizer>(order), weights};
  }
};

using Manifolds = ::testing::Types<Circle, Sphere, PositiveTensors>;
TYPED_TEST_SUITE(OnManifold, Manifolds);

TYPED_TEST(OnManifold, LogUndoesMoveAndTransportFollowsTheGeodesic)
{
  using M = TypeParam;
  const Field noise = MakeNoise({{40, 1, 1, 1}}, M::Components);
  for (Index i = 0; i < 40; ++i)
  {
    const auto a = this->GetBase();
    const typename M::Tangent v = this->GetTangent(a, noise, i).normalized() * (0.06F * static_cast<float>(i + 1));
    const auto b = M::Read(M::Write(M::Move(a, v))).value();
    EXPECT_LT((M::Log(a, b) - v).norm(), 1e-3 * v.norm());
    EXPECT_LT((M::Connect(a, b).Forth(v) + M::Log(b, a)).norm(), 2e-3 * v.norm());
  }
}

TYPED_TEST(OnManifold, AFlatPatchAgreesWithThePlainModel)
{
  const Grid grid{{14, 16, 4, 1}, {1, 1, 2, 1}};
  constexpr double sigma = 0.004;
  Field flat = AddNoise(this->MakeScene(grid, sigma / 2), sigma);
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    for (int c = 0, n = TypeParam::Components; const float value : this->GetTangent(this->GetBase(), flat, i))
      flat.GetComponent(c++ % n)[i] = value;
  const Field zero = Scale(flat, 0);
  Mask mask = MakeRandomMask(grid, 0.95);
  for (const int order : {1, 2})
  {
    ModelOptions options = this->MakeOptions(order, std::vector(order, sigma));
    options.noiseLevel = sigma;
    options.solver.tolerance = 0.003;
    const Field wanted = this->Lift(Denoise({flat, mask}, options).image, zero);
    EXPECT_LT(this->GetDistance(DenoiseOnManifold({this->Lift(flat, zero), mask}, this->Kind, options).image, wanted),
              0.04 * sigma)
        << order;
  }
}

TYPED_TEST(OnManifold, TGVBeatsTVOnPiecewiseSmoothDataAndStaysOnIt)
{
  const Grid grid{{28, 28, 1, 1}};
  const Field scene = this->MakeScene(grid, TypeParam::Components == 1 ? 0.15 : 0.04);
  const Field truth = this->Lift(scene, Scale(scene, 0));
  const Field noisy = this->Lift(scene, Scale(MakeNoise(grid, TypeParam::Components), 0.1));
  const ModelResult result = DenoiseOnManifold({noisy, {}}, this->Kind, this->MakeOptions(2));
  const double error = this->GetDistance(result.image, truth);
  EXPECT_EQ(result.summary.stopReason, StopReason::Converged);
  EXPECT_LT(error, 0.5 * this->GetDistance(noisy, truth));
  for (const double weight : {0.03, 0.05, 0.08, 0.13, 0.2})
    EXPECT_LT(error, this->GetDistance(DenoiseOnManifold({noisy, {}}, this->Kind, this->MakeOptions(1, {weight})).image,
                                       truth))
        << weight;
  for (Index i = 0; i < grid.GetNumberOfVoxels() && this->Kind == Manifold::Sphere; ++i)
    EXPECT_NEAR(
        std::hypot(result.image.GetComponent(0)[i], result.image.GetComponent(1)[i], result.image.GetComponent(2)[i]),
        1, 1e-6);
}

TYPED_TEST(OnManifold, RefusesValuesOffItAndOtherModels)
{
  const Field scene = this->MakeScene({{8, 8, 1, 1}}, 0.02);
  Field image = this->Lift(scene, scene);
  EXPECT_THROW(DenoiseOnManifold({image, {}}, this->Kind, this->MakeOptions(3)), Error);
  EXPECT_THROW(DenoiseOnManifold({Field(image.GetGrid(), 2), {}}, this->Kind), Error);
  image.GetValues()[5] = -7;
  EXPECT_THROW(DenoiseOnManifold({image, {}}, this->Kind), Error);
}

TEST(ManifoldFilter, StreamsAndKeepsTheRangeOfTheAngles)
{
  using Image = itk::Image<float, 2>;
  Field angles = AddNoise(
      MakeField({{30, 150, 1, 1}}, [](double x, double y, auto...) { return 9 + 0.2 * x + 2 * std::sin(y / 5); }), 0.2);
  for (float& angle : angles.GetValues())
    angle = std::fmod(angle, 2 * std::numbers::pi_v<float>);
  const Field whole = DenoiseOnManifold({angles, {}}, Manifold::Circle).image;
  EXPECT_GE(std::ranges::min(whole.GetValues()), 0);
  const auto filter = ManifoldDenoisingImageFilter<Image>::New();
  filter->SetInput(ToImage<Image>(angles));
  Field seams = Combine(1, Stream(filter->GetOutput(), 3), -1, whole);
  for (float& seam : seams.GetValues())
    seam = static_cast<float>(Circle::Wrap(seam));
  EXPECT_LT(GetRMSDifference(seams, Scale(seams, 0)), 0.02 * 0.2);
}

} // namespace
} // namespace hotv::test
