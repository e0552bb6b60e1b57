#include "hotvDICOMSlice.h"

#include "detail/hotvMessages.h"
#include "hotvDCMTK.h"
#include "hotvDICOMPixels.h"

#include <dcmtk/dcmdata/dcsequen.h>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

void RequireClassicImage(DcmDataset& data, const fs::path& path)
{
  const DcmTagKey slicesInUIHGrid(0x0065, 0x1050);
  const DcmTagKey framesOfUIHGrid(0x0065, 0x1051);
  const bool isUIHGrid = GetString(data, DCM_Manufacturer).starts_with("UIH") &&
                         (GetNumber(data, slicesInUIHGrid, 1) > 1 || data.tagExists(framesOfUIHGrid));
  if (isUIHGrid || GetString(data, DCM_ImageType).find("MOSAIC") != std::string::npos)
  {
    Refuse(path, "is a mosaic, which cannot be read; convert it to NIfTI first");
  }
  if (GetNumber(data, DCM_NumberOfFrames, 1) != 1 || data.tagExists(DCM_SharedFunctionalGroupsSequence) ||
      data.tagExists(DCM_PerFrameFunctionalGroupsSequence))
  {
    Refuse(path, "is a multi-frame image, which cannot be read; convert it to NIfTI first");
  }
  if (data.tagExistsWithValue(DCM_ModalityLUTSequence) || data.tagExistsWithValue(DCM_DoseGridScaling))
  {
    Refuse(path, "maps its values through a table or a dose scale, which cannot be read");
  }
}

/** Empty if the attribute is absent or blank. Anything else but `count` numbers is refused. */
std::vector<double> GetExactly(std::size_t count, DcmDataset& data, const DcmTagKey& tag, const fs::path& path)
{
  std::vector<double> numbers = GetNumbers(data, tag);
  if (numbers.size() != count && !GetString(data, tag).empty())
  {
    Refuse(path, Text("has a malformed ", DcmTag(tag).getTagName(), ", \"", GetDisplayText(data, tag), '"'));
  }
  return numbers;
}

Scaling ReadScaling(DcmDataset& data, const fs::path& path)
{
  const std::vector<double> slope = GetExactly(1, data, DCM_RescaleSlope, path);
  const std::vector<double> intercept = GetExactly(1, data, DCM_RescaleIntercept, path);
  return {slope.empty() ? 1 : slope[0], intercept.empty() ? 0 : intercept[0]};
}

std::optional<std::array<double, 2>> ReadPaddingRange(DcmDataset& data, const DICOMSlice& slice)
{
  const std::vector<double> padding = GetNumbers(data, DCM_PixelPaddingValue);
  if (padding.empty() || slice.layout.samples != 1)
  {
    return std::nullopt;
  }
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

std::optional<DICOMPlane> ReadPlane(DcmDataset& data, const fs::path& path)
{
  const std::vector<double> position = GetExactly(3, data, DCM_ImagePositionPatient, path);
  const std::vector<double> cosines = GetExactly(6, data, DCM_ImageOrientationPatient, path);
  if (position.empty() || cosines.empty())
  {
    return std::nullopt;
  }
  const DICOMPlane plane{{position[0], position[1], position[2]},
                         Normalize({cosines[0], cosines[1], cosines[2]}),
                         Normalize({cosines[3], cosines[4], cosines[5]})};
  if (!(std::abs(Dot(plane.across, plane.down)) < 0.1))
  {
    Refuse(path, "has an impossible ImageOrientationPatient: rows and columns are not at right angles");
  }
  return plane;
}

std::optional<std::array<double, 2>> ReadSpacing(DcmDataset& data, const fs::path& path)
{
  for (const DcmTagKey& tag : {DCM_PixelSpacing, DCM_ImagerPixelSpacing, DCM_NominalScannedPixelSpacing})
  {
    // DICOM gives the distance between rows first.
    const std::vector<double> spacing = GetExactly(2, data, tag, path);
    if (!spacing.empty() && spacing[0] > 0 && spacing[1] > 0)
    {
      return std::array{spacing[1], spacing[0]};
    }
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
    {
      delete item.remove(i);
    }
    else if (auto* sequence = dynamic_cast<DcmSequenceOfItems*>(element))
    {
      for (unsigned long k = 0; k < sequence->card(); ++k)
      {
        RemovePrivateAttributes(*sequence->getItem(k));
      }
    }
  }
}

std::shared_ptr<const DcmDataset> TakeAttributes(DcmFileFormat& file)
{
  std::shared_ptr<DcmDataset> data(file.getAndRemoveDataset());
  if (DcmXfer(data->getOriginalXfer()).isLossy() && !data->tagExistsWithValue(DCM_LossyImageCompression))
  {
    SetString(*data, DCM_LossyImageCompression, "01");
  }
  Remove(*data, {DCM_PixelData, DCM_IconImageSequence});
  RemovePrivateAttributes(*data);
  data->loadAllDataIntoMemory();
  return data;
}

} // namespace

ComponentType DICOMPixelLayout::GetComponentType() const
{
  using enum ComponentType;
  if (isSigned)
  {
    return bitsAllocated == 8 ? Int8 : bitsAllocated == 16 ? Int16 : Int32;
  }
  return bitsAllocated == 8 ? UInt8 : bitsAllocated == 16 ? UInt16 : UInt32;
}

std::vector<DICOMSlice> ReadDICOMSlices(const fs::path& path)
{
  DcmFileFormat file;
  DcmDataset& data = LoadDICOMOrRefuse(file, path);
  RequireClassicImage(data, path);

  DICOMSlice slice;
  slice.file = path;
  slice.instanceUID = GetString(data, DCM_SOPInstanceUID);
  slice.instanceNumber = GetNumber(data, DCM_InstanceNumber, 0);
  slice.layout = ReadPixelLayout(data, path);
  slice.scaling = ReadScaling(data, path);
  slice.paddingRange = ReadPaddingRange(data, slice);
  slice.plane = ReadPlane(data, path);
  slice.spacing = ReadSpacing(data, path);
  for (const DcmTagKey& tag : {DCM_SliceThickness, DCM_SpacingBetweenSlices})
  {
    const double step = std::abs(GetNumber(data, tag, 0));
    slice.nominalStep = step > 0 ? step : slice.nominalStep;
  }
  slice.attributes = TakeAttributes(file);
  return {slice};
}

} // namespace hotv::detail
