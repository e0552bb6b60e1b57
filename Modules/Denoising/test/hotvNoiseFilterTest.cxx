#include "hotvNoiseMapImageFilter.h"
#include "hotvRefinementImageFilter.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTestFilters.h"

#include <gtest/gtest.h>
#include <itkStreamingImageFilter.h>

namespace hotv::test
{
namespace
{

using Volume = itk::Image<float, 3>;

/** Counts, under further noise that grows along the axis that is streamed. */
class NoiseFilters : public ::testing::Test
{
protected:
  NoiseFilters()
  {
    const Field further = MakeNoise(grid, 1, 4);
    for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
      noisy.GetValues()[i] += 0.25F * static_cast<float>(grid.ToCoordinates(i)[2]) * further.GetValues()[i];
    image = ToImage<Volume>(noisy);
  }

  static Field Stream(Volume* output)
  {
    const auto streamer = itk::StreamingImageFilter<Volume, Volume>::New();
    streamer->SetInput(output);
    streamer->SetNumberOfStreamDivisions(3);
    streamer->Update();
    return ToField(streamer->GetOutput());
  }

  Grid grid{{32, 30, 96, 1}};
  Field noisy = AddPoissonNoise(MakeFolds(grid), 0.5);
  Volume::Pointer image;
};

TEST_F(NoiseFilters, TheMapStreams)
{
  const NoiseDescription noise = DescribeNoise({noisy, {}});
  ASSERT_TRUE(noise.variesByPlace);
  const auto mapper = NoiseMapImageFilter<Volume>::New();
  mapper->SetInput(image);
  EXPECT_LT(GetLargestDifference(Stream(mapper->GetOutput()), MapNoise({noisy, {}}, noise)), 0.01);
}

TEST_F(NoiseFilters, RefiningStreamsAsAnOptionAndAsAFilter)
{
  DenoisingOptions options;
  options.refines = true;
  const Field whole = Denoise({noisy, {}}, options).image;
  ASSERT_GT(GetRMSDifference(whole, Denoise({noisy, {}}).image), 1);

  const auto denoiser = TGVDenoisingImageFilter<Volume>::New();
  denoiser->SetInput(image);
  const auto refiner = RefinementImageFilter<Volume>::New();
  refiner->SetInput(image);
  refiner->SetPilotImage(denoiser->GetOutput());
  EXPECT_LT(GetRMSDifference(Stream(refiner->GetOutput()), whole), 0.15);

  denoiser->SetRefine(true);
  EXPECT_LT(GetRMSDifference(Stream(denoiser->GetOutput()), whole), 0.15);
}

} // namespace

} // namespace hotv::test
