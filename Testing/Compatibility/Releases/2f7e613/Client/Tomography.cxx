#include "Images.h"
#include "hotvMRPETImageFilter.h"
#include "hotvPETImageFilter.h"
#include "hotvTomographyImageFilter.h"

#include <gtest/gtest.h>
#include <itkVectorImage.h>

namespace client
{
namespace
{

/** The sinogram of a disc of the value 100. */
Volume::Pointer DrawDisc()
{
  return Draw<Volume>({{24, 18, 1}},
                      [](const auto& at) {
                        return 200 * std::sqrt(std::max(0.0F, 64 - std::pow(static_cast<float>(at[0]) - 11.5F, 2.0F)));
                      });
}

TEST(Tomography, FindsADisc)
{
  const auto filter = hotv::TomographyImageFilter<Volume>::New();
  filter->SetInput(DrawDisc());
  filter->SetCenterOfRotation(11.5);
  filter->SetSliceSize({24, 24});
  filter->SetMethod(hotv::TomographyMethod::FBP);
  filter->Update();
  EXPECT_NEAR(filter->GetOutput()->GetPixel({{12, 12, 0}}), 100, 10);
  EXPECT_LT(hotv::MeasureAdjointError(*hotv::MakeProjector({{24, 18, 1, 1}}, hotv::ParallelBeam())), 1e-4);
}

TEST(Tomography, FindsItWithPETAndMR)
{
  const auto pet = hotv::PETImageFilter<Volume>::New();
  pet->SetInput(DrawDisc());
  pet->SetAttenuationImage(Draw<Volume>({{24, 18, 1}}, [](const auto&) { return 0.5F; }));
  pet->Update();
  EXPECT_NEAR(pet->GetOutput()->GetPixel({{12, 12, 0}}), 200, 20);

  const auto joint = hotv::MRPETImageFilter<Volume>::New();
  const auto ones = itk::VectorImage<float, 3>::New();
  ones->SetRegions(Volume::SizeType{{24, 24, 1}});
  ones->SetNumberOfComponentsPerPixel(2);
  ones->Allocate();
  std::fill_n(ones->GetBufferPointer(), 2 * 24 * 24, 1.0F);
  joint->SetInput(DrawDisc());
  joint->SetKSpaceImage(ones);
  joint->SetSensitivityImage(ones);
  joint->SetMaximumNumberOfIterations(300);
  joint->Update();
  EXPECT_NEAR(joint->GetOutput()->GetPixel({{9, 9, 0}}), 100, 20);
  EXPECT_GT(joint->GetMagnitudeOutput()->GetPixel({{12, 12, 0}}), 10);
}

} // namespace
} // namespace client
