#include "detail/hotvGeneralImage.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "hotvMetaData.h"

#include <iomanip>

namespace hotv::detail
{

GeneralImage::Pointer MakeGeneralImage(const ImageHeader& header)
{
  auto image = GeneralImage::New();
  SetGeometry(*image, header.geometry);
  image->SetNumberOfComponentsPerPixel(header.pixel.components);
  image->SetMetaDataDictionary(ToDictionary(header));
  return image;
}

GeneralImage::Pointer MakeLike(const GeneralImage& like, unsigned components)
{
  auto image = GeneralImage::New();
  SetGeometry(*image, GetGeometry(like).Project(3));
  image->SetNumberOfComponentsPerPixel(components);
  image->SetMetaDataDictionary(like.GetMetaDataDictionary());
  return image;
}

GeneralImage::Pointer AllocateWhole(GeneralImage::Pointer image)
{
  image->SetRegions(image->GetLargestPossibleRegion());
  image->Allocate();
  return image;
}

Index CountBytes(const GeneralImage& image)
{
  return GetGeometry(image).GetNumberOfPixels() * image.GetNumberOfComponentsPerPixel() * Index{sizeof(float)};
}

bool CanStream(GeneralImage& image)
{
  if (!image.GetSource())
    return false;
  GeneralImage::RegionType slice = image.GetLargestPossibleRegion();
  slice.SetSize(2, 1);
  slice.SetSize(3, 1);
  image.SetRequestedRegion(slice);
  image.PropagateRequestedRegion();
  const bool streams = image.GetRequestedRegion() == slice;
  image.SetRequestedRegionToLargestPossibleRegion();
  return streams;
}

void ForEachSlab(GeneralImage& image, Index slabs, const std::function<void(const GeneralImage::RegionType&)>& visit)
{
  GeneralImage::RegionType region = image.GetLargestPossibleRegion();
  for (const Slab& slab : SplitIntoSlabs({1, 1, static_cast<Index>(region.GetSize(2)), 1}, slabs))
  {
    region.SetIndex(2, slab.index[2]);
    region.SetSize(2, slab.size[2]);
    image.SetRequestedRegion(region);
    image.Update();
    visit(region);
  }
}

std::string Describe(const GeneralImage& image)
{
  const Geometry grid = GetGeometry(image);
  const bool volume = grid.size[2] > 1;
  const unsigned components = image.GetNumberOfComponentsPerPixel();
  return Text(std::setprecision(4), DescribeSize(grid.size), volume ? " voxels of " : " pixels of ", grid.spacing[0],
              " x ", grid.spacing[1], volume ? Text(std::setprecision(4), " x ", grid.spacing[2]) : "", " mm",
              components > 1
                  ? Text(", ", components,
                         image.GetMetaDataDictionary().HasKey(metadata::ChannelNames) ? " channels" : " components")
                  : "");
}

} // namespace hotv::detail
