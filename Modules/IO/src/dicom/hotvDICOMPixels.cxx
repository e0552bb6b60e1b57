#include "hotvDICOMPixels.h"

#include "detail/hotvMessages.h"
#include "hotvDCMTK.h"
#include "hotvJPEG2000.h"

#include <dcmtk/dcmdata/dccodec.h>
#include <dcmtk/dcmdata/dcpixel.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <dcmtk/dcmdata/dcrledrg.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>

#include <mutex>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

bool IsJPEG2000(E_TransferSyntax syntax)
{
  return syntax == EXS_JPEG2000 || syntax == EXS_JPEG2000LosslessOnly;
}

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
  return IsJPEG2000(syntax) || DcmCodecList::canChangeCoding(syntax, EXS_LittleEndianExplicit);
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
  const bool fromJPEG2000 = IsJPEG2000(data.getOriginalXfer()) && (colors == "YBR_RCT" || colors == "YBR_ICT");
  const bool grey =
      layout.samples == 1 && (colors.empty() || colors.starts_with("MONOCHROME") || colors == "PALETTE COLOR");
  const bool color =
      layout.samples == 3 && !layout.isSigned && (colors == "RGB" || colors == "YBR_FULL" || fromJPEG || fromJPEG2000);
  if (!grey && !color)
    Refuse(path, Text("stores its colours as ", colors, " in ", layout.samples, " samples, which cannot be read"));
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

DcmPixelData& FindPixels(DcmDataset& data, const DICOMSlice& slice)
{
  DcmElement* element = nullptr;
  data.findAndGetElement(DCM_PixelData, element);
  auto* pixels = dynamic_cast<DcmPixelData*>(element);
  if (pixels == nullptr)
    RefuseShortPixels(slice.layout, slice.file);
  return *pixels;
}

/** The fragments of one frame, joined. Each frame starts a fragment, with the mark of a JPEG, a code stream or a JP2
 * file.
 */
std::vector<std::uint8_t> GetCodeStream(DcmPixelData& pixels, E_TransferSyntax syntax, const DICOMSlice& slice)
{
  DcmPixelSequence* sequence = nullptr;
  if (pixels.getEncapsulatedRepresentation(syntax, nullptr, sequence).bad() || sequence == nullptr)
    RefuseShortPixels(slice.layout, slice.file);
  const bool isOneEach = static_cast<std::int64_t>(sequence->card()) == slice.frames + 1;
  std::vector<std::uint8_t> stream;
  std::int64_t frame = -1;
  // The first item is the table of offsets, which may be empty.
  DcmObject* next = sequence->nextInContainer(nullptr);
  while (next != nullptr && (next = sequence->nextInContainer(next)) != nullptr && frame <= slice.frame)
  {
    auto& fragment = static_cast<DcmPixelItem&>(*next);
    std::string start(8, '\0');
    if (!isOneEach && fragment.getLength() >= start.size())
      fragment.getPartialValue(start.data(), 0, start.size());
    frame += isOneEach || frame < 0 || start.starts_with("\xFF\x4F\xFF\x51") || start.ends_with("jP  ") ||
                     (!IsJPEG2000(syntax) && start.starts_with("\xFF\xD8\xFF"))
                 ? 1
                 : 0;
    if (Uint8* bytes = nullptr; frame == slice.frame && fragment.getUint8Array(bytes).good() && bytes != nullptr)
      stream.insert(stream.end(), bytes, bytes + fragment.getLength());
  }
  return stream;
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
      word |= std::int64_t{bytes[i * VBytes + byte]} << (8 * byte);
    values[i] = static_cast<double>((((word >> shift) & mask) ^ signBit) - signBit);
  }
}

std::vector<double> Interleave(const std::vector<double>& planes)
{
  std::vector<double> pixels(planes.size());
  for (std::size_t i = 0; i < pixels.size(); ++i)
    pixels[i] = planes[i % 3 * (planes.size() / 3) + i / 3];
  return pixels;
}

std::vector<double> LookUp(const std::vector<double>& stored, const ValueTable& table)
{
  std::vector<double> values;
  values.reserve(stored.size() * table.components);
  const std::size_t last = table.entries.size() / table.components - 1;
  for (const double value : stored)
  {
    const auto entry =
        static_cast<std::size_t>(std::fmin(std::fmax(std::round(value) - table.first, 0), static_cast<double>(last)));
    std::copy_n(&table.entries[entry * table.components], table.components, std::back_inserter(values));
  }
  return values;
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

DICOMPixelLayout ReadPixelLayout(DcmDataset& data, std::int64_t frames, const fs::path& path)
{
  const DcmXfer syntax(data.getOriginalXfer());
  if (IsEncapsulated(syntax) && !CanDecode(syntax.getXfer()))
    Refuse(path, Text("is compressed as ", syntax.getXferName(), ", which cannot be read"));
  DcmElement* pixels = nullptr;
  for (const DcmTagKey& tag : {DCM_PixelData, DCM_FloatPixelData, DCM_DoubleFloatPixelData})
    if (pixels == nullptr)
      data.findAndGetElement(tag, pixels);
  if (pixels == nullptr)
    Refuse(path, "is truncated or damaged: it has no pixels");

  DICOMPixelLayout layout;
  layout.columns = GetCount(data, DCM_Columns, 0);
  layout.rows = GetCount(data, DCM_Rows, 0);
  layout.samples = GetCount(data, DCM_SamplesPerPixel, 1);
  layout.bitsAllocated = GetCount(data, DCM_BitsAllocated, 0);
  layout.bitsStored = GetCount(data, DCM_BitsStored, layout.bitsAllocated);
  layout.highBit = GetCount(data, DCM_HighBit, layout.bitsStored - 1);
  layout.isSigned = GetCount(data, DCM_PixelRepresentation, 0) != 0;
  const bool wholeBytes = layout.bitsAllocated == 8 || layout.bitsAllocated == 16 || layout.bitsAllocated == 32;
  layout.isFloat = pixels->getTag() != DCM_PixelData;
  if (layout.isFloat)
  {
    layout.bitsAllocated = layout.bitsStored = pixels->getTag() == DCM_FloatPixelData ? 32 : 64;
    layout.highBit = layout.bitsStored - 1;
  }
  if ((!wholeBytes && !layout.isFloat) || layout.bitsStored == 0 || layout.highBit >= layout.bitsAllocated ||
      layout.highBit + 1 < layout.bitsStored || layout.columns == 0 || layout.rows == 0)
    Refuse(path, Text("has a pixel layout that cannot be read: ", layout.columns, " x ", layout.rows, ", ",
                      layout.bitsStored, " bits of ", layout.bitsAllocated, ", high bit ", layout.highBit));
  RequireKnownColors(data, layout, path);

  // Generous enough for a blank slice in JPEG-LS.
  constexpr std::uint64_t largestRatio = 20000;
  const std::uint64_t present = IsEncapsulated(syntax) ? fs::file_size(path) * largestRatio : pixels->getLengthField();
  if (present / frames < GetNumberOfBytes(layout))
    RefuseShortPixels(layout, path);
  return layout;
}

DICOMPixelReader::DICOMPixelReader(LossyDecoder decodeLossy) : m_DecodeLossy(std::move(decodeLossy)) {}
DICOMPixelReader::~DICOMPixelReader() = default;

std::vector<std::uint8_t> DICOMPixelReader::DecodeFrame(const DICOMSlice& slice)
{
  DcmDataset& data = *m_File->getDataset();
  const std::size_t size = GetNumberOfBytes(slice.layout);
  if (slice.layout.isFloat)
  {
    std::vector<std::uint8_t> bytes(size);
    DcmElement* values = nullptr;
    if (data.findAndGetElement(slice.layout.bitsAllocated == 32 ? DCM_FloatPixelData : DCM_DoubleFloatPixelData, values)
            .bad() ||
        values->getPartialValue(bytes.data(), slice.frame * size, size).bad())
      RefuseShortPixels(slice.layout, slice.file);
    return bytes;
  }
  DcmPixelData* pixels = &FindPixels(data, slice);
  if (IsJPEG2000(data.getOriginalXfer()))
    return DecodeJPEG2000(GetCodeStream(*pixels, data.getOriginalXfer(), slice), slice.layout, slice.file);

  // One frame of many is loaded alone. That fails if its fragments cannot be told apart, and then all are decoded.
  if (slice.frames > 1 && slice.layout.samples == 1)
  {
    std::vector<std::uint8_t> bytes(size + size % 2);
    Uint32 fragment = 0;
    OFString colors;
    if (pixels->getUncompressedFrame(&data, slice.frame, fragment, bytes.data(), bytes.size(), colors).good())
      return bytes;
  }
  const std::uint8_t* bytes = nullptr;
  unsigned long length = 0;
  OFCondition status = data.chooseRepresentation(EXS_LittleEndianExplicit, nullptr);
  if (status.good())
    status = data.findAndGetUint8Array(DCM_PixelData, bytes, &length);
  if (status.bad())
    Refuse(slice.file, Text("has pixels that cannot be decoded: ", status.text()));
  if (bytes == nullptr || length < (slice.frame + 1) * size)
    RefuseShortPixels(slice.layout, slice.file);
  return {bytes + slice.frame * size, bytes + (slice.frame + 1) * size};
}

void DICOMPixelReader::DecodeLossyFrame(const DICOMSlice& slice)
{
  DcmDataset& data = *m_File->getDataset();
  const DICOMPixelLayout& layout = slice.layout;
  const std::vector<std::uint8_t> stream = GetCodeStream(FindPixels(data, slice), data.getOriginalXfer(), slice);
  m_Loaded += stream.size();
  m_DecodeLossy({slice.file, stream, IsJPEG2000(data.getOriginalXfer()),
                 GetString(data, DCM_PhotometricInterpretation).starts_with("YBR_FULL"), layout.columns,
                 static_cast<int>(layout.samples)},
                m_Stored);
  // A stream may hold signed values as if they had no sign.
  const double half = std::ldexp(0.5, static_cast<int>(layout.bitsStored));
  for (double& value : m_Stored)
    value -= layout.isSigned && value >= half - 0.5 ? 2 * half : 0;
}

void DICOMPixelReader::LoadFrame(const DICOMSlice& slice)
{
  m_Frame = -1;
  // DCMTK keeps every compressed frame that it has loaded, so the file is opened afresh now and then.
  constexpr std::size_t mostLoaded = 32 << 20;
  const DICOMPixelLayout& layout = slice.layout;
  if (slice.file != m_Path || (m_Loaded > mostLoaded && IsEncapsulated(m_File->getDataset()->getCurrentXfer())))
  {
    m_Path.clear();
    m_Loaded = 0;
    m_File = std::make_unique<DcmFileFormat>();
    LoadDICOMOrRefuse(*m_File, slice.file);
    m_Path = slice.file;
  }
  m_Stored.resize(layout.GetNumberOfValues());
  if (const DcmXfer syntax(m_File->getDataset()->getOriginalXfer());
      m_DecodeLossy && IsLossy(syntax) && (syntax.getJPEGProcess8Bit() != 0 || IsJPEG2000(syntax.getXfer())))
  {
    DecodeLossyFrame(slice);
    m_Frame = slice.frame;
    return;
  }
  const std::vector<std::uint8_t> bytes = DecodeFrame(slice);
  m_Loaded += bytes.size();

  if (layout.isFloat)
    ConvertValues({bytes.data(), layout.GetComponentType()}, {m_Stored.data(), ComponentType::Float64},
                  m_Stored.size());
  else
    (layout.bitsAllocated == 8    ? Unpack<1>
     : layout.bitsAllocated == 16 ? Unpack<2>
                                  : Unpack<4>)(bytes.data(), layout, m_Stored);
  if (layout.samples == 3)
  {
    // DCMTK's decoders update these two attributes to describe what they produced. OpenJPEG undoes its own transforms.
    DcmDataset& data = *m_File->getDataset();
    if (!IsJPEG2000(data.getOriginalXfer()) && GetNumber(data, DCM_PlanarConfiguration, 0) != 0)
      m_Stored = Interleave(m_Stored);
    if (GetString(data, DCM_PhotometricInterpretation).starts_with("YBR_FULL"))
      ConvertYBRToRGB(m_Stored, layout.bitsStored);
  }
  m_Frame = slice.frame;
}

std::vector<double> DICOMPixelReader::Read(const DICOMSlice& slice)
{
  if (slice.file != m_Path || slice.frame != m_Frame)
    LoadFrame(slice);
  const std::int64_t samples = slice.layout.samples;
  std::vector<double> values(slice.columns * slice.rows * samples);
  for (std::int64_t row = 0; row < slice.rows; ++row)
  {
    const auto start = m_Stored.begin() + ((slice.top + row) * slice.layout.columns + slice.left) * samples;
    std::transform(start, start + slice.columns * samples, values.begin() + row * slice.columns * samples,
                   [&](double stored) { return slice.table ? stored : slice.scaling.Apply(stored); });
  }
  Mirror(values, slice.columns, samples, slice.mirroredAxis);
  return slice.table ? LookUp(values, *slice.table) : values;
}

void Mirror(std::vector<double>& values, std::int64_t columns, std::int64_t samples, std::optional<int> axis)
{
  const auto reverseRuns = [](std::span<double> all, std::int64_t run)
  {
    for (std::int64_t low = 0, high = std::ssize(all) - run; low < high; low += run, high -= run)
      std::swap_ranges(&all[low], &all[low] + run, &all[high]);
  };
  if (axis == 1)
    reverseRuns(values, columns * samples);
  for (std::int64_t start = 0; axis == 0 && start < std::ssize(values); start += columns * samples)
    reverseRuns(std::span(values).subspan(start, columns * samples), samples);
}

} // namespace hotv::detail
