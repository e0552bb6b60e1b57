#include "hotvDICOMPrivate.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMPhaseEncoding.h"

namespace hotv::detail
{

namespace
{

constexpr PrivateTag PhilipsRepeats{0x2005, "Philips MR Imaging DD 005", 0x0F, EVR_SQ};
constexpr Uint32 LargestPrivateValue = 256 << 10;

/** Some elements of one block. */
struct PrivateTags
{
  std::uint16_t group;
  const char* creator;
  std::vector<std::uint8_t> elements;
};

void RemoveAll(DcmItem& item, std::initializer_list<PrivateTags> blocks)
{
  for (const PrivateTags& block : blocks)
    for (const std::uint8_t element : block.elements)
      PrivateTag{block.group, block.creator, element, EVR_UN}.Remove(item);
}

bool IsMakers(const std::string& creator, Vendor vendor)
{
  constexpr std::pair<std::string_view, Vendor> starts[] = {{"siemens", Vendor::Siemens},
                                                            {"gems_", Vendor::GE},
                                                            {"philips", Vendor::Philips},
                                                            {"elscint", Vendor::Philips},
                                                            {"toshiba", Vendor::Canon},
                                                            {"canon", Vendor::Canon},
                                                            {"pmtf", Vendor::Canon},
                                                            {"image private header", Vendor::UIH},
                                                            {"common private header", Vendor::UIH},
                                                            {"dbdicomprivatecreator", Vendor::UIH},
                                                            {"db dicom private creator", Vendor::UIH}};
  // An anonymiser may have taken the creator away.
  return (creator.empty() && vendor != Vendor::Other) ||
         std::ranges::any_of(starts, [&, name = ToLowerCase(creator)](const auto& start)
                             { return start.second == vendor && name.starts_with(start.first); });
}

} // namespace

void RemovePrivatePictures(DcmDataset& data)
{
  for (DcmElement* element : GetElements(data))
    if (element->getTag().isPrivate() &&
        (element->getLength() > LargestPrivateValue || element->getGTag() == 0x7FE1 ||
         (!element->isLeaf() && std::ranges::any_of(GetItems(data, element->getTag()),
                                                    [](DcmItem* item) { return item->tagExists(DCM_PixelData); }))))
      delete data.remove(element);
}

void RemovePrivateAttributes(DcmItem& item)
{
  for (DcmElement* element : GetElements(item))
    if (element->getGTag() % 2 == 1)
      delete item.remove(element);
    else if (!element->isLeaf())
      std::ranges::for_each(GetItems(item, element->getTag()), [](DcmItem* inner) { RemovePrivateAttributes(*inner); });
}

std::set<std::string> KeepMakersAttributes(DcmDataset& data, const DICOMSlice& source)
{
  const Vendor vendor = FindVendor(data);
  std::set<std::string> lost;
  std::map<DcmTagKey, std::string> creators;
  for (DcmElement* element : GetElements(data))
    if (const DcmTagKey tag = element->getTag(); tag.getGroup() % 2 == 1)
    {
      if (tag.isPrivateReservation())
        creators[tag] = GetDisplayText(data, tag);
      const std::string& creator =
          creators[tag.isPrivateReservation() ? tag : DcmTagKey(tag.getGroup(), tag.getElement() >> 8U)];
      if (IsMakers(creator, vendor))
        continue;
      if (!tag.isPrivateReservation())
        lost.insert(creator.empty() ? "no creator" : creator);
      delete data.remove(element);
    }

  // Histograms, extremes and windows of the old values, presentation states, and compressed pixels.
  RemoveAll(data, {{0x0043, "GEMS_PARM_01", {0x28, 0x29}},
                   {0x2005, "Philips MR Imaging DD 001", {0x0B, 0x0C, 0x0F, 0x10}},

                   {0x2001, "Philips Imaging DD 129", {0x00}},
                   {0x07A1, "ELSCINT1", {0x0A, 0x11}},
                   {0x0029, "SIEMENS MEDCOM OOG", {0x08, 0x09, 0x10}}});
  // Philips repeats standard attributes in a sequence of its own.
  if (const auto tag = PhilipsRepeats.Locate(data))
  {
    if (GetItems(data, *tag).empty())
      Remove(data, {*tag});
    for (DcmItem* item : GetItems(data, *tag))
      Remove(*item, {DCM_SOPInstanceUID, DCM_ImageType, DCM_ImagePositionPatient, DCM_ImageOrientationPatient,
                     DCM_PixelSpacing, DCM_RescaleSlope, DCM_RescaleIntercept, DCM_WindowCenter, DCM_WindowWidth,
                     DCM_RealWorldValueMappingSequence});
  }
  // In a file of many frames, these are those of just one.
  if (source.frames > 1)
    for (const PrivateTag& tag : {GEBValue, UIHBValue})
      tag.Remove(data);
  return lost;
}

void FollowGrid(DcmDataset& data, const Geometry& before, const Geometry& after)
{
  RemoveAll(data, {{0x0019, "SIEMENS MR HEADER", {0x15}},
                   {0x0051, "SIEMENS MR HEADER", {0x0B, 0x0C, 0x0D, 0x17}},
                   {0x0019, "GEMS_ACQU_01", {0x18, 0x19, 0x1A, 0x1B, 0x1E}},
                   {0x0027, "GEMS_IMAG_01", {0x40, 0x41, 0x42, 0x43, 0x44, 0x48, 0x49, 0x4A, 0x4B, 0x4C, 0x4D}},
                   {0x2001, "Philips Imaging DD 001", {0x0A, 0x18, 0x5F}},
                   {0x2005, "Philips MR Imaging DD 001", {0x08, 0x09, 0x0A}},
                   {0x0065, "Image Private Header", {0x0F, 0x15}}});
  GESlicesInVolume.Change(data, static_cast<double>(std::min<std::int64_t>(after.size[2], INT16_MAX)));
  std::vector<std::string_view> stale{"SlicePosition_PCS", "ProtocolSliceNumber"};
  if (const std::optional<int> axis = FindPhaseAxis({data});
      axis && std::abs(after.spacing[*axis] / before.spacing[*axis] - 1) > 1e-6)
  {
    stale.emplace_back("BandwidthPerPixelPhaseEncode");
    for (const PrivateTag& tag : {SiemensPhaseBandwidth, SiemensXAPhaseBandwidth})
      tag.Change(data, tag.GetNumber(data, 0) * after.spacing[*axis] / before.spacing[*axis]);
  }
  if (const auto tag = SiemensImageHeader.Locate(data); tag && !ReadCSAHeader(data).empty())
    SetBytes(data, *tag, BlankCSAEntries(GetBytes(data, *tag), stale));
}

void FollowScaling(DcmDataset& data, const Scaling& before, const Scaling& after)
{
  if (before == after || before.slope == 0)
    return;
  // Philips' own value is (stored - intercept) / slope. Its factors for PET apply to rescaled values, and stay.
  PhilipsScaleSlope.Change(data, PhilipsScaleSlope.GetNumber(data, 0) * before.slope / after.slope);
  PhilipsScaleIntercept.Change(data, after.Invert(before.Apply(PhilipsScaleIntercept.GetNumber(data, 0))));
  // The first rescale slope and intercept, and the factors of nuclear medicine and of Canon and UIH.
  RemoveAll(data, {{0x2005, "Philips MR Imaging DD 005", {0x09, 0x0A}},
                   {0x0011, "GEMS_GENIE_1", {0x3B, 0x3C}},
                   {0x0033, "SIEMENS MED NM", {0x38}},
                   {0x700D, "TOSHIBA_MEC_MR3", {0x00}},
                   {0x0065, "Image Private Header", {0x2F}}});
}

} // namespace hotv::detail
