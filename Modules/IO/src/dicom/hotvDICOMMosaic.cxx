#include "hotvDICOMMosaic.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMVendors.h"

#include <dcmtk/dcmdata/dcistrmb.h>
#include <dcmtk/dcmdata/dcsequen.h>

#include <iomanip>

namespace hotv::detail
{
namespace
{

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

/** `own` has what else is the tile's own. */
void Place(DICOMSlice& slice, const Vector3& position, std::string imageType, DcmDataset& own)
{
  for (const std::string_view mark : {"\\MOSAIC", "\\VFRAME"})
    if (const std::size_t found = imageType.find(mark); found != std::string::npos)
      imageType.erase(found, mark.size());
  slice.plane->position = position;
  SetString(own, DCM_ImageType, imageType);
  SetDecimals(own, DCM_ImagePositionPatient, {position.x(), position.y(), position.z()});
  SetDecimals(own, DCM_SliceLocation, {position.dot(slice.plane->GetNormal())});
  slice.ownAttributes = FrozenAttributes(own);
}

std::string FormatTime(double seconds)
{
  const long long micro = std::llround(std::fmod(seconds, 86400) * 1e6);
  return Text(std::setfill('0'), std::setw(2), micro / 3600000000, std::setw(2), micro / 60000000 % 60, std::setw(2),
              micro / 1000000 % 60, '.', std::setw(6), micro % 1000000);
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
  const auto listed = csa.find("MosaicRefAcqTimes");
  const std::vector<double> times = listed != csa.end() ? listed->second : SiemensMosaicTimes.GetNumbers(data);
  const bool hasTimes = times.size() >= slices.size() && std::ranges::min(times) >= 0 && std::ranges::max(times) < 1e6;
  for (std::size_t tile = 0; tile < slices.size(); ++tile)
  {
    DcmDataset own;
    if (hasTimes)
      slices[tile].sliceTime = times[tile] / 1000;
    if (hasTimes && picture.time)
      SetString(own, DCM_AcquisitionTime, FormatTime(*picture.time + times[tile] / 1000));
    Place(slices[tile], first + static_cast<double>(tile) * step, GetString(data, DCM_ImageType), own);
    if (!isKnown)
      slices[tile].doubt = "is a mosaic without its CSA header; the slices are assumed to run along their normal";
  }
  return slices;
}

/** Implicit syntax leaves a private sequence as bytes, which are read again as one. */
std::unique_ptr<DcmSequenceOfItems> ParseSequence(const DcmTagKey& tag, std::string_view bytes)
{
  class Sequence : public DcmSequenceOfItems
  {
  public:
    Sequence(const DcmTagKey& key, Uint32 length) : DcmSequenceOfItems(DcmTag(key, EVR_SQ), length) {}
  };
  auto sequence = std::make_unique<Sequence>(tag, bytes.size());
  DcmInputBufferStream stream;
  stream.setBuffer(bytes.data(), std::ssize(bytes));
  stream.setEos();
  sequence->transferInit();
  sequence->read(stream, EXS_LittleEndianImplicit);
  sequence->transferEnd();
  return sequence;
}

std::vector<DICOMSlice> UnpackUIH(const DICOMSlice& picture, DcmDataset& data, const DcmTagKey& tag)
{
  if (const std::string_view bytes = GetBytes(data, tag); !bytes.empty())
    data.insert(ParseSequence(tag, bytes).release(), true);
  std::vector<DcmItem*> frames = GetItems(data, tag);
  std::erase_if(frames, [](DcmItem* frame) { return GetNumbers(*frame, DCM_ImagePositionPatient).size() != 3; });
  std::vector<DICOMSlice> slices =
      Cut(picture, UIHSlicesInVolume.GetNumber(data, static_cast<double>(frames.size())), false);
  if (frames.size() != slices.size())
    Refuse(picture.file, Text("is a mosaic of ", slices.size(), " slices with ", frames.size(), " positions"));
  for (std::size_t tile = 0; tile < slices.size(); ++tile)
  {
    DcmDataset own;
    for (const DcmTagKey& kept :
         {DCM_AcquisitionDate, DCM_AcquisitionTime, DCM_AcquisitionDateTime, DCM_AcquisitionDuration})
      frames[tile]->findAndInsertCopyOfElement(kept, &own);
    if (const auto time = ParseTime(GetString(own, DCM_AcquisitionDate), GetString(own, DCM_AcquisitionTime)))
      slices[tile].time = time;
    Place(slices[tile], Vector3(GetNumbers(*frames[tile], DCM_ImagePositionPatient).data()),
          GetString(data, DCM_ImageType), own);
  }
  return slices;
}

} // namespace

bool IsUIHGrid(DcmItem& data)
{
  const auto tag = FindVendor(data) == Vendor::UIH ? UIHFrames.Locate(data) : std::nullopt;
  return (tag && data.tagExistsWithValue(*tag)) ||
         (FindVendor(data) == Vendor::UIH && GetString(data, DCM_ImageType).find("VFRAME") != std::string::npos);
}

std::vector<DICOMSlice> UnpackMosaic(const DICOMSlice& picture, DcmDataset& data, const CSAHeader& csa)
{
  const bool isSiemens = GetString(data, DCM_ImageType).find("MOSAIC") != std::string::npos;
  if (!isSiemens && !IsUIHGrid(data))
    return {picture};
  std::vector<DICOMSlice> slices = isSiemens ? UnpackSiemens(picture, data, csa)
                                             : UnpackUIH(picture, data, UIHFrames.Locate(data).value_or(DcmTagKey()));

  // By any of these, other programs would take a written slice for a mosaic again.
  for (const PrivateTag& tag :
       {SiemensImagesInMosaic, SiemensMosaicTimes, SiemensSlicePosition, UIHSlicesInVolume, UIHFrames})
    tag.Remove(data);
  Remove(data, {DCM_NumberOfSlices});
  if (const auto tag = SiemensImageHeader.Locate(data); tag && !csa.empty())
    SetBytes(data, *tag,
             BlankCSAEntries(GetBytes(data, *tag), {"NumberOfImagesInMosaic", "MosaicRefAcqTimes", "SlicePosition_PCS",
                                                    "ProtocolSliceNumber", "TimeAfterStart"}));
  return slices;
}

} // namespace hotv::detail
