#include "hotvAnisotropicTVDenoisingImageFilter.h"
#include "hotvDirectionalICTGVDenoisingImageFilter.h"
#include "hotvGuidedDenoisingImageFilters.h"
#include "hotvHuberTVDenoisingImageFilter.h"
#include "hotvICTGVDenoisingImageFilter.h"
#include "hotvICTVDenoisingImageFilter.h"
#include "hotvLaplacianTVDenoisingImageFilter.h"
#include "hotvOscillationICTGVDenoisingImageFilter.h"
#include "hotvOscillationTGVDenoisingImageFilter.h"
#include "hotvSmoothTVDenoisingImageFilter.h"
#include "hotvTVDenoisingImageFilter.h"
#include "hotvTVSumDenoisingImageFilter.h"
#include "hotvTensorTGVDenoisingImageFilter.h"
#include "hotvTestFilters.h"

#include <gmock/gmock.h>
#include <itkDiffusionTensor3D.h>
#include <itkVectorImage.h>

namespace hotv::test
{
namespace
{

using Image = itk::VectorImage<float, 3>;
constexpr ChannelCoupling Separate = ChannelCoupling::Separate;

/** The filter, once `set` has been applied to it, computes what the model does with this regulariser. */
template <template <typename, typename> typename TFilter, typename TRegularizer, typename Set>
void ExpectModel(const TRegularizer& regularizer, Set set)
{
  const Field data = AddNoise(MakeRamps({{12, 10, 5, 1}}, 2), 10);
  DenoisingOptions options;
  options.regularizer = std::make_shared<TRegularizer>(regularizer);
  options.weights.assign(regularizer.GetNumberOfWeights(), 6);
  options.solver = {0, 20, 1, {}};
  const auto filter = TFilter<Image, Image>::New();
  filter->SetInput(ToImage<Image>(data));
  filter->SetWeights(options.weights);
  filter->SetTolerance(0);
  filter->SetMaximumNumberOfIterations(20);
  filter->SetChannelCoupling(Separate);
  set(*filter);
  EXPECT_EQ(GetLargestDifference(Apply(filter), Denoise({data, {}}, options).image), 0) << filter->GetNameOfClass();
  std::ostringstream printed;
  filter->Print(printed);
  EXPECT_THAT(printed.str(), ::testing::HasSubstr("ChannelCoupling: separate"));
}

TEST(FamilyFilters, PassTheirSettingsToTheirRegularisers)
{
  const auto nothing = [](auto&) {};
  const auto third = [](auto& filter) { filter.SetOrder(3); };
  const auto rounded = [](auto& filter) { filter.SetEpsilon(4); };
  const std::vector<AxisVector> vectors{{0.1, 0.2, 0, 0}};
  ExpectModel<TVDenoisingImageFilter>(TVRegularizer(3, Separate), third);
  ExpectModel<TVSumDenoisingImageFilter>(TVSumRegularizer(3, Separate), third);
  ExpectModel<ICTVDenoisingImageFilter>(ICTVRegularizer(3, Separate), third);
  ExpectModel<HuberTVDenoisingImageFilter>(HuberTVRegularizer(4, Separate), rounded);
  ExpectModel<SmoothTVDenoisingImageFilter>(SmoothTVRegularizer(4, Separate), rounded);
  ExpectModel<AnisotropicTVDenoisingImageFilter>(AnisotropicTVRegularizer(Separate), nothing);
  ExpectModel<LaplacianTVDenoisingImageFilter>(LaplacianTVRegularizer(Separate), nothing);
  ExpectModel<ICTGVDenoisingImageFilter>(ICTGVRegularizer({9, 1}, 2, Separate),
                                         [](auto& filter) {
                                           filter.SetTimeRatios({9, 1});
                                         });
  ExpectModel<DirectionalICTGVDenoisingImageFilter>(DirectionalICTGVRegularizer(vectors, 0.3, Separate),
                                                    [&](auto& filter)
                                                    {
                                                      filter.SetDirections(vectors);
                                                      filter.SetAnisotropy(0.3);
                                                    });
  ExpectModel<OscillationTGVDenoisingImageFilter>(OscillationTGVRegularizer(vectors[0], Separate),
                                                  [&](auto& filter) { filter.SetFrequency(vectors[0]); });
  ExpectModel<OscillationICTGVDenoisingImageFilter>(OscillationICTGVRegularizer(vectors, Separate),
                                                    [&](auto& filter) { filter.SetFrequencies(vectors); });
}

TEST(FamilyFilters, NonlocalTGVBeatsTGVNearEdges)
{
  const Field truth = MakeRamps({{64, 64, 1, 1}});
  const Field data = AddNoise(truth, 12);
  const auto measure = [&](const Field& result)
  {
    double squares = 0;
    const std::span<const float> wanted = truth.GetValues();
    for (Index i = 128; i + 128 < std::ssize(wanted); ++i)
      if (i % 64 >= 2 && i % 64 < 62 &&
          std::max(std::abs(wanted[i + 2] - wanted[i - 2]), std::abs(wanted[i + 128] - wanted[i - 128])) > 25)
        squares += std::pow(result.GetValues()[i] - wanted[i], 2);
    return std::sqrt(squares);
  };
  const auto filter = NonlocalTGVDenoisingImageFilter<Image>::New();
  filter->SetInput(ToImage<Image>(data));
  const double selfGuided = measure(Apply(filter));
  EXPECT_LT(selfGuided, 0.8 * measure(Denoise({data, {}}).image));
  const auto guided = ImageDrivenTGVDenoisingImageFilter<Image>::New();
  guided->SetInput(ToImage<Image>(data));
  const double unguided = measure(Apply(guided));
  guided->SetGuideImage(ToImage<Image>(Scale(truth, -3)));
  EXPECT_LT(measure(Apply(guided)), 0.9 * unguided);
}

TEST(FamilyFilters, ICTGVPutsAMovingSpotIntoItsFastPart)
{
  const Grid grid{{32, 24, 12, 1}};
  const Field still = MakeField(grid, [](double x, double y, double, double)
                                { return std::fmod(std::floor(x / 3) + std::floor(y / 3), 2) * 60; });
  const Field spot = MakeField(grid, [](double x, double y, double t, double)
                               { return 80 * std::exp(-(std::pow(x - 4 - 2 * t, 2) + std::pow(y - 12, 2)) / 30); });
  const auto filter = ICTGVDenoisingImageFilter<Image>::New();
  const Field truth = Combine(1, still, 1, spot);
  filter->SetInput(ToImage<Image>(AddNoise(truth, 5)));
  filter->SetNoiseLevel(5);
  Image* fast = filter->GetPartOutput(1);
  const Field whole = Stream(filter->GetOutput(), 1);
  DenoisingOptions tgv;
  tgv.noiseLevel = 5;
  EXPECT_LT(GetRMSDifference(whole, truth),
            0.9 * GetRMSDifference(Denoise({AddNoise(truth, 5), {}}, tgv).image, truth));
  EXPECT_LT(GetLargestDifference(Combine(1, ToField(filter->GetPartOutput(0)), 1, ToField(fast)), whole), 1e-3);
  // The parts share the mean as they please.
  const auto correlate = [&](const Field& pattern)
  {
    const Field ones = MakeField(grid, [](auto...) { return 1; });
    const Field centered = Combine(1, pattern, -Dot(pattern, ones) / Dot(ones, ones), ones);
    return Dot(ToField(fast), centered) / Dot(centered, centered);
  };
  EXPECT_GT(correlate(spot), 0.5);
  EXPECT_LT(correlate(still), 0.15);

  filter->GetPartOutput(2);
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
}

TEST(FamilyFilters, TensorsAreDenoisedInTheFrobeniusNorm)
{
  using Tensors = itk::Image<itk::DiffusionTensor3D<double>, 3>;
  const Grid grid{{20, 18, 12, 1}};
  const Field truth = Scale(MakeRamps(grid, 6), 1e-5);
  const auto filter = TensorTGVDenoisingImageFilter<Tensors>::New();
  filter->SetInput(ToImage<Tensors>(AddNoise(truth, 1e-4)));
  EXPECT_LT(GetRMSDifference(Apply(filter), truth), 0.6e-4);

  // A step of xy along x is (2 / 3) of the one component xxy, which counts three times: a weight of sqrt(4 / 3) against
  // a data term that counts twice.
  Field step({{8, 1, 1, 1}}, 6);
  std::fill_n(step.GetComponent(1), 4, 10.0F);
  filter->SetInput(ToImage<Tensors>(step));
  filter->SetOrder(1);
  filter->SetWeights({4});
  filter->SetTolerance(0);
  filter->UpdateLargestPossibleRegion();
  EXPECT_NEAR(Apply(filter).GetComponent(1)[7], 4 * std::sqrt(4.0 / 3) / 2 / 4, 1e-3);
}

} // namespace

} // namespace hotv::test
