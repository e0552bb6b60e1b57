#include "hotvPictureDepth.h"

#include "detail/hotvMessages.h"

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

struct Depth
{
  ComponentType type;
  double lowest;
  double highest;

  bool Holds(const ValueRange& range, double margin) const
  {
    return range.nonFinite == 0 && range.lowest > lowest - margin && range.highest < highest + margin;
  }
};

constexpr Depth Depths[] = {{ComponentType::UInt8, 0, 255},
                            {ComponentType::UInt16, 0, 65535},
                            {ComponentType::Int8, -128, 127},
                            {ComponentType::Int16, -32768, 32767}};

/** Null if the format has no such integer type. */
const Depth* FindDepth(FileFormat format, ComponentType type)
{
  const Depth* depth = std::ranges::find(Depths, type, &Depth::type);
  return depth == std::end(Depths) || (format == FileFormat::PNG && depth->lowest < 0) ? nullptr : depth;
}

} // namespace

void CheckPictureShape(const fs::path& path, FileFormat format, const ImageHeader& image)
{
  const bool png = format == FileFormat::PNG;
  const Geometry& geometry = image.geometry;
  if (png && geometry.GetNumberOfSlices() > 1)
    Refuse(path, Text("PNG holds one slice, and the image has ", geometry.GetNumberOfSlices()));
  if (geometry.size[3] > 1)
    Refuse(path, Text("TIFF holds one volume, and the image has ", geometry.size[3]));
  const unsigned components = image.pixel.components;
  if (components > 4 || (components == 2 && !png) || image.pixel.kind == PixelKind::Complex)
    Refuse(path, Text(png ? "PNG" : "TIFF", " holds grey or colour, and the image has ", components, " components"));
}

ComponentType ChoosePictureDepth(const fs::path& path, FileFormat format, const ImageHeader& image, ConstValues values,
                                 std::vector<std::string>& warnings)
{
  if (FindDepth(format, values.type))
    return values.type;
  const ValueRange range = MeasureRange(values, image.GetNumberOfValues());
  const Provenance* source = image.provenance.get();
  const Depth* depth = source && source->isPicture ? FindDepth(format, source->pixel.type) : nullptr;
  // Filters overshoot black and white a little, which is clamped. Values far outside are on another scale.
  if (depth && depth->Holds(range, (depth->highest - depth->lowest) / 2))
    return depth->type;
  if (format == FileFormat::TIFF)
  {
    if (values.type != ComponentType::Float32)
      warnings.push_back(AboutFile(path, "the values are stored as 32-bit floating point"));
    return ComponentType::Float32;
  }

  if (range.nonFinite > 0)
    Refuse(path, Text("PNG cannot hold the image's ", range.nonFinite, " NaN or infinite values; write .tif or .nii"));
  constexpr double fewestLevels = 100;
  if (!Depths[1].Holds(range, 0.5) || (!range.allWhole && range.GetWidth() < fewestLevels))
    Refuse(path, Text("PNG holds whole numbers from 0 to 65535, and the values run from ", range.lowest, " to ",
                      range.highest, "; write .tif or .nii"));
  if (!range.allWhole)
    warnings.push_back(AboutFile(path, "the values are rounded to whole numbers; .tif and .nii keep them"));
  return Depths[0].Holds(range, 0.5) ? ComponentType::UInt8 : ComponentType::UInt16;
}

} // namespace hotv::detail
