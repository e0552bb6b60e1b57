#include "hotvDiffusionTensorDenoisingImageFilter.h"
#include "hotvDiffusionTensorReconstructionImageFilter.h"
#include "hotvTensorTGVRegularizer.h"
#include "hotvTestDiffusion.h"
#include "hotvTestFilters.h"

#include <gtest/gtest.h>
#include <itkVectorImage.h>

namespace hotv::test
{
namespace
{

using Signals = itk::VectorImage<float, 3>;
using Reconstructor = DiffusionTensorReconstructionImageFilter<Signals>;

TEST(TensorFilter, TurnsItsResultWithTheImage)
{
  // The symmetrised derivative must see the same tensors on the same grid, however that lies.
  const GradientTable table = MakeTable(12);
  const auto image = ToImage<Signals>(Acquire(MakeBundle({{16, 16, 6, 1}}), table, 5).values);
  const auto filter = Reconstructor::New();
  filter->SetInput(image);
  filter->SetGradientTable(table);
  filter->SetRegularizer(std::make_shared<TensorTGVRegularizer>());
  filter->SetWeights({2e-4, 2e-4});
  const Field straight = Apply(filter);
  EXPECT_NEAR(filter->GetUnweightedImage()->GetPixel({{4, 4, 0}}), 100, 10);

  for (const double hand : {1, -1})
  {
    const Matrix3 turn{{{0.36 * hand, 0.48, -0.8}, {-0.8 * hand, 0.6, 0}, {0.48 * hand, 0.64, 0.6}}};
    Signals::DirectionType direction;
    for (unsigned n = 0; n < 9; ++n)
      direction(n / 3, n % 3) = turn[n / 3][n % 3];
    image->SetDirection(direction);
    GradientTable turned = table;
    for (auto& gradient : turned.directions)
      gradient = Transform(turn, gradient);
    filter->SetGradientTable(turned);
    Field expected = straight;
    Transform(turn, expected);
    EXPECT_LT(GetLargestDifference(Apply(filter), expected), 1e-6);
  }
}

TEST(TensorFilter, StreamsWithoutSeams)
{
  const GradientTable table = MakeTable(12);
  const auto image = ToImage<Signals>(Acquire(MakeBundle({{16, 16, 60, 1}}), table, 5).values);
  const auto filter = Reconstructor::New();
  filter->SetInput(image);
  filter->SetGradientTable(table);
  const Field pieces = Stream(filter->GetOutput(), 3);
  ASSERT_LT(filter->ComputeHalo()[2], 20);
  filter->UpdateLargestPossibleRegion();
  // The fitted tensors have a noise of about 1e-4.
  EXPECT_LT(GetRMSDifference(pieces, ToField(filter->GetOutput())), 2e-6);
}

TEST(TensorFilter, DenoisesAsTheModelDoes)
{
  using Filter = DiffusionTensorDenoisingImageFilter<>;
  const Field noisy = AddNoise(MakeBundle({{16, 16, 6, 1}}), 1e-4);
  const auto filter = Filter::New();
  filter->SetInput(ToImage<Filter::InputImageType>(noisy));
  EXPECT_LT(GetLargestDifference(Apply(filter), DenoiseTensors({noisy, {}}).image), 1e-8);
  filter->DebiasOff();
  EXPECT_LT(GetLargestDifference(Apply(filter), DenoiseTensors({noisy, {}}, {{}, TensorMethod::Direct, false}).image),
            1e-8);
}

} // namespace
} // namespace hotv::test
