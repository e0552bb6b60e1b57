#include "hotvDICOMPixels.h"

#include "detail/hotvMessages.h"
#include "hotvDCMTK.h"

#include <dcmtk/dcmdata/dccodec.h>
#include <dcmtk/dcmdata/dcrledrg.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>

#include <mutex>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

bool CanDecode(E_TransferSyntax syntax)
{
  static std::once_flag registered;
  std::call_once(registered,
                 []
                 {
                   DcmRLEDecoderRegistration::registerCodecs();
                   DJDecoderRegistration::registerCodecs();
                   DJLSDecoderRegistration::registerCodecs();
                 });
  return DcmCodecList::canChangeCoding(syntax, EXS_LittleEndianExplicit);
}

unsigned GetCount(DcmDataset& data, const DcmTagKey& tag, unsigned fallback)
{
  return static_cast<unsigned>(std::clamp(GetNumber(data, tag, fallback), 0.0, 65535.0));
}

void RequireKnownColors(DcmDataset& data, const DICOMPixelLayout& layout, const fs::path& path)
{
  const std::string colors = GetDisplayText(data, DCM_PhotometricInterpretation);
  // The JPEG decoder undoes subsampling; nothing here does.
  const bool fromJPEG = DcmXfer(data.getOriginalXfer()).getJPEGProcess8Bit() != 0 && colors == "YBR_FULL_422";
  const bool grey = layout.samples == 1 && (colors.empty() || colors.starts_with("MONOCHROME"));
  const bool color = layout.samples == 3 && !layout.isSigned && (colors == "RGB" || colors == "YBR_FULL" || fromJPEG);
  if (!grey && !color)
  {
    Refuse(path, Text("stores its colours as ", colors, " in ", layout.samples, " samples, which cannot be read"));
  }
}

std::size_t GetNumberOfBytes(const DICOMPixelLayout& layout)
{
  return layout.GetNumberOfValues() * (layout.bitsAllocated / 8);
}

[[noreturn]] void RefuseShortPixels(const DICOMPixelLayout& layout, const fs::path& path)
{
  Refuse(path, Text("is truncated or its header is wrong: it holds fewer than ", layout.columns, " x ", layout.rows,
                    " pixels"));
}

/** The bits outside BitsStored may hold overlays or noise. */
template <unsigned VBytes>
void Unpack(const std::uint8_t* bytes, const DICOMPixelLayout& layout, std::vector<double>& values)
{
  const unsigned shift = layout.highBit + 1 - layout.bitsStored;
  const std::int64_t mask = (std::int64_t{1} << layout.bitsStored) - 1;
  const std::int64_t signBit = layout.isSigned ? std::int64_t{1} << (layout.bitsStored - 1) : 0;
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    std::int64_t word = 0;
    for (unsigned byte = 0; byte < VBytes; ++byte)
    {
      word |= std::int64_t{bytes[i * VBytes + byte]} << (8 * byte);
    }
    values[i] = static_cast<double>((((word >> shift) & mask) ^ signBit) - signBit);
  }
}

std::vector<double> Interleave(const std::vector<double>& planes)
{
  std::vector<double> pixels(planes.size());
  for (std::size_t i = 0; i < pixels.size(); ++i)
  {
    pixels[i] = planes[i % 3 * (planes.size() / 3) + i / 3];
  }
  return pixels;
}

/** The inverse of the equations in DICOM PS3.3 C.7.6.3.1.2. */
void ConvertYBRToRGB(std::vector<double>& values, unsigned bits)
{
  const double half = std::ldexp(0.5, static_cast<int>(bits));
  const auto toSample = [&](double value) { return std::clamp(std::round(value), 0.0, 2 * half - 1); };
  for (std::size_t i = 0; i < values.size(); i += 3)
  {
    const double luminance = values[i];
    const double blue = values[i + 1] - half;
    const double red = values[i + 2] - half;
    values[i] = toSample(luminance + 1.402 * red);
    values[i + 1] = toSample(luminance - 0.344136 * blue - 0.714136 * red);
    values[i + 2] = toSample(luminance + 1.772 * blue);
  }
}

} // namespace

DICOMPixelLayout ReadPixelLayout(DcmDataset& data, const fs::path& path)
{
  const DcmXfer syntax(data.getOriginalXfer());
  if (syntax.isEncapsulated() && !CanDecode(syntax.getXfer()))
  {
    Refuse(path, Text("is compressed as ", syntax.getXferName(), ", which cannot be read"));
  }
  DcmElement* pixels = nullptr;
  if (data.findAndGetElement(DCM_PixelData, pixels).bad())
  {
    Refuse(path, data.tagExists(DCM_FloatPixelData) ? "has floating-point pixels, which cannot be read"
                                                    : "is truncated or damaged: it has no pixels");
  }

  DICOMPixelLayout layout;
  layout.columns = GetCount(data, DCM_Columns, 0);
  layout.rows = GetCount(data, DCM_Rows, 0);
  layout.samples = GetCount(data, DCM_SamplesPerPixel, 1);
  layout.bitsAllocated = GetCount(data, DCM_BitsAllocated, 0);
  layout.bitsStored = GetCount(data, DCM_BitsStored, layout.bitsAllocated);
  layout.highBit = GetCount(data, DCM_HighBit, layout.bitsStored - 1);
  layout.isSigned = GetCount(data, DCM_PixelRepresentation, 0) != 0;
  const bool wholeBytes = layout.bitsAllocated == 8 || layout.bitsAllocated == 16 || layout.bitsAllocated == 32;
  if (!wholeBytes || layout.bitsStored == 0 || layout.highBit >= layout.bitsAllocated ||
      layout.highBit + 1 < layout.bitsStored || layout.columns == 0 || layout.rows == 0)
  {
    Refuse(path, Text("has a pixel layout that cannot be read: ", layout.columns, " x ", layout.rows, ", ",
                      layout.bitsStored, " bits of ", layout.bitsAllocated, ", high bit ", layout.highBit));
  }
  RequireKnownColors(data, layout, path);

  // Generous enough for a blank slice in JPEG-LS.
  constexpr std::uint64_t largestRatio = 20000;
  const std::uint64_t present = syntax.isEncapsulated() ? fs::file_size(path) * largestRatio : pixels->getLengthField();
  if (present < GetNumberOfBytes(layout))
  {
    RefuseShortPixels(layout, path);
  }
  return layout;
}

void ReadPixels(const DICOMSlice& slice, Values target)
{
  const DICOMPixelLayout& layout = slice.layout;
  DcmFileFormat file;
  DcmDataset& data = LoadDICOMOrRefuse(file, slice.file);
  const std::uint8_t* bytes = nullptr;
  unsigned long length = 0;
  OFCondition status = data.chooseRepresentation(EXS_LittleEndianExplicit, nullptr);
  if (status.good())
  {
    status = data.findAndGetUint8Array(DCM_PixelData, bytes, &length);
  }
  if (status.bad())
  {
    Refuse(slice.file, Text("has pixels that cannot be decoded: ", status.text()));
  }
  if (bytes == nullptr || length < GetNumberOfBytes(layout))
  {
    RefuseShortPixels(layout, slice.file);
  }

  std::vector<double> values(layout.GetNumberOfValues());
  (layout.bitsAllocated == 8 ? Unpack<1> : layout.bitsAllocated == 16 ? Unpack<2> : Unpack<4>)(bytes, layout, values);
  if (layout.samples == 3)
  {
    // Decoders update these two attributes to describe what they produced.
    if (GetNumber(data, DCM_PlanarConfiguration, 0) != 0)
    {
      values = Interleave(values);
    }
    if (GetString(data, DCM_PhotometricInterpretation).starts_with("YBR"))
    {
      ConvertYBRToRGB(values, layout.bitsStored);
    }
  }
  ConvertValues({values.data(), ComponentType::Float64}, target, values.size(), slice.scaling);
}

} // namespace hotv::detail
