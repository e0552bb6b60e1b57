#include "hotvDenoisingImageFilter.h"
#include "hotvMetaData.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTVDenoisingImageFilter.h"
#include "hotvTestFilters.h"

#include <gmock/gmock.h>
#include <itkMetaDataObject.h>
#include <itkRGBPixel.h>
#include <itkStreamingImageFilter.h>
#include <itkVectorImage.h>

namespace hotv::test
{
namespace
{

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using Volume = itk::Image<float, 3>;
using Filter = TGVDenoisingImageFilter<Volume>;

Field Solve(const Field& field, const std::vector<double>& weights, const Mask& mask = {})
{
  DenoisingOptions options;
  options.regularizer = std::make_shared<TGVRegularizer>(static_cast<int>(weights.size()));
  options.weights = weights;
  options.noiseLevel = 10;
  return Denoise({field, mask}, options).image;
}

/** Passes an image on, but only as far as it is requested, as a streaming reader does. */
class PieceSource : public itk::ImageToImageFilter<Volume, Volume>
{
public:
  using Self = PieceSource;
  using Pointer = itk::SmartPointer<Self>;
  itkNewMacro(Self);

  itk::SizeValueType mostSlices = 0;

private:
  void GenerateData() override
  {
    AllocateOutputs();
    const auto region = GetOutput()->GetRequestedRegion();
    itk::ImageAlgorithm::Copy(GetInput(), GetOutput(), region, region);
    mostSlices = std::max(mostSlices, region.GetSize(2));
  }
};

class DenoisingFilter : public ::testing::Test
{
protected:
  DenoisingFilter() { filter->SetInput(image); }

  Grid grid{{30, 26, 14, 1}, {0.8, 1.2, 2, 1}};
  Field noisy = AddNoise(MakeFolds(grid), 10);
  Volume::Pointer image = ToImage<Volume>(noisy);
  Filter::Pointer filter = Filter::New();
};

TEST_F(DenoisingFilter, GivesTheModelsNumbersAndKeepsGeometryAndMetadata)
{
  image->SetOrigin(std::array{1.0, -2.0, 3.0}.data());
  itk::EncapsulateMetaData<std::string>(image->GetMetaDataDictionary(), "Note", "kept");
  const DenoisingResult model = Denoise({noisy, {}});
  EXPECT_EQ(GetLargestDifference(Apply(filter), model.image), 0);
  EXPECT_EQ(filter->GetSummary().weights, model.summary.weights);
  EXPECT_EQ(filter->GetSummary().stopReason, StopReason::Converged);

  const Volume& output = *filter->GetOutput();
  EXPECT_EQ(output.GetOrigin(), image->GetOrigin());
  EXPECT_EQ(output.GetSpacing(), image->GetSpacing());
  EXPECT_EQ(output.GetLargestPossibleRegion(), image->GetLargestPossibleRegion());
  std::string text;
  EXPECT_TRUE(itk::ExposeMetaData(output.GetMetaDataDictionary(), "Note", text));
  itk::ExposeMetaData(output.GetMetaDataDictionary(), metadata::Derivation, text);
  EXPECT_THAT(text, HasSubstr("TGV2 denoising, weights "));
  EXPECT_FALSE(image->GetMetaDataDictionary().HasKey(metadata::Derivation));
}

TEST_F(DenoisingFilter, RunsAgainAfterAChangeAndOnlyThen)
{
  int runs = 0;
  filter->AddObserver(itk::StartEvent(), [&](const itk::EventObject&) { ++runs; });
  filter->SetNoiseLevel(10);
  filter->SetWeights({7, 3});
  filter->Update();
  filter->SetWeights({7, 3});
  filter->Update();
  EXPECT_EQ(runs, 1);

  filter->SetOrder(1);
  filter->SetWeights({5});
  EXPECT_EQ(GetLargestDifference(Apply(filter), Solve(noisy, {5})), 0);
  std::ostringstream printed;
  filter->Print(printed);
  EXPECT_THAT(printed.str(), AllOf(HasSubstr("Order: 1"), HasSubstr("Weights: 5"), HasSubstr("converged")));

  filter->SetWeights({});
  filter->SetNoiseLevel(0);
  filter->Update();
  const double level = filter->GetSummary().noiseLevel;
  filter->SetInput(ToImage<Volume>(Scale(noisy, 4)));
  filter->Update();
  EXPECT_DOUBLE_EQ(filter->GetSummary().noiseLevel, 4 * level);
}

TEST_F(DenoisingFilter, TakesAMaskAndPadding)
{
  Mask mask = MakeRandomMask(grid, 0.9);
  Field maskValues(grid);
  std::ranges::copy(mask, maskValues.GetValues().begin());
  for (Index i = 0; i < 100; ++i)
  {
    image->GetBufferPointer()[i] = noisy.GetValues()[i] = -2000;
    mask[i] = 0;
  }
  itk::EncapsulateMetaData(image->GetMetaDataDictionary(), metadata::PaddingRange, std::vector{-2000.0, -2000.0});
  filter->SetMaskImage(ToImage<Filter::MaskImageType>(maskValues));
  filter->SetNoiseLevel(10);
  filter->SetWeights({7, 3});
  EXPECT_EQ(GetLargestDifference(Apply(filter), Solve(noisy, {7, 3}, mask)), 0);
}

TEST_F(DenoisingFilter, ReportsProgressAndAborts)
{
  std::vector<float> progress;
  int iterations = 0;
  filter->AddObserver(itk::ProgressEvent(),
                      [&](const itk::EventObject&) { progress.push_back(filter->GetProgress()); });
  filter->AddObserver(itk::IterationEvent(),
                      [&](const itk::EventObject&) { iterations = filter->GetElapsedIterations(); });
  filter->Update();
  EXPECT_GE(progress.size(), 5U);
  EXPECT_TRUE(std::ranges::is_sorted(progress));
  EXPECT_EQ(progress.back(), 1);
  EXPECT_EQ(iterations, filter->GetSummary().iterations);

  const auto abort =
      filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject&) { filter->AbortGenerateDataOn(); });
  filter->SetTolerance(0);
  filter->SetMaximumNumberOfIterations(20);
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
  EXPECT_LT(iterations, 20);
  filter->RemoveObserver(abort);
  filter->Update();
  EXPECT_EQ(filter->GetSummary().iterations, 20);
  EXPECT_EQ(filter->GetSummary().stopReason, StopReason::IterationLimit);
}

TEST_F(DenoisingFilter, ThrowsITKExceptionsThatNameTheCause)
{
  const auto expectRefusal = [&](const char* words)
  { EXPECT_THAT([&] { filter->Update(); }, ThrowsMessage<itk::ExceptionObject>(HasSubstr(words))); };
  filter->SetOrder(0);
  expectRefusal("order of TGV");
  filter->SetOrder(2);
  filter->SetWeights({1});
  expectRefusal("takes 2 weights");
  filter->SetWeights({1, 1});
  filter->SetMaximumMemory(1000);
  expectRefusal("of memory");
  filter->SetMaskImage(ToImage<Filter::MaskImageType>(Field({{30, 26, 13, 1}, grid.spacing})));
  expectRefusal("the mask has the size");
}

TEST(DenoisingFilterStreaming, PiecesJoinWithoutASeam)
{
  const Grid grid{{40, 36, 96, 1}};
  for (const Field& truth : {MakeFolds(grid), MakeRamps(grid)})
  {
    const auto image = ToImage<Volume>(AddNoise(truth, 10));
    const auto whole = Filter::New();
    whole->SetInput(image);
    const Field expected = Apply(whole);

    const auto source = PieceSource::New();
    source->SetInput(image);
    const auto filter = Filter::New();
    filter->SetInput(source->GetOutput());
    filter->SetMaximumMemory(filter->ComputeLeastMemory());
    const auto streamer = itk::StreamingImageFilter<Volume, Volume>::New();
    streamer->SetInput(filter->GetOutput());
    streamer->SetNumberOfStreamDivisions(4);
    const Field result = Apply(streamer);

    EXPECT_EQ(filter->GetSummary().weights, whole->GetSummary().weights);
    EXPECT_LE(source->mostSlices, 24 + 2 * filter->ComputeHalo()[2]);
    for (Index z = 0; z < grid.size[2]; ++z)
    {
      const Box slice{{0, 0, z, 0}, {40, 36, 1, 1}};
      ASSERT_LT(GetRMSDifference(Crop(result, slice), Crop(expected, slice)) / 10, 0.03) << "slice " << z;
    }
  }
}

TEST(DenoisingFilterPixels, IntegerOutputRoundsAndClamps)
{
  using Input = itk::Image<std::int16_t, 2>;
  const auto image = ToImage<Input>(Scale(AddNoise(MakeRamps({{30, 26, 1, 1}}), 10), 2));
  const auto filter = TVDenoisingImageFilter<Input, itk::Image<std::uint8_t, 2>>::New();
  filter->SetInput(image);
  filter->SetNoiseLevel(10);
  filter->SetWeights({9});
  Field expected = Solve(ToField(image.GetPointer()), {9});
  EXPECT_GT(std::ranges::max(expected.GetValues()), 300);
  for (float& value : expected.GetValues())
    value = std::min(255.0F, std::nearbyint(value));
  EXPECT_EQ(GetLargestDifference(Apply(filter), expected), 0);
}

template <typename TImage>
void ExpectCoupledComponents(const Grid& grid, int components)
{
  const Field noisy = AddNoise(MakeRamps(grid, components), 10);
  const auto filter = DenoisingImageFilter<TImage>::New();
  filter->SetInput(ToImage<TImage>(noisy));
  filter->SetRegularizer(std::make_shared<TVRegularizer>());
  filter->SetNoiseLevel(10);
  filter->SetWeights({12});
  EXPECT_EQ(GetLargestDifference(Apply(filter), Solve(noisy, {12})), 0);
}

TEST(DenoisingFilterPixels, ComponentsAreCoupledChannels)
{
  ExpectCoupledComponents<itk::Image<itk::RGBPixel<float>, 2>>({{20, 16, 1, 1}}, 3);
  ExpectCoupledComponents<itk::Image<std::complex<double>, 1>>({{50, 1, 1, 1}}, 2);
  ExpectCoupledComponents<itk::VectorImage<float, 4>>({{12, 10, 4, 1}}, 5);
}

TEST(DenoisingFilterAxes, TheFourthIsSeparateChannelsOrTime)
{
  using Series = itk::VectorImage<float, 4>;
  const Grid grid{{14, 12, 6, 3}, {2, 2, 3, 0.05}};
  const Field noisy = AddNoise(MakeRamps(grid), 10);
  const auto filter = DenoisingImageFilter<Series>::New();
  filter->SetInput(ToImage<Series>(noisy));
  filter->SetNoiseLevel(10);
  filter->SetWeights({7, 3});
  const auto reshape = [&](const Grid& shape, int components)
  {
    Field field(shape, components);
    std::ranges::copy(noisy.GetValues(), field.GetValues().begin());
    return field;
  };

  const Box last{{0, 0, 0, 2}, {14, 12, 6, 1}};
  EXPECT_EQ(GetLargestDifference(Crop(Apply(filter), last), Solve(Crop(noisy, last), {7, 3})), 0);
  filter->SetAxisRole(3, AxisRole::Channels);
  EXPECT_EQ(GetLargestDifference(Apply(filter), Solve(reshape({last.size, grid.spacing}, 3), {7, 3})), 0);
  filter->SetAxisRole(3, AxisRole::Time);
  EXPECT_EQ(GetLargestDifference(Apply(filter), Solve(reshape({grid.size, {2, 2, 3, 2}}, 1), {7, 3})), 0);
}

} // namespace
} // namespace hotv::test
