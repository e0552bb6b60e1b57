#include "hotvSinglePixelImageFilter.h"
#include "hotvTestFilters.h"
#include "hotvZoomImageFilter.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using Volume = itk::Image<float, 3>;

TEST(ZoomFilter, KeepsEachPointInItsPlaceAndStreams)
{
  // The values are a coordinate in space, so each new voxel should hold its own.
  const Grid grid{{10, 9, 60, 1}, {1, 1, 2.7, 1}};
  const Volume::Pointer input = ToImage<Volume>(Field(grid));
  Volume::DirectionType direction;
  direction.Fill(0);
  direction(0, 2) = direction(1, 0) = direction(2, 1) = 1;
  input->SetDirection(direction);
  const auto getPlaces = [](const Volume& image)
  {
    Field places(detail::GetGrid(image));
    for (Index i = 0; i < places.GetGrid().GetNumberOfVoxels(); ++i)
      places.GetValues()[i] = static_cast<float>(image.TransformIndexToPhysicalPoint<double>(image.ComputeIndex(i))[0]);
    return places;
  };
  const Field places = getPlaces(*input);
  std::ranges::copy(places.GetValues(), input->GetBufferPointer());

  const auto filter = ZoomImageFilter<Volume>::New();
  filter->SetInput(input);
  filter->SetWeights({1, 2});
  filter->SetTolerance(0.001);
  const Field streamed = Stream(filter->GetOutput(), 4);
  filter->UpdateLargestPossibleRegion();
  EXPECT_EQ(streamed.GetGrid().size, (Coordinates{10, 9, 162, 1}));
  EXPECT_NEAR(filter->GetOutput()->GetSpacing()[2], 1, 1e-12);
  EXPECT_LT(GetRMSDifference(ToField(filter->GetOutput()), getPlaces(*filter->GetOutput())), 0.05);
  EXPECT_LT(GetRMSDifference(streamed, ToField(filter->GetOutput())), 0.05);
}

TEST(SinglePixelFilter, TurnsALineOfMeasurementsIntoAnImage)
{
  using Line = itk::Image<double, 1>;
  using Picture = itk::Image<float, 2>;
  // Each pattern is one pixel, so the image is the measurements.
  const Field patterns =
      MakeField({{4, 3, 12, 1}, {0.5, 2, 1, 1}}, [](double x, double y, double m, double) { return x + 4 * y == m; });
  const Field measured = MakeNoise({{12, 1, 1, 1}});
  const auto filter = SinglePixelImageFilter<Line, Picture>::New();
  filter->SetInput(ToImage<Line>(measured));
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
  filter->SetPatterns(ToImage<Volume>(patterns));
  filter->SetOutputOrigin(Picture::PointType(7.0));
  EXPECT_LT(GetLargestDifference(Stream(filter->GetOutput(), 3), measured), 0.01);
  EXPECT_EQ(filter->GetOutput()->GetLargestPossibleRegion().GetSize(), (Picture::SizeType{{4, 3}}));
  EXPECT_EQ(filter->GetOutput()->GetSpacing()[1], 2);
  EXPECT_EQ(filter->GetOutput()->GetOrigin()[1], 7);
}

} // namespace

} // namespace hotv::test
