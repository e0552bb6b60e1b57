#include "hotvComplexOutput.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvPixelAccess.h"
#include "detail/hotvRawScan.h"

namespace hotv::app
{

Image::Pointer MakeComplexOutput(const Image& result, const Coordinates& crop, const std::string& values)
{
  detail::ImageHeader header = detail::GetHeader(result);
  Coordinates start{};
  for (int a = 0; a < 3; ++a)
    if (Index& length = header.geometry.size[a]; crop[a] > 0 && crop[a] < length)
      start[a] = std::exchange(length, crop[a]) / 2 - crop[a] / 2;
  header.geometry.origin = header.geometry.GetPosition(start);
  Acquisition& acquisition = header.acquisition ? *header.acquisition : header.acquisition.emplace();
  acquisition.part = values;
  acquisition.units = values == "phase" ? "rad" : "";
  auto image = Image::New();
  detail::SetGeometry(*image, header.geometry);
  image->SetNumberOfComponentsPerPixel(values == "complex" ? 2 : 1);
  image->SetMetaDataDictionary(detail::ToDictionary(header));
  return image;
}

void CollectComplex(const Image& result, const std::string& values, Image& output)
{
  const Coordinates size = detail::GetGeometry(output).size;
  const Coordinates whole = detail::GetGeometry(result).size;
  const unsigned components = result.GetNumberOfComponentsPerPixel(); // one if the result is real already
  if (output.GetBufferPointer() == nullptr)
  {
    output.SetRegions(output.GetLargestPossibleRegion());
    output.Allocate();
  }
  ForEachRow(size,
             [&](const Coordinates& at)
             {
               Image::IndexType index{};
               for (int a = 0; a < MaximumAxes; ++a)
                 index[a] = at[a] + whole[a] / 2 - size[a] / 2;
               if (!result.GetBufferedRegion().IsInside(index))
                 return;
               const float* from = result.GetBufferPointer() + components * result.ComputeOffset(index);
               float* to = output.GetBufferPointer() + output.GetNumberOfComponentsPerPixel() * Grid{size}.ToOffset(at);
               if (components == output.GetNumberOfComponentsPerPixel())
                 std::copy_n(from, components * size[0], to);
               else
                 for (Index x = 0, isPhase = values == "phase" ? 1 : 0; x < size[0]; ++x, from += 2)
                   to[x] = isPhase != 0 ? std::atan2(from[1], from[0]) : std::hypot(from[0], from[1]);
             });
}

void WriteArray(const std::string& name, const Image& image, Index slices, bool force)
{
  detail::RawArray array{detail::GetGeometry(image).size, slices, 2};
  array.size[2] /= slices;
  array.read = [&](Index slice)
  {
    const detail::ImageLayout layout(detail::GetGrid(image), static_cast<int>(image.GetNumberOfComponentsPerPixel()),
                                     {});
    const Field values =
        detail::ReadPixels(detail::PixelBuffer<const float>(image), layout, {{0, 0, slice}, array.size});
    Field complex(values.GetGrid(), 2);
    std::ranges::copy(values.GetValues(), complex.GetComponent(0));
    return complex;
  };
  detail::WriteCFL(name, array, force);
}

} // namespace hotv::app
