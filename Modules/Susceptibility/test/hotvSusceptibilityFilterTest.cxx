#include "hotvSusceptibilityImageFilter.h"
#include "hotvTestFilters.h"
#include "hotvTestScans.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::HasSubstr;

TEST(SusceptibilityFilter, TakesComplexPixelsWithTheirMetadataAndOrientation)
{
  using Complex = itk::Image<std::complex<float>, 3>;
  GradientEchoes scan = Scan(SphereField(0.2, 5, {0, 0.6, 0.8}));
  Field parts(ScanGrid, 2);
  for (Index i = 0; i < ScanGrid.GetNumberOfVoxels(); ++i)
  {
    parts.GetComponent(0)[i] = scan.magnitude.GetValues()[i] * std::cos(scan.phase.GetValues()[i]);
    parts.GetComponent(1)[i] = scan.magnitude.GetValues()[i] * std::sin(scan.phase.GetValues()[i]);
  }
  const auto image = ToImage<Complex>(parts);
  auto direction = image->GetDirection();
  direction(1, 1) = direction(2, 2) = 0.8;
  direction(2, 1) = 0.6;
  direction(1, 2) = -0.6;
  image->SetDirection(direction);

  const auto filter = SusceptibilityImageFilter<Complex>::New();
  filter->SetInput(image);
  EXPECT_THAT([&] { filter->Update(); }, ::testing::ThrowsMessage<itk::ExceptionObject>(HasSubstr("field strength")));
  Acquisition acquisition;
  acquisition.echoTimes = {0.02};
  acquisition.fieldStrength = 3;
  SetAcquisition(image->GetMetaDataDictionary(), acquisition);
  image->Modified();
  filter->ResetPipeline();
  const Field map = Stream(filter->GetOutput(), 3);

  scan.mask.clear();
  scan.fieldDirection = {0, 0.6, 0.8};
  const SusceptibilityResult expected = MapSusceptibility(scan);
  EXPECT_LT(GetRMSDifference(map, expected.image), 1e-4);
  EXPECT_TRUE(std::ranges::equal(ToField(filter->GetMaskOutput()).GetValues(), expected.mask));
  EXPECT_EQ(GetAcquisition(filter->GetOutput()->GetMetaDataDictionary()).value_or(Acquisition()).units, "ppm");
  EXPECT_EQ(filter->GetOutput()->GetLargestPossibleRegion(), image->GetLargestPossibleRegion());
  EXPECT_LT(filter->GetOutput()->GetOrigin().EuclideanDistanceTo(image->GetOrigin()), 1e-9);

  filter->SetFieldStrength(1.5);
  EXPECT_NEAR(GetContrast(Apply(filter)), 0.4, 0.02);
  std::ostringstream printed;
  filter->Print(printed);
  EXPECT_THAT(printed.str(), HasSubstr("1.5 T"));
}

} // namespace
} // namespace hotv::test
