#include "common/hotvSliceSpool.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSink.h"
#include "detail/hotvStagedOutput.h"
#include "hotvDCMTK.h"
#include "hotvDICOMDerivation.h"
#include "hotvDICOMEncoding.h"
#include "hotvDICOMFile.h"
#include "hotvDICOMNuclear.h"
#include "hotvDICOMPixels.h"
#include "hotvDICOMPrivate.h"
#include "hotvDICOMValues.h"

#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>

#include <iomanip>
#include <numeric>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** The source application in the meta information of every file written here. */
constexpr const char* ApplicationTitle = "HOTV";

StagedFolder::Entry ClassifyEntry(const fs::path& entry)
{
  const bool namedLikeOurs = entry.extension() == ".dcm" && entry.filename().string().starts_with("IM");
  if (!fs::is_regular_file(entry) || FindDICOMSignature(entry) == Signature::None)
    return namedLikeOurs ? StagedFolder::Entry::Conflict : StagedFolder::Entry::Keep;
  const QuietDCMTK quiet;
  DcmMetaInfo meta;
  const bool ours = namedLikeOurs && meta.loadFile(entry.c_str()).good() &&
                    GetString(meta, DCM_SourceApplicationEntityTitle) == ApplicationTitle;
  return ours ? StagedFolder::Entry::Replace : StagedFolder::Entry::Conflict;
}

void CheckShape(const fs::path& folder, const ImageHeader& image)
{
  const Geometry& geometry = image.geometry;
  if (image.pixel.components != 1 && (image.pixel.components != 3 || image.pixel.kind != PixelKind::Color))
    Refuse(folder, Text("DICOM holds grey or RGB, and the image has ", image.pixel.components, " components"));
  if (geometry.size[0] > 65535 || geometry.size[1] > 65535 || image.GetValuesPerSlice() >= 1U << 31U)
    Refuse(folder, Text("slices of ", geometry.size[0], " x ", geometry.size[1], " are too large for DICOM"));
  const auto* source = dynamic_cast<const DICOMProvenance*>(image.provenance.get());
  if (std::abs(ToVector3(geometry.axes[0]).dot(ToVector3(geometry.axes[1]))) > 1e-3 &&
      !(source && source->geometry.Matches(geometry)))
    Refuse(folder, "DICOM needs rows and columns at right angles, and the image's are skewed");
}

void SetCount(DcmDataset& data, const DcmTagKey& tag, std::int64_t value)
{
  SetString(data, tag, Text(value));
}

class DICOMSink : public SliceSink
{
public:
  DICOMSink(const fs::path& folder, const ImageHeader& image, bool overwrite)
      : m_Folder(folder), m_Image(image), m_Staged(folder, overwrite, image.GetSourceFiles(), ClassifyEntry)
  {
    CheckShape(folder, image);
  }

  bool CanStream() const override { return true; }

  void Write(ConstValues values, std::int64_t count) override
  {
    if (count == m_Image.geometry.GetNumberOfSlices())
    {
      WriteSeries([&](std::int64_t index) { return values.Skip(index * m_Image.GetValuesPerSlice()); });
      return;
    }
    // The encoding depends on the range of all values, so pieces wait on disk for the last.
    if (!m_Spool)
      m_Spool.emplace(m_Staged.GetScratchFile(), m_Folder, m_Image);
    m_Spool->Append(values, count);
  }

  void Commit() override
  {
    if (m_Spool)
      WriteSeries([&](std::int64_t index) { return m_Spool->Get(index); });
    m_Staged.Commit();
  }

private:
  void WriteSeries(const std::function<ConstValues(std::int64_t)>& getSlice)
  {
    const QuietDCMTK quiet;
    DICOMDerivation derivation(m_Image);
    const std::int64_t count = m_Image.geometry.GetNumberOfSlices();
    std::vector<double> values(m_Image.GetValuesPerSlice());
    const auto load = [&](std::int64_t index) {
      ConvertValues(getSlice(index), {values.data(), ComponentType::Float64}, values.size());
    };

    // A map is on another scale than its source.
    const auto findScale = [&](std::int64_t index)
    { return m_Image.quantity ? nullptr : derivation.FindSource(index); };

    std::vector<SliceValues> slices;
    ValueRange range;
    for (std::int64_t index = 0; index < count; ++index)
    {
      load(index);
      const DICOMSlice* source = findScale(index);
      const ValueRange& data =
          slices.emplace_back(values, source ? source->scaling : Scaling(), m_Image.paddingRange).data;
      if (data.nonFinite > 0)
        Refuse(m_Folder, Text("DICOM cannot hold the NaN or infinite values in slice ", index, "; write .nii instead"));
      range.lowest = std::min(range.lowest, data.lowest);
      range.highest = std::max(range.highest, data.highest);
    }
    const DICOMSlice* first = findScale(0);
    // PET requires an intercept of zero.
    const bool mayMoveIntercept = !m_Image.paddingRange && (!first || first->scaling.intercept != 0);
    const DICOMEncoding encoding = ChooseDICOMEncoding(slices, first && first->layout.isSigned, mayMoveIntercept);

    const bool isOneFile = derivation.IsNuclearMedicine();
    if (isOneFile && m_Image.GetNumberOfValues() >= 1U << 31U)
      Refuse(m_Folder, "the image is too large for one file of nuclear medicine");
    std::vector<std::int64_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    if (isOneFile && derivation.HasSameGrid())
      std::ranges::sort(order, {}, [&](std::int64_t index) { return derivation.FindSource(index)->frame; });
    for (std::int64_t index = 0; index < count; index += isOneFile ? count : 1)
    {
      DcmFileFormat file;
      DcmDataset& data = *file.getDataset();
      derivation.Describe(order[index], data);
      std::vector<const DICOMSlice*> sources;
      std::vector<std::uint16_t> stored;
      for (const std::int64_t frame : std::span(order).subspan(index, isOneFile ? count : 1))
      {
        load(frame);
        // Its private attributes will tell other programs to turn it round again.
        if (const DICOMSlice* source = sources.emplace_back(derivation.FindSource(frame));
            derivation.KeepsPrivateAttributes())
          Mirror(values, m_Image.geometry.size[0], m_Image.pixel.components, source->mirroredAxis);
        std::ranges::transform(values, std::back_inserter(stored),
                               [&](double value) {
                                 return static_cast<std::uint16_t>(std::lround(encoding.scalings[index].Invert(value)));
                               });
      }
      if (m_Image.pixel.components == 3)
        SetColorPixels(data, values, range);
      else
      {
        SetGreyPixels(data, stored, encoding.scalings[index], encoding.isSigned, findScale(index));
        SetWindowIfNew(data, first, range);
      }
      if (isOneFile)
        JoinNuclearFrames(data, m_Image.geometry, derivation.HasSameGrid(), sources);
      Save(file, Text("IM", std::setfill('0'), std::setw(5), index + 1, ".dcm"));
    }
    if (const std::string losses = derivation.DescribeLosses(); !losses.empty())
      AddWarning(AboutFile(m_Folder, losses));
    if (m_LostMapping)
      AddWarning(
          AboutFile(m_Folder, "a table of real-world values does not fit the new stored values, and is left out"));
  }

  void SetLayout(DcmDataset& data, unsigned bits, bool isSigned) const
  {
    Remove(data,
           {DCM_SmallestImagePixelValue, DCM_LargestImagePixelValue, DCM_SmallestPixelValueInSeries,
            DCM_LargestPixelValueInSeries, DCM_PixelPaddingValue, DCM_PixelPaddingRangeLimit, DCM_PlanarConfiguration,
            DCM_NumberOfFrames, DCM_ExtendedOffsetTable, DCM_ExtendedOffsetTableLengths, DCM_ModalityLUTSequence,
            DCM_DoseGridScaling, DCM_FloatPixelPaddingValue, DCM_FloatPixelPaddingRangeLimit,
            DCM_DoubleFloatPixelPaddingValue, DCM_DoubleFloatPixelPaddingRangeLimit});
    // The tables of a palette, with their descriptors and their UID.
    for (DcmElement* element : GetElements(data))
      if (element->getTag() >= DCM_RedPaletteColorLookupTableDescriptor &&
          element->getTag() <= DCM_SegmentedBluePaletteColorLookupTableData)
        delete data.remove(element);
    SetCount(data, DCM_Columns, m_Image.geometry.size[0]);
    SetCount(data, DCM_Rows, m_Image.geometry.size[1]);
    SetCount(data, DCM_SamplesPerPixel, m_Image.pixel.components);
    SetCount(data, DCM_BitsAllocated, bits);
    SetCount(data, DCM_BitsStored, bits);
    SetCount(data, DCM_HighBit, bits - 1);
    SetCount(data, DCM_PixelRepresentation, isSigned ? 1 : 0);
  }

  void SetColorPixels(DcmDataset& data, const std::vector<double>& values, const ValueRange& range) const
  {
    const Provenance* source = m_Image.provenance.get();
    const ComponentType type = source && source->isPicture ? source->pixel.type : m_Image.pixel.type;
    if (type != ComponentType::UInt8 || range.lowest < -128 || range.highest > 383)
      Refuse(m_Folder, "DICOM colour is written in 8 bits, and the image is not on that scale");
    SetLayout(data, 8, false);
    SetString(data, DCM_PhotometricInterpretation, "RGB");
    SetCount(data, DCM_PlanarConfiguration, 0);
    Remove(data, {DCM_RescaleSlope, DCM_RescaleIntercept, DCM_RescaleType, DCM_WindowCenter, DCM_WindowWidth});
    std::vector<std::uint8_t> stored(values.size());
    ConvertValues({values.data(), ComponentType::Float64}, {stored.data(), ComponentType::UInt8}, stored.size());
    Require(data.putAndInsertUint8Array(DCM_PixelData, stored.data(), stored.size()));
  }

  void SetGreyPixels(DcmDataset& data, const std::vector<std::uint16_t>& stored, const Scaling& scaling, bool isSigned,
                     const DICOMSlice* source)
  {
    SetLayout(data, 16, isSigned);
    const bool inverted = GetString(data, DCM_PhotometricInterpretation) == "MONOCHROME1";
    SetString(data, DCM_PhotometricInterpretation, inverted ? "MONOCHROME1" : "MONOCHROME2");
    if (scaling != Scaling() || data.tagExists(DCM_RescaleSlope) ||
        GetString(data, DCM_SOPClassUID) == UID_CTImageStorage)
    {
      SetDecimals(data, DCM_RescaleSlope, {scaling.slope});
      SetDecimals(data, DCM_RescaleIntercept, {scaling.intercept});
      const std::string modality = GetString(data, DCM_Modality);
      if (!data.tagExistsWithValue(DCM_RescaleType) && (data.tagExists(DCM_ConversionType) || modality == "MR"))
        SetString(data, DCM_RescaleType, modality == "CT" ? "HU" : "US"); // unspecified
    }
    const std::string units =
        m_Image.quantity ? m_Image.quantity->units : m_Image.acquisition.value_or(Acquisition()).units;
    m_LostMapping = !WriteValueMeaning(data, source, scaling, isSigned, units) || m_LostMapping;
    if (source != nullptr)
      FollowScaling(data, source->scaling, scaling);
    if (m_Image.paddingRange)
    {
      // The value is the end of the range that shows as black.
      const long value = std::lround(scaling.Invert((*m_Image.paddingRange)[inverted ? 1 : 0]));
      const long limit = std::lround(scaling.Invert((*m_Image.paddingRange)[inverted ? 0 : 1]));
      SetString(data, DcmTag(DCM_PixelPaddingValue, isSigned ? EVR_SS : EVR_US), Text(value));
      if (limit != value)
        SetString(data, DcmTag(DCM_PixelPaddingRangeLimit, isSigned ? EVR_SS : EVR_US), Text(limit));
    }
    Require(data.putAndInsertUint16Array(DCM_PixelData, stored.data(), stored.size()));
  }

  /** Without a window, viewers scale each slice by itself. */
  void SetWindowIfNew(DcmDataset& data, const DICOMSlice* source, ValueRange range) const
  {
    if (m_Image.quantity && m_Image.quantity->window[0] < m_Image.quantity->window[1])
    {
      range.lowest = m_Image.quantity->window[0];
      range.highest = m_Image.quantity->window[1];
      SetString(data, DCM_VOILUTFunction, "LINEAR_EXACT"); // the default function is for whole numbers
    }
    if (!source && (range.GetWidth() >= 1 || data.tagExists(DCM_VOILUTFunction)))
    {
      SetDecimals(data, DCM_WindowCenter, {range.lowest + range.GetWidth() / 2});
      SetDecimals(data, DCM_WindowWidth, {range.GetWidth()});
    }
  }

  void Save(DcmFileFormat& file, const std::string& name)
  {
    const fs::path path = m_Staged.Stage() / name;
    SetString(*file.getMetaInfo(), DCM_SourceApplicationEntityTitle, ApplicationTitle);
    Require(file.saveFile(path.c_str(), EXS_LittleEndianExplicit, EET_ExplicitLength, EGL_withoutGL, EPD_withoutPadding,
                          0, 0, EWM_fileformat));
    // DCMTK does not report a failure to flush its last bytes.
    if (fs::file_size(path) < file.calcElementLength(EXS_LittleEndianExplicit, EET_ExplicitLength))
      Refuse(m_Folder, "could not be written in full; the disk may be full");
  }

  void Require(const OFCondition& status) const
  {
    if (status.bad())
      Refuse(m_Folder, Text("cannot be written: ", status.text()));
  }

  fs::path m_Folder;
  ImageHeader m_Image;
  StagedFolder m_Staged;
  std::optional<SliceSpool> m_Spool;
  bool m_LostMapping = false;
};

} // namespace

std::unique_ptr<SliceSink> CreateDICOMSink(const fs::path& folder, const ImageHeader& header, bool overwrite)
{
  return std::make_unique<DICOMSink>(folder, header, overwrite);
}

} // namespace hotv::detail
