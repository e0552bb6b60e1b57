#include "hotvDICOMSlice.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMContrast.h"
#include "hotvDICOMMosaic.h"
#include "hotvDICOMPixels.h"
#include "hotvDICOMVendors.h"

#include <dcmtk/dcmdata/dcsequen.h>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** Empty if the attribute is absent or blank. Anything else but `count` numbers is refused. */
std::vector<double> GetExactly(std::size_t count, const SliceAttributes& attributes, const DcmTagKey& tag,
                               const fs::path& path)
{
  DcmItem& data = attributes.For(tag);
  std::vector<double> numbers = GetNumbers(data, tag);
  if (numbers.size() != count && !GetString(data, tag).empty())
    Refuse(path, Text("has a malformed ", DcmTag(tag).getTagName(), ", \"", GetDisplayText(data, tag), '"'));
  return numbers;
}

Scaling ReadScaling(const SliceAttributes& data, const fs::path& path)
{
  const std::vector<double> slope = GetExactly(1, data, DCM_RescaleSlope, path);
  const std::vector<double> intercept = GetExactly(1, data, DCM_RescaleIntercept, path);
  return {slope.empty() ? 1 : slope[0], intercept.empty() ? 0 : intercept[0]};
}

std::optional<std::array<double, 2>> ReadPaddingRange(DcmItem& data, const DICOMSlice& slice)
{
  const std::vector<double> padding = GetNumbers(data, DCM_PixelPaddingValue);
  if (padding.empty() || slice.layout.samples != 1)
    return std::nullopt;
  const auto toReal = [&](double stored)
  {
    // The pixels decide the sign: in implicit syntax the attribute has none, and scanners often give it the wrong one.
    const auto bits = static_cast<std::uint16_t>(static_cast<std::int32_t>(std::clamp(stored, -32768.0, 65535.0)));
    return slice.scaling.Apply(slice.layout.isSigned ? static_cast<std::int16_t>(bits) : bits);
  };
  const double first = toReal(padding[0]);
  const double second = toReal(GetNumber(data, DCM_PixelPaddingRangeLimit, padding[0]));
  return std::array{std::min(first, second), std::max(first, second)};
}

std::optional<DICOMPlane> ReadPlane(const SliceAttributes& data, const fs::path& path)
{
  const std::vector<double> position = GetExactly(3, data, DCM_ImagePositionPatient, path);
  const std::vector<double> cosines = GetExactly(6, data, DCM_ImageOrientationPatient, path);
  if (position.empty() || cosines.empty())
    return std::nullopt;
  const DICOMPlane plane{{position[0], position[1], position[2]},
                         Normalize({cosines[0], cosines[1], cosines[2]}),
                         Normalize({cosines[3], cosines[4], cosines[5]})};
  if (!(std::abs(plane.across.dot(plane.down)) < 0.1))
    Refuse(path, "has an impossible ImageOrientationPatient: rows and columns are not at right angles");
  return plane;
}

std::optional<std::array<double, 2>> ReadSpacing(const SliceAttributes& data, const fs::path& path)
{
  for (const DcmTagKey& tag : {DCM_PixelSpacing, DCM_ImagerPixelSpacing, DCM_NominalScannedPixelSpacing})
  {
    // DICOM gives the distance between rows first.
    const std::vector<double> spacing = GetExactly(2, data, tag, path);
    if (!spacing.empty() && spacing[0] > 0 && spacing[1] > 0)
      return std::array{spacing[1], spacing[0]};
  }
  return std::nullopt;
}

/** Private attributes may describe the stored pixels (scale factors, mosaics, ranges), and nothing tells which do. */
void RemovePrivateAttributes(DcmItem& item)
{
  for (unsigned long i = item.card(); i-- > 0;)
  {
    DcmElement* element = item.getElement(i);
    if (element->getGTag() % 2 == 1)
      delete item.remove(i);
    else if (auto* sequence = dynamic_cast<DcmSequenceOfItems*>(element))
      for (unsigned long k = 0; k < sequence->card(); ++k)
        RemovePrivateAttributes(*sequence->getItem(k));
  }
}

std::shared_ptr<const DcmDataset> TakeAttributes(DcmFileFormat& file)
{
  std::shared_ptr<DcmDataset> data(file.getAndRemoveDataset());
  if (DcmXfer(data->getOriginalXfer()).isLossy() && !data->tagExistsWithValue(DCM_LossyImageCompression))
    SetString(*data, DCM_LossyImageCompression, "01");
  Remove(*data, {DCM_PixelData, DCM_IconImageSequence});
  ConvertToClassic(*data);
  RemovePrivateAttributes(*data);
  data->loadAllDataIntoMemory();
  return data;
}

void ReadSlice(const SliceAttributes& attributes, const CSAHeader& csa, DICOMSlice& slice)
{
  slice.scaling = ReadScaling(attributes, slice.file);
  slice.paddingRange = ReadPaddingRange(attributes.file, slice);
  slice.plane = ReadPlane(attributes, slice.file);
  slice.spacing = ReadSpacing(attributes, slice.file);
  for (const DcmTagKey& tag : {DCM_SliceThickness, DCM_SpacingBetweenSlices})
  {
    const double step = std::abs(attributes.GetNumber(tag, 0));
    slice.nominalStep = step > 0 ? step : slice.nominalStep;
  }
  ReadContrast(attributes, csa, slice);
}

std::string NameAs(const fs::path& file, const DICOMSlice& slice)
{
  return slice.frames > 1 ? Text("frame ", slice.frame + 1, " of ", file.string()) : file.string();
}

} // namespace

std::string Name(const DICOMSlice& slice)
{
  return NameAs(slice.file.filename(), slice);
}

std::string NamePair(const DICOMSlice& a, const DICOMSlice& b)
{
  return a.file.parent_path() == b.file.parent_path() ? Name(a) + " and " + Name(b)
                                                      : NameAs(a.file, a) + " and " + NameAs(b.file, b);
}

ComponentType DICOMPixelLayout::GetComponentType() const
{
  using enum ComponentType;
  if (isSigned)
    return bitsAllocated == 8 ? Int8 : bitsAllocated == 16 ? Int16 : Int32;
  return bitsAllocated == 8 ? UInt8 : bitsAllocated == 16 ? UInt16 : UInt32;
}

std::vector<DICOMSlice> ReadDICOMSlices(const fs::path& path)
{
  DcmFileFormat file;
  DcmDataset& data = LoadDICOMOrRefuse(file, path);
  if (data.tagExistsWithValue(DCM_ModalityLUTSequence) || data.tagExistsWithValue(DCM_DoseGridScaling))
    Refuse(path, "maps its values through a table or a dose scale, which cannot be read");
  constexpr double mostFrames = 1e6;
  const double frames = GetNumber(data, DCM_NumberOfFrames, 1);
  if (frames < 1 || frames > mostFrames)
    Refuse(path, Text("says that it has ", frames, " frames; the limit is a million"));

  DICOMSlice whole;
  whole.file = path;
  whole.instanceUID = GetString(data, DCM_SOPInstanceUID);
  whole.classUID = GetString(data, DCM_SOPClassUID);
  whole.instanceNumber = GetNumber(data, DCM_InstanceNumber, 0);
  whole.frames = static_cast<std::int64_t>(frames);
  whole.layout = ReadPixelLayout(data, whole.frames, path);
  whole.columns = whole.layout.columns;
  whole.rows = whole.layout.rows;

  std::vector<DICOMSlice> slices;
  if (whole.frames > 1 || data.tagExists(DCM_SharedFunctionalGroupsSequence) ||
      data.tagExists(DCM_PerFrameFunctionalGroupsSequence))
    for (const std::shared_ptr<DcmDataset>& own : FlattenFunctionalGroups(data, whole.frames, path))
    {
      DICOMSlice& slice = slices.emplace_back(whole);
      slice.frame = std::ssize(slices) - 1;
      slice.ownAttributes = own;
      ReadSlice({data, own.get()}, {}, slice);
      Remove(*own, {DCM_DimensionIndexValues});
    }
  else
  {
    const CSAHeader csa = ReadCSAHeader(data);
    ReadSlice({data}, csa, whole);
    slices = UnpackMosaic(whole, data, csa);
  }
  const std::shared_ptr<const DcmDataset> attributes = TakeAttributes(file);
  for (DICOMSlice& slice : slices)
    slice.attributes = attributes;
  return slices;
}

} // namespace hotv::detail
