#include "hotvBlurOperator.h"

#include "hotvError.h"
#include "hotvTestFields.h"

#include <gtest/gtest.h>

namespace hotv::test
{

namespace
{

TEST(BlurOperator, IsTheDirectSumWithRepeatedBorders)
{
  const Grid grid{{9, 7, 4, 1}};
  const Field kernel = MakeField({{4, 3, 6, 1}}, [](double x, double y, double z, double) { return 1 + x + y * z; });
  const PointSpreadFunction psf(kernel, Coordinates{1, 2, 1, 0});
  const Field image = MakeNoise(grid, 2);
  Field expected(grid, 2);
  const Grid& reach = psf.GetValues().GetGrid();
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 for (Index k = 0; k < reach.GetNumberOfVoxels(); ++k)
                 {
                   Coordinates from = reach.ToCoordinates(k);
                   for (int a = 0; a < MaximumAxes; ++a)
                     from[a] = std::clamp<Index>(at[a] - from[a] + psf.GetCenter()[a], 0, grid.size[a] - 1);
                   for (int c = 0; c < 2; ++c)
                     expected.GetComponent(c)[grid.ToOffset(at)] +=
                         psf.GetValues().GetValues()[k] * image.GetComponent(c)[grid.ToOffset(from)];
                 }
               });
  const auto blur = MakeBlurOperator(psf, grid, 2);
  Field blurred = blur->MakeRange();
  blur->Forward(image, blurred);
  EXPECT_LT(GetLargestDifference(blurred, expected), 1e-5);
  EXPECT_LT(MeasureAdjointError(*blur), 1e-4);
  EXPECT_THROW(MakeBlurOperator(psf, {{9, 7, 1, 1}}), Error);
}

} // namespace

} // namespace hotv::test
