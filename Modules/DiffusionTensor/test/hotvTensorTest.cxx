#include "hotvError.h"
#include "hotvTensorDataTerm.h"
#include "hotvTensorTGVRegularizer.h"
#include "hotvTestDiffusion.h"

#include <Eigen/Eigenvalues>
#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

const Grid Block{{20, 20, 8, 1}, {2, 2, 2.5, 1}};

double GetLeastEigenvalue(const Field& tensors)
{
  double least = 1;
  for (Index i = 0; i < tensors.GetGrid().GetNumberOfVoxels(); ++i)
  {
    const Tensor t = GetTensor(tensors, i);
    Eigen::Matrix3d matrix;
    matrix << t[0], t[1], t[2], t[1], t[3], t[4], t[2], t[4], t[5];
    least =
        matrix.allFinite()
            ? std::min(least, Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>().computeDirect(matrix).eigenvalues()[0])
            : -1;
  }
  return least;
}

double GetMeanDiffusivity(const Field& tensors)
{
  double sum = 0;
  for (Index i = 0; i < tensors.GetGrid().GetNumberOfVoxels(); ++i)
    sum += Measure(GetTensor(tensors, i)).meanDiffusivity;
  return sum / static_cast<double>(tensors.GetGrid().GetNumberOfVoxels());
}

TEST(TensorMeasures, OfAKnownTensor)
{
  const Matrix3 turn{{{0.6, -0.8, 0}, {0.8, 0.6, 0}, {0, 0, 1}}};
  const TensorMeasures measures = Measure(Transform(turn, Tensor{3, 0, 0, 2, 0, 1}));
  EXPECT_NEAR(measures.fractionalAnisotropy, std::sqrt(3.0 / 14), 1e-6);
  EXPECT_NEAR(measures.meanDiffusivity, 2, 1e-6);
  EXPECT_NEAR(measures.axialDiffusivity, 3, 1e-6);
  EXPECT_NEAR(measures.radialDiffusivity, 1.5, 1e-6);
  EXPECT_THAT(measures.principalDirection, ::testing::Pointwise(::testing::FloatNear(1e-6F), {0.6F, 0.8F, 0.0F}));
}

TEST(TensorDataTerm, ItsProxMeetsTheConditionsOfOptimality)
{
  // The gradient g at the result x must lie in the cone too, at a right angle to x.
  using namespace detail;
  const Grid line{{301, 1, 1, 1}};
  Quadratic quadratic{MakeNoise(line, 6, 2), Field(line, Quadratic::Entries)};
  Random random(3);
  for (Index i = 0; i < 301; ++i)
  {
    const Matrix6 root = Matrix6::NullaryExpr([&] { return 0.5 * random.NextNormal(); });
    quadratic.SetCurvature(i, root * root.transpose());
    quadratic.pull.GetComponent(0)[i] += 3;
    quadratic.pull.GetComponent(3)[i] += 3;
    quadratic.pull.GetComponent(5)[i] += 3;
  }
  const Field start = MakeNoise(line, 6);
  Field result = start;
  TensorDataTerm(quadratic).Prox({result.GetComponent(0), 301, 0, 301}, 0.7F);
  int touching = 0;
  for (Index i = 0; i < 301; ++i)
  {
    const Vector6 x = Load(result, i);
    const Vector6 gradient = x - Load(start, i) + 0.7 * (quadratic.GetCurvature(i) * x - Load(quadratic.pull, i));
    EXPECT_LT((ProjectOntoCone(x) - x).norm(), 1e-5);
    EXPECT_LT((ProjectOntoCone(x - gradient) - x).norm(), 2e-3);
    touching += gradient.norm() > 0.01 ? 1 : 0;
  }
  EXPECT_THAT(touching, ::testing::AllOf(::testing::Gt(30), ::testing::Lt(290)));
}

TEST(DiffusionTensors, ExactSignalsGiveTheirTensors)
{
  const Field truth = MakeBundle(Block);
  for (const GradientTable& table : {MakeTable(7), MakeTable(18, {700, 2000})})
    for (const TensorMethod method : {TensorMethod::Direct, TensorMethod::FitThenDenoise, TensorMethod::Fit})
    {
      TensorOptions options;
      options.method = method;
      const MaskedField signals = Acquire(truth, table);
      const Field tensors = ReconstructTensors(signals, table, options).image;
      EXPECT_LT(GetLargestDifference(tensors, truth), 1e-8) << method;
      EXPECT_LT(GetLargestDifference(FitUnweightedSignal(signals.values, table, tensors),
                                     MakeField(Block, [](auto...) { return 100; })),
                1e-3);
    }
}

TEST(DiffusionTensors, EachRefinementLowersTheError)
{
  const Field truth = MakeBundle(Block);
  const GradientTable table = MakeTable(12);
  const MaskedField signals = Acquire(truth, table, 6);
  const auto getError = [&](TensorMethod method, bool debias, const RegularizerPointer& regularizer = {})
  {
    const ModelResult result = ReconstructTensors(signals, table, {{regularizer, {}, 1, {}, {}}, method, debias});
    EXPECT_GT(GetLeastEigenvalue(result.image), 0);
    EXPECT_NEAR(result.summary.noiseLevel, method == TensorMethod::Fit ? 0 : 6, 0.3);
    return GetRMSDifference(result.image, truth);
  };
  const double plain = getError(TensorMethod::Fit, true);
  const double best = getError(TensorMethod::Direct, true);
  EXPECT_LT(best, 0.35 * plain);
  EXPECT_LT(best, getError(TensorMethod::Direct, false));
  EXPECT_LT(getError(TensorMethod::FitThenDenoise, true), 0.5 * plain);
  EXPECT_LT(getError(TensorMethod::Direct, true, std::make_shared<TensorTGVRegularizer>(1)), 0.5 * plain);
  EXPECT_LT(getError(TensorMethod::Direct, true, std::make_shared<TensorTGVRegularizer>(2)), 0.5 * plain);
}

TEST(DiffusionTensors, TheRicianFloorLeavesNoBias)
{
  const Field truth = MakeBundle(Block);
  const GradientTable table = MakeTable(20, {2000});
  const MaskedField signals = Acquire(truth, table, 8);
  TensorOptions options;
  options.noiseLevel = 8;
  EXPECT_NEAR(GetMeanDiffusivity(ReconstructTensors(signals, table, options).image) / GetMeanDiffusivity(truth), 1,
              0.015);
  options.noise = NoiseType::Gaussian;
  EXPECT_LT(GetMeanDiffusivity(ReconstructTensors(signals, table, options).image) / GetMeanDiffusivity(truth), 0.95);
}

TEST(DiffusionTensors, DependOnNeitherTheScaleOfTheSignalsNorTheThreads)
{
  const GradientTable table = MakeTable(6); // too few for the residuals to show the noise
  MaskedField signals = Acquire(MakeBundle(Block), table, 3);
  TensorOptions options;
  options.solver.threads = 2;
  const ModelResult expected = ReconstructTensors(signals, table, options);
  EXPECT_NEAR(expected.summary.noiseLevel, 3, 0.3);
  options.solver.threads = 1;
  signals.values = Scale(signals.values, 1.0 / 1024);
  EXPECT_LT(GetLargestDifference(ReconstructTensors(signals, table, options).image, expected.image), 1e-7);
}

TEST(DiffusionTensors, BadSignalsGiveDefiniteTensors)
{
  const GradientTable table = MakeTable(9);
  MaskedField signals = Acquire(MakeBundle(Block), table, 4);
  detail::Random random(5);
  for (float& value : signals.values.GetValues())
    if (const double lot = random.NextUniform(); lot < 0.03)
      value = lot < 0.01 ? 0 : lot < 0.02 ? -value : 5 * value;
  for (int n = 0; n < 11; ++n)
  {
    signals.values.GetComponent(n)[7] = 0;
    signals.values.GetComponent(n)[8] = -1;
  }
  signals.values.GetComponent(3)[9] = std::numeric_limits<float>::quiet_NaN();
  for (const TensorMethod method : {TensorMethod::Direct, TensorMethod::FitThenDenoise, TensorMethod::Fit})
  {
    const Field tensors = ReconstructTensors(signals, table, {{}, method}).image;
    EXPECT_GE(GetLeastEigenvalue(tensors), 0) << method;
    EXPECT_EQ(GetTensor(tensors, 7), Tensor());
    EXPECT_NEAR(Measure(GetTensor(tensors, 9)).meanDiffusivity, 0.85e-3, 0.1e-3); // from its other samples
  }
}

TEST(DiffusionTensors, DenoisingMakesTensorsDefinite)
{
  const Field truth = MakeBundle(Block);
  const Field noisy = AddNoise(truth, 2e-4);
  ASSERT_LT(GetLeastEigenvalue(noisy), 0);
  const Field clean = DenoiseTensors({noisy, {}}).image;
  EXPECT_GT(GetLeastEigenvalue(clean), 0);
  EXPECT_LT(GetRMSDifference(clean, truth), 0.35 * 2e-4);
}

TEST(GradientTable, RefusesWhatDeterminesNoTensor)
{
  const auto refuses = [](const GradientTable& table, int volumes, const std::string& words)
  { EXPECT_THAT([&] { table.Validate(volumes); }, ThrowsMessage<Error>(HasSubstr(words))); };
  refuses(MakeTable(5), 7, "six independent");
  refuses(MakeTable(9), 10, "10 volumes");
  GradientTable table = MakeTable(12);
  for (auto& direction : table.directions)
    direction[2] = 0;
  refuses(table, 14, "six independent");
  table = MakeTable(12);
  table.bValues[0] = table.bValues[1] = 1000;
  refuses(table, 14, "low b-value");
  table.bValues[0] = -1;
  refuses(table, 14, "implausible");
}

} // namespace
} // namespace hotv::test
