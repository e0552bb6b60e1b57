#include "detail/hotvComplexOutput.h"

#include "detail/hotvImageBridge.h"

namespace hotv::detail
{

Box FindMiddle(const Coordinates& size, const Coordinates& crop)
{
  Box middle{{}, size};
  for (int a = 0; a < 3; ++a)
    if (crop[a] > 0 && crop[a] < size[a])
    {
      middle.start[a] = size[a] / 2 - crop[a] / 2;
      middle.size[a] = crop[a];
    }
  return middle;
}

GeneralImage::Pointer MakeComplexOutput(const GeneralImage& result, const Coordinates& crop, const std::string& values)
{
  ImageHeader header = GetHeader(result);
  const Box middle = FindMiddle(header.geometry.size, crop);
  header.geometry.size = middle.size;
  header.geometry.origin = header.geometry.GetPosition(middle.start);
  Acquisition& acquisition = header.acquisition ? *header.acquisition : header.acquisition.emplace();
  acquisition.part = values;
  acquisition.units = values == "phase" ? "rad" : "";
  header.pixel.components = values == "complex" ? 2 : 1;
  return MakeGeneralImage(header);
}

void CollectComplex(const GeneralImage& result, const std::string& values, GeneralImage& output)
{
  const Coordinates size = GetGeometry(output).size;
  const Coordinates whole = GetGeometry(result).size;
  const unsigned components = result.GetNumberOfComponentsPerPixel(); // one if the result is real already
  if (output.GetBufferPointer() == nullptr)
  {
    output.SetRegions(output.GetLargestPossibleRegion());
    output.Allocate();
  }
  ForEachRow(size,
             [&](const Coordinates& at)
             {
               GeneralImage::IndexType index{};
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

} // namespace hotv::detail
