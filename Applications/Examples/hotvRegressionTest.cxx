// Guards a pipeline with a baseline image. HOTV_RENEW_BASELINES=1 writes the baseline anew.
#include "hotvBaseline.h"
#include "hotvTGVDenoisingImageFilter.h"

#include <itkImageRegionIteratorWithIndex.h>
#include <itkSqrtImageFilter.h>

#include <random>

namespace
{

using Image = itk::Image<float, 2>;

/** A step on a ramp. */
Image::Pointer MakeScene(float noiseWidth)
{
  auto image = Image::New();
  image->SetRegions(Image::SizeType{{48, 48}});
  image->Allocate();
  std::minstd_rand random(1);
  for (itk::ImageRegionIteratorWithIndex<Image> at(image, image->GetBufferedRegion()); !at.IsAtEnd(); ++at)
    at.Set(static_cast<float>(50 + at.GetIndex()[0] + (at.GetIndex()[1] < 24 ? 0 : 80)) +
           noiseWidth * (static_cast<float>(random() % 1001) / 1000 - 0.5F));
  return image;
}

Image::Pointer RunPipeline(const Image* input)
{
  const auto denoiser = hotv::TGVDenoisingImageFilter<Image>::New();
  denoiser->SetInput(input);
  denoiser->SetWeights({6, 12});
  denoiser->SetTolerance(0.001);
  const auto root = itk::SqrtImageFilter<Image, Image>::New();
  root->SetInput(denoiser->GetOutput());
  root->Update();
  return root->GetOutput();
}

TEST(Pipeline, ComesCloseToWhatItGivesWithoutNoise)
{
  const auto comparison =
      hotv::CompareImages(RunPipeline(MakeScene(20)).GetPointer(), RunPipeline(MakeScene(0)).GetPointer());
  EXPECT_LT(comparison.rmse, 0.07) << comparison; // the noise alone would leave 0.3
}

TEST(Pipeline, MatchesBaseline)
{
  EXPECT_TRUE(hotv::test::MatchesBaseline(RunPipeline(MakeScene(20)).GetPointer(), BASELINES "/Step.nii.gz", 0.01));
}

} // namespace
