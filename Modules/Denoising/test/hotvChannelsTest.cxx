#include "hotvDenoise.h"
#include "hotvMetaData.h"
#include "hotvNoiseMapImageFilter.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTestFilters.h"

#include <gtest/gtest.h>
#include <itkMetaDataObject.h>
#include <itkVectorImage.h>

namespace hotv::test
{

namespace
{

using Channels = itk::VectorImage<float, 3>;

Field TakeChannel(const Field& all, int channel)
{
  Field one(all.GetGrid());
  std::copy_n(all.GetComponent(channel), one.GetValues().size(), one.GetComponent(0));
  return one;
}

double GetLargestDifference(const Field& a, const Field& b)
{
  double largest = 0;
  for (std::size_t i = 0; i < a.GetValues().size(); ++i)
    largest = std::max<double>(largest, std::isnan(a.GetValues()[i]) && std::isnan(b.GetValues()[i])
                                            ? 0
                                            : std::abs(a.GetValues()[i] - b.GetValues()[i]));
  return largest;
}

TEST(Channels, OfAMicroscopeAreEachDenoisedAsIfAlone)
{
  const Grid grid{{24, 22, 20, 1}};
  Field noisy = MakeNoise(grid, 2, 1);
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
  {
    noisy.GetComponent(0)[i] += grid.ToCoordinates(i)[0] < 12 ? 20 : 0;
    noisy.GetComponent(1)[i] *= 30;
  }
  noisy.GetComponent(1)[77] = NAN;
  const auto image = ToImage<Channels>(noisy);
  itk::EncapsulateMetaData(image->GetMetaDataDictionary(), metadata::ChannelNames, std::vector<std::string>(2));
  const auto filter = TGVDenoisingImageFilter<Channels>::New();
  filter->SetInput(image);
  const Field result = Apply(filter);
  const auto mapper = NoiseMapImageFilter<Channels, Channels>::New();
  mapper->SetInput(image);
  const Field map = Apply(mapper);
  for (const int c : {0, 1})
  {
    const DenoisingResult alone = Denoise({TakeChannel(noisy, c), {}}, {});
    EXPECT_EQ(GetLargestDifference(TakeChannel(result, c), alone.image), 0);
    EXPECT_EQ(filter->GetSummary().channels.at(c).weights, alone.summary.weights);
    EXPECT_NEAR(map.GetComponent(c)[0], alone.summary.noiseLevel, 1e-3);
  }
  EXPECT_TRUE(std::isnan(result.GetComponent(1)[77]));

  filter->SetSeparateChannels(false);
  EXPECT_GT(GetLargestDifference(TakeChannel(Apply(filter), 0), TakeChannel(result, 0)), 1);
  EXPECT_TRUE(filter->GetSummary().channels.empty());
}

TEST(WildVoxels, SetNeitherTheNoiseNorTheToleranceAndPassThrough)
{
  const Grid grid{{24, 22, 20, 1}};
  const Field plain = MakeNoise(grid, 1, 1);
  const DenoisingResult usual = Denoise({plain, {}}, {});
  for (const auto& [value, count] : {std::pair(3e6F, 1), {-9e9F, 40}, {3.4e38F, 3000}})
  {
    Field wild = plain;
    std::fill_n(wild.GetComponent(0), count, value);
    const DenoisingResult result = Denoise({wild, {}}, {});
    EXPECT_NEAR(result.summary.noiseLevel, usual.summary.noiseLevel, 0.05) << value;
    EXPECT_EQ(result.image.GetValues()[0], value);
    EXPECT_LT(std::ranges::max(result.image.GetValues().subspan(count)), 0.7) << value;
  }
}

} // namespace

} // namespace hotv::test
