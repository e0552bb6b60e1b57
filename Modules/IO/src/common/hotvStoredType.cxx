#include "hotvStoredType.h"

#include "detail/hotvMessages.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

using enum ComponentType;

/** Filters overshoot black and white a little. Up to this share of the image's range, that is clamped without a word.
 */
constexpr double Overshoot = 0.02;
/** Fractions that span fewer whole numbers lose much by rounding. */
constexpr double FewestLevels = 100;
/** With fewer steps over the image's range, rounding moves values by more than 0.1 % of it. */
constexpr double FewestSteps = 512;

bool IsWhole(ComponentType type)
{
  return type != Float32 && type != Float64;
}

struct Limits
{
  explicit Limits(ComponentType type)
  {
    const double levels = std::ldexp(1, 8 * static_cast<int>(GetSizeInBytes(type)));
    lowest = type == Int8 || type == Int16 || type == Int32 || type == Int64 ? -levels / 2 : 0;
    highest = lowest + levels - 1;
  }

  bool Hold(const ValueRange& range, double margin = 0, const Scaling& scaling = {}) const
  {
    return range.nonFinite == 0 && scaling.Invert(range.lowest) > lowest - 0.5 - margin &&
           scaling.Invert(range.highest) < highest + 0.5 + margin;
  }

  double GetHalfWidth() const { return (highest - lowest) / 2; }

  double lowest;
  double highest;
};

bool Has(FileFormat format, ComponentType type)
{
  switch (format)
  {
  case FileFormat::PNG:
    return type == UInt8 || type == UInt16;
  case FileFormat::MRC:
    return type == Int8 || type == Int16 || type == UInt16 || type == Float32;
  case FileFormat::FloatPicture:
    return type == Float32;
  default:
    return true;
  }
}

bool IsDepth(FileFormat format, ComponentType type)
{
  return GetSizeInBytes(type) <= 2 && Has(format, type);
}

std::optional<ComponentType> FindWanted(FileFormat format, const ImageHeader& image, OutputType asked)
{
  const Provenance* source = image.provenance.get();
  if (asked > OutputType::Input)
    return std::array{UInt8, Int16, UInt16, Float32}.at(static_cast<int>(asked) - static_cast<int>(OutputType::UInt8));
  if (asked == OutputType::Input && source != nullptr && Has(format, source->pixel.type))
    return source->pixel.type;
  if (asked == OutputType::Input && source != nullptr && source->pixel.type == UInt8 && Has(format, UInt16))
    return UInt16;
  if (format != FileFormat::PNG && format != FileFormat::TIFF)
    return format == FileFormat::MRC || format == FileFormat::FloatPicture ? Float32 : image.pixel.type;
  if (IsDepth(format, image.pixel.type))
    return image.pixel.type;
  if (source != nullptr && source->isPicture && IsDepth(format, source->pixel.type))
    return source->pixel.type;
  return format == FileFormat::PNG ? std::nullopt : std::optional(Float32);
}

std::string SayRange(const ValueRange& range)
{
  return Text("the values run from ", range.lowest, " to ", range.highest);
}

} // namespace

StoredType::StoredType(std::filesystem::path path, FileFormat format, const ImageHeader& image, OutputType asked)
    : m_Path(std::move(path)), m_Format(format), m_Image(image), m_IsFixed(asked > OutputType::Input),
      m_Wanted(FindWanted(format, image, asked))
{
  if (m_Wanted &&
      (!Has(format, *m_Wanted) || (m_IsFixed && IsWhole(*m_Wanted) && image.pixel.kind == PixelKind::Complex)))
    Refuse(m_Path, Text("cannot store this image as ", asked));
  if (!m_IsFixed && image.pixel.kind == PixelKind::Complex && m_Wanted && IsWhole(*m_Wanted))
    m_Wanted = image.pixel.type;
}

bool StoredType::NeedsRange() const
{
  return !m_Wanted || (IsWhole(*m_Wanted) && m_Wanted != m_Image.pixel.type);
}

ImageHeader StoredType::Choose(const ValueRange& range, std::vector<std::string>& warnings) const
{
  ImageHeader stored = m_Image;
  stored.pixel.type = m_Wanted.value_or(UInt16);
  if (!NeedsRange())
  {
    if (m_Format == FileFormat::TIFF && !m_IsFixed && m_Wanted == Float32 && m_Image.pixel.type != Float32)
      warnings.push_back(AboutFile(m_Path, "the values are stored as 32-bit floating point"));
  }
  else if (range.nonFinite > 0)
  {
    if (m_IsFixed || m_Format == FileFormat::PNG)
      Refuse(m_Path, Text(m_IsFixed ? "whole numbers" : "PNG", " cannot hold the image's ", range.nonFinite,
                          " NaN or infinite values; write ", m_Format == FileFormat::PNG ? ".tif or .nii" : "float32"));
    warnings.push_back(
        AboutFile(m_Path, "the image has NaN or infinite values, so it is stored as 32-bit floating point"));
    stored.pixel.type = Float32;
  }
  else if (m_IsFixed && m_Format != FileFormat::NIfTI)
    WarnOfLoss(stored.pixel.type, range, warnings);
  else if (m_Format == FileFormat::PNG)
    stored.pixel.type = ChooseForPNG(range, warnings);
  else if (m_Format == FileFormat::NIfTI && m_Image.pixel.kind != PixelKind::Color)
    ChooseWithSlope(range, stored);
  else
    stored.pixel.type = ChooseWithoutSlope(range, warnings);
  return stored;
}

void StoredType::WarnOfLoss(ComponentType type, const ValueRange& range, std::vector<std::string>& warnings) const
{
  if (const Limits limits(type); !limits.Hold(range, Overshoot * range.GetWidth()))
    warnings.push_back(
        AboutFile(m_Path, Text(SayRange(range), ", and are clipped to ", limits.lowest, " to ", limits.highest)));
  if (m_IsFixed && !range.allWhole && range.GetWidth() < FewestLevels)
    warnings.push_back(AboutFile(m_Path, SayRange(range) + ", and are rounded to whole numbers"));
}

ComponentType StoredType::ChooseForPNG(const ValueRange& range, std::vector<std::string>& warnings) const
{
  // Values far outside a picture's depth are on another scale.
  if (m_Wanted && Limits(*m_Wanted).Hold(range, Limits(*m_Wanted).GetHalfWidth()))
  {
    WarnOfLoss(*m_Wanted, range, warnings);
    return *m_Wanted;
  }
  if (!Limits(UInt16).Hold(range) || (!range.allWhole && range.GetWidth() < FewestLevels))
    Refuse(m_Path, "PNG holds whole numbers from 0 to 65535, and " + SayRange(range) + "; write .tif or .nii");
  if (!range.allWhole)
    warnings.push_back(AboutFile(m_Path, "the values are rounded to whole numbers; .tif and .nii keep them"));
  return Limits(UInt8).Hold(range) ? UInt8 : UInt16;
}

ComponentType StoredType::ChooseWithoutSlope(const ValueRange& range, std::vector<std::string>& warnings) const
{
  const ComponentType wanted = m_Wanted.value_or(Float32);
  const Limits limits(wanted);
  // Few viewers show colour in floating point.
  if (m_IsFixed || (m_Image.pixel.kind == PixelKind::Color && limits.Hold(range, limits.GetHalfWidth())))
  {
    WarnOfLoss(wanted, range, warnings);
    return wanted;
  }
  const bool isPicture = m_Image.provenance && m_Image.provenance->isPicture;
  if (isPicture || range.allWhole || range.GetWidth() >= FewestLevels)
  {
    if (!isPicture && wanted == UInt16 && !limits.Hold(range) && Limits(Int16).Hold(range))
      return Int16;
    if (limits.Hold(range, Overshoot * range.GetWidth()))
      return wanted;
  }
  warnings.push_back(
      AboutFile(m_Path, Text(SayRange(range), ", which the input's ", 8 * GetSizeInBytes(wanted),
                             " bits would clip or round away, so they are stored as 32-bit floating point")));
  return Float32;
}

void StoredType::ChooseWithSlope(const ValueRange& range, ImageHeader& stored) const
{
  Scaling usual = m_Image.provenance && m_Image.provenance->scaling.slope > 0 ? m_Image.provenance->scaling : Scaling();
  usual = {static_cast<float>(usual.slope), static_cast<float>(usual.intercept)};
  if (!m_IsFixed && stored.pixel.type == UInt16 && usual.Invert(range.lowest) <= -0.5)
    stored.pixel.type = Int16;
  const Limits limits(stored.pixel.type);
  for (const Scaling& scaling : {usual, Scaling()})
  {
    const bool isExact = range.allWhole && scaling.slope == 1 && scaling.intercept == std::round(scaling.intercept);
    const bool isFine = range.GetWidth() / scaling.slope >= std::min(FewestSteps, limits.GetHalfWidth());
    if ((isExact || isFine) && limits.Hold(range, 0, scaling))
    {
      stored.scaling = scaling;
      return;
    }
  }
  // Zero stays exactly zero, which masks rely on, unless the values lie far from it.
  const double largest = std::max(-range.lowest, range.highest);
  const bool keepsZero =
      (range.lowest >= 0 || limits.lowest < 0) && (4 * range.GetWidth() >= largest || range.GetWidth() == 0);
  const double slope =
      keepsZero ? largest / (limits.highest - 1) : range.GetWidth() / (limits.highest - limits.lowest - 2);
  stored.scaling.slope = std::max(static_cast<float>(slope), std::numeric_limits<float>::min());
  stored.scaling.intercept =
      keepsZero ? 0 : static_cast<float>(range.lowest - (limits.lowest + 1) * stored.scaling.slope);
}

} // namespace hotv::detail
