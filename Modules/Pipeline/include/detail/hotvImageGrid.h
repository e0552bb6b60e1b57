#ifndef hotvImageGrid_h
#define hotvImageGrid_h

#include "hotvError.h"
#include "hotvGrid.h"

#include <itkImageBase.h>

#include <cmath>

// Between the regions and geometry of ITK's images and the boxes and grids of the models.

namespace hotv::detail
{

/** A region, counted from the first voxel of the largest one. */
template <unsigned VDimension>
Box ToBox(const itk::ImageRegion<VDimension>& region, const itk::ImageRegion<VDimension>& largest)
{
  Box box;
  for (unsigned a = 0; a < VDimension; ++a)
  {
    box.start[a] = region.GetIndex(a) - largest.GetIndex(a);
    box.size[a] = static_cast<Index>(region.GetSize(a));
  }
  return box;
}

template <unsigned VDimension>
itk::ImageRegion<VDimension> ToRegion(const Box& box, const itk::ImageRegion<VDimension>& largest)
{
  itk::ImageRegion<VDimension> region;
  for (unsigned a = 0; a < VDimension; ++a)
  {
    region.SetIndex(a, largest.GetIndex(a) + box.start[a]);
    region.SetSize(a, box.size[a]);
  }
  return region;
}

template <unsigned VDimension>
Box GetWholeBox(const itk::ImageBase<VDimension>& image)
{
  return ToBox(image.GetLargestPossibleRegion(), image.GetLargestPossibleRegion());
}

/** The voxels of another input that go with those of the first: as in ITK, those of the same index. Along a fourth axis
 * of length one, its only volume goes with all. */
template <unsigned VDimension>
itk::ImageRegion<VDimension> GetSharedRegion(const itk::ImageBase<VDimension>& first,
                                             const itk::ImageBase<VDimension>& other)
{
  itk::ImageRegion<VDimension> region = first.GetLargestPossibleRegion();
  if (const auto& own = other.GetLargestPossibleRegion(); VDimension == MaximumAxes && own.GetSize(VDimension - 1) == 1)
  {
    region.SetIndex(VDimension - 1, own.GetIndex(VDimension - 1));
    region.SetSize(VDimension - 1, 1);
  }
  return region;
}

/** Such as "16x16x4 from the index 2, 0, 0". */
template <unsigned VDimension>
std::string DescribeRegion(const itk::ImageRegion<VDimension>& region)
{
  std::string size;
  std::string index;
  for (unsigned a = 0; a < VDimension; ++a)
  {
    size.append(a > 0 ? "x" : "").append(std::to_string(region.GetSize(a)));
    index.append(a > 0 ? ", " : " from the index ").append(std::to_string(region.GetIndex(a)));
  }
  return region.GetIndex() == itk::Index<VDimension>{} ? size : size + index;
}

template <unsigned VDimension>
Grid GetGrid(const itk::ImageBase<VDimension>& image)
{
  Grid grid{GetWholeBox(image).size};
  std::copy_n(image.GetSpacing().Begin(), VDimension, grid.spacing.begin());
  return grid;
}

/** Throws hotv::Error if the pixel type has another number. */
template <unsigned VDimension>
void SetComponents(itk::ImageBase<VDimension>& output, int components)
{
  output.SetNumberOfComponentsPerPixel(components);
  if (static_cast<int>(output.GetNumberOfComponentsPerPixel()) != components)
    throw Error("the result has " + std::to_string(components) + " components, and the output's pixel type " +
                std::to_string(output.GetNumberOfComponentsPerPixel()));
}

/** Throws hotv::Error if the image type has too few axes, or other components. */
template <unsigned VDimension>
void SetGrid(itk::ImageBase<VDimension>& output, const Grid& grid, int components)
{
  const auto region = ToRegion({{}, grid.size}, itk::ImageRegion<VDimension>());
  if (static_cast<Index>(region.GetNumberOfPixels()) != grid.GetNumberOfVoxels())
    throw Error("the result has more axes than the output's image type");
  output.SetLargestPossibleRegion(region);
  output.SetSpacing(grid.spacing.data());
  SetComponents(output, components);
}

/** ITK's test of a filter's inputs, with its tolerances: for coordinates, in voxels along the first axis. */
template <unsigned VDimension>
bool LieAlike(const itk::ImageBase<VDimension>& a, const itk::ImageBase<VDimension>& b, double coordinateTolerance,
              double directionTolerance, unsigned axes = VDimension)
{
  const double distance = std::abs(coordinateTolerance * a.GetSpacing()[0]);
  bool areAlike = true;
  for (unsigned i = 0; i < axes; ++i)
  {
    areAlike = areAlike && std::abs(a.GetOrigin()[i] - b.GetOrigin()[i]) <= distance &&
               std::abs(a.GetSpacing()[i] - b.GetSpacing()[i]) <= distance;
    for (unsigned j = 0; j < axes; ++j)
      areAlike = areAlike && std::abs(a.GetDirection()(i, j) - b.GetDirection()(i, j)) <= directionTolerance;
  }
  return areAlike;
}

} // namespace hotv::detail

#endif
