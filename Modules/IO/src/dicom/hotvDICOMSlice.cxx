#include "hotvDICOMSlice.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMContrast.h"
#include "hotvDICOMFrameVectors.h"
#include "hotvDICOMMosaic.h"
#include "hotvDICOMPixels.h"
#include "hotvDICOMPrivate.h"
#include "hotvDICOMValues.h"
#include "hotvDICOMVendors.h"

#include <dcmtk/dcmdata/dcuid.h>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

std::optional<DICOMPlane> ReadPlane(const SliceAttributes& data, const fs::path& path)
{
  const std::vector<double> position =
      IsUIHGrid(data.file) ? std::vector<double>(3) : data.GetExactly(3, DCM_ImagePositionPatient, path);
  const std::vector<double> cosines = data.GetExactly(6, DCM_ImageOrientationPatient, path);
  if (position.empty() || cosines.empty())
    return std::nullopt;
  DICOMPlane plane{{position[0], position[1], position[2]},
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
    const std::vector<double> spacing = data.GetExactly(2, tag, path);
    if (!spacing.empty() && spacing[0] > 0 && spacing[1] > 0)
      return std::array{spacing[1], spacing[0]};
  }
  constexpr double centimeters = 3;
  for (DcmItem* region : GetItems(data.file, DCM_SequenceOfUltrasoundRegions))
    if (const std::array spacing{10 * std::abs(GetNumber(*region, DCM_PhysicalDeltaX, 0)),
                                 10 * std::abs(GetNumber(*region, DCM_PhysicalDeltaY, 0))};
        GetNumber(*region, DCM_PhysicalUnitsXDirection, 0) == centimeters &&
        GetNumber(*region, DCM_PhysicalUnitsYDirection, 0) == centimeters && spacing[0] * spacing[1] > 0)
      return spacing;
  return std::nullopt;
}

/** Sets the attributes and the protocol. */
void TakeAttributes(DcmDataset& data, DICOMSlice& slice)
{
  if (IsLossy(data.getOriginalXfer()) && !data.tagExistsWithValue(DCM_LossyImageCompression))
    SetString(data, DCM_LossyImageCompression, "01");
  Remove(data, {DCM_PixelData, DCM_FloatPixelData, DCM_DoubleFloatPixelData, DCM_IconImageSequence});
  ConvertToClassic(data);
  if (const auto tag = SiemensSeriesHeader.Locate(data);
      tag && data.tagExists(*tag) && FindVendor(data) == Vendor::Siemens)
  {
    DcmDataset protocol;
    SetBytes(protocol, *tag, GetBytes(data, *tag));
    slice.protocol = FrozenAttributes(protocol);
    Remove(data, {*tag});
  }
  RemovePrivatePictures(data);
  slice.attributes = FrozenAttributes(data);
}

void ReadSlice(const SliceAttributes& attributes, const CSAHeader& csa, DICOMSlice& slice)
{
  ReadValueMeaning(attributes, slice);
  slice.plane = ReadPlane(attributes, slice.file);
  slice.spacing = ReadSpacing(attributes, slice.file);
  for (const DcmTagKey& tag : {DCM_SliceThickness, DCM_SpacingBetweenSlices})
  {
    const double step = std::abs(attributes.GetNumber(tag, 0));
    slice.nominalStep = step > 0 ? step : slice.nominalStep;
  }
  ReadContrast(attributes, csa, slice);
}

std::vector<DICOMSlice> ReadFrames(DcmDataset& data, const DICOMSlice& whole)
{
  std::vector<DICOMSlice> slices;
  const auto add = [&](DcmDataset& own)
  {
    DICOMSlice& slice = slices.emplace_back(whole);
    slice.frame = std::ssize(slices) - 1;
    ReadSlice({data, &own}, {}, slice);
    Remove(own, {DCM_DimensionIndexValues});
    slice.ownAttributes = FrozenAttributes(own);
    if (slice.table && slices[0].table && slice.table->entries == slices[0].table->entries &&
        slice.table->first == slices[0].table->first)
      slice.table = slices[0].table;
  };
  if (data.tagExists(DCM_SharedFunctionalGroupsSequence) || data.tagExists(DCM_PerFrameFunctionalGroupsSequence))
    FlattenFunctionalGroups(data, whole.frames, whole.file, add);
  else
    for (const FrameVectors vectors(data, whole.frames, whole.file); std::ssize(slices) < whole.frames;)
    {
      DcmDataset own;
      vectors.Describe(std::ssize(slices), own);
      add(own);
      vectors.Complete(slices.back());
    }
  return slices;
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
  if (isFloat)
    return bitsAllocated == 32 ? Float32 : Float64;
  if (isSigned)
    return bitsAllocated == 8 ? Int8 : bitsAllocated == 16 ? Int16 : Int32;
  return bitsAllocated == 8 ? UInt8 : bitsAllocated == 16 ? UInt16 : UInt32;
}

std::vector<DICOMSlice> ReadDICOMSlices(const fs::path& path)
{
  DcmFileFormat file;
  DcmDataset& data = LoadDICOMOrRefuse(file, path);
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
      data.tagExists(DCM_PerFrameFunctionalGroupsSequence) || whole.classUID == UID_NuclearMedicineImageStorage)
    slices = ReadFrames(data, whole);
  else
  {
    const CSAHeader csa = ReadCSAHeader(data);
    ReadSlice({data}, csa, whole);
    slices = UnpackMosaic(whole, data, csa);
  }
  TakeAttributes(data, whole);
  for (DICOMSlice& slice : slices)
    slice.attributes = whole.attributes;
  // Once for each file, as in the source.
  slices[0].protocol = whole.protocol;
  return slices;
}

} // namespace hotv::detail
