#include "hotvDICOMMosaic.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMVendors.h"

#include <dcmtk/dcmdata/dcsequen.h>

namespace hotv::detail
{
namespace
{

constexpr PrivateTag SiemensImagesInMosaic{0x0019, "SIEMENS MR HEADER", 0x0A, EVR_US};
constexpr PrivateTag UIHSlicesInVolume{0x0065, "Image Private Header", 0x50, EVR_DS};
constexpr PrivateTag UIHFrames{0x0065, "Image Private Header", 0x51, EVR_SQ};

/** The tiles, row by row, still without their places. UIH leaves out rows of the grid that would be empty. */
std::vector<DICOMSlice> Cut(const DICOMSlice& picture, double count, bool isSquare)
{
  constexpr double mostTiles = 4096;
  if (!(count >= 1 && count <= mostTiles))
    Refuse(picture.file, "is a mosaic that does not say how many slices it holds; its private attributes are needed");
  if (!picture.plane || !picture.spacing)
    Refuse(picture.file, "is a mosaic without a position, orientation or pixel spacing");
  const auto tiles = static_cast<std::int64_t>(count);
  const auto across = static_cast<std::int64_t>(std::ceil(std::sqrt(tiles)));
  const std::int64_t down = isSquare ? across : (tiles + across - 1) / across;
  if (picture.columns % across != 0 || picture.rows % down != 0)
    Refuse(picture.file, Text("is a mosaic of ", picture.columns, " x ", picture.rows,
                              " pixels, which do not divide into ", across, " x ", down, " tiles"));
  std::vector<DICOMSlice> slices(tiles, picture);
  for (std::int64_t tile = 0; tile < tiles; ++tile)
  {
    DICOMSlice& slice = slices[tile];
    slice.columns /= across;
    slice.rows /= down;
    slice.left = tile % across * slice.columns;
    slice.top = tile / across * slice.rows;
  }
  return slices;
}

void Place(DICOMSlice& slice, const Vector3& position, std::string imageType)
{
  for (const std::string_view mark : {"\\MOSAIC", "\\VFRAME"})
    if (const std::size_t found = imageType.find(mark); found != std::string::npos)
      imageType.erase(found, mark.size());
  slice.plane->position = position;
  const auto own = std::make_shared<DcmDataset>();
  SetString(*own, DCM_ImageType, imageType);
  SetDecimals(*own, DCM_ImagePositionPatient, {position.x(), position.y(), position.z()});
  SetDecimals(*own, DCM_SliceLocation, {position.dot(slice.plane->GetNormal())});
  slice.ownAttributes = own;
}

std::vector<DICOMSlice> UnpackSiemens(const DICOMSlice& picture, DcmDataset& data, const CSAHeader& csa)
{
  const auto count = csa.find("NumberOfImagesInMosaic");
  std::vector<DICOMSlice> slices =
      Cut(picture, count != csa.end() ? count->second[0] : SiemensImagesInMosaic.GetNumber(data, 0), true);

  // The tiles may run against the normal of the plane, and only the CSA header tells.
  const DICOMPlane& plane = *picture.plane;
  const auto direction = csa.find("SliceNormalVector");
  const bool isKnown = direction != csa.end() && direction->second.size() == 3;
  const bool isReversed =
      isKnown && Vector3{direction->second[0], direction->second[1], direction->second[2]}.dot(plane.GetNormal()) < 0;
  const Vector3 step = (isReversed ? -picture.nominalStep : picture.nominalStep) * plane.GetNormal();

  // The position is that of the whole picture, as if it were centred on the first slice.
  const Vector3 first =
      plane.position +
      (*picture.spacing)[0] * static_cast<double>(picture.columns - slices[0].columns) / 2 * plane.across +
      (*picture.spacing)[1] * static_cast<double>(picture.rows - slices[0].rows) / 2 * plane.down;
  for (std::size_t tile = 0; tile < slices.size(); ++tile)
  {
    Place(slices[tile], first + static_cast<double>(tile) * step, GetString(data, DCM_ImageType));
    if (!isKnown)
      slices[tile].doubt = "is a mosaic without its CSA header; the slices are assumed to run along their normal";
  }
  return slices;
}

/** The items of a sequence that implicit syntax has left as bytes cannot be read this way, but their positions can. */
std::vector<Vector3> FindPositionsInBytes(DcmDataset& data, const DcmTagKey& tag)
{
  const Uint8* start = nullptr;
  unsigned long length = 0;
  data.findAndGetUint8Array(tag, start, &length);
  std::string_view bytes(reinterpret_cast<const char*>(start), start != nullptr ? length : 0);
  constexpr std::string_view positionTag("\x20\x00\x32\x00", 4);
  std::vector<Vector3> positions;
  for (std::size_t found = bytes.find(positionTag); found != std::string_view::npos && found + 8 <= bytes.size();
       found = bytes.find(positionTag, found + 1))
  {
    const std::vector<double> numbers =
        ParseNumbers(std::string(bytes.substr(found + 8, static_cast<unsigned char>(bytes[found + 4]))));
    if (numbers.size() == 3)
      positions.push_back({numbers[0], numbers[1], numbers[2]});
  }
  return positions;
}

std::vector<DICOMSlice> UnpackUIH(const DICOMSlice& picture, DcmDataset& data, const DcmTagKey& tag)
{
  std::vector<Vector3> positions;
  DcmSequenceOfItems* frames = nullptr;
  if (data.findAndGetSequence(tag, frames).bad())
    positions = FindPositionsInBytes(data, tag);
  for (unsigned long i = 0; frames != nullptr && i < frames->card(); ++i)
    if (const std::vector<double> numbers = GetNumbers(*frames->getItem(i), DCM_ImagePositionPatient);
        numbers.size() == 3)
      positions.push_back({numbers[0], numbers[1], numbers[2]});

  DICOMSlice located = picture;
  const std::vector<double> cosines = GetNumbers(data, DCM_ImageOrientationPatient);
  if (!located.plane && cosines.size() == 6)
    located.plane = {Vector3::Zero(), Normalize({cosines[0], cosines[1], cosines[2]}),
                     Normalize({cosines[3], cosines[4], cosines[5]})};
  std::vector<DICOMSlice> slices =
      Cut(located, UIHSlicesInVolume.GetNumber(data, static_cast<double>(positions.size())), false);
  if (positions.size() != slices.size())
    Refuse(picture.file, Text("is a mosaic of ", slices.size(), " slices with ", positions.size(), " positions"));
  for (std::size_t tile = 0; tile < slices.size(); ++tile)
    Place(slices[tile], positions[tile], GetString(data, DCM_ImageType));
  return slices;
}

} // namespace

std::vector<DICOMSlice> UnpackMosaic(const DICOMSlice& picture, DcmDataset& data, const CSAHeader& csa)
{
  const std::string type = GetString(data, DCM_ImageType);
  if (type.find("MOSAIC") != std::string::npos)
    return UnpackSiemens(picture, data, csa);
  if (FindVendor(data) == Vendor::UIH)
    if (const auto tag = UIHFrames.Locate(data);
        type.find("VFRAME") != std::string::npos || (tag && data.tagExistsWithValue(*tag)))
      return UnpackUIH(picture, data, tag.value_or(DcmTagKey()));
  return {picture};
}

} // namespace hotv::detail
