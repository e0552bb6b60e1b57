#include "hotvDICOMNuclear.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMFrameVectors.h"

namespace hotv::detail
{

void JoinNuclearFrames(DcmDataset& data, const Geometry& geometry, bool isSameGrid,
                       const std::vector<const DICOMSlice*>& sources)
{
  SetString(data, DCM_NumberOfFrames, Text(sources.size()));
  SetString(data, DCM_InstanceNumber, "1");
  for (const DcmTagKey& tag : isSameGrid ? std::vector<DcmTagKey>() : GetFramePointers(data))
  {
    const std::vector<double> old = GetNumbers(data, tag);
    std::string list;
    for (std::int64_t n = 0; n < std::ssize(sources) && std::ssize(old) >= sources[0]->frames; ++n)
      list += Text(n > 0 ? "\\" : "",
                   tag == DCM_SliceVector ? static_cast<double>(n % geometry.size[2] + 1) : old[sources[n]->frame]);
    if (!list.empty())
      SetString(data, tag, list);
  }
  for (DcmItem* reference : GetItems(data, DCM_SourceImageSequence))
    Remove(*reference, {DCM_ReferencedFrameNumber});
  if (data.tagExists(DCM_CountsAccumulated))
    SetString(data, DCM_CountsAccumulated, "");

  // This class keeps the plane with its detector.
  if (!isSameGrid && !sources[0]->isFilmFrame && data.tagExists(DCM_ImagePositionPatient))
  {
    const std::vector<DcmItem*> detectors = GetItems(data, DCM_DetectorInformationSequence);
    DcmItem& detector = detectors.empty() ? AppendItem(data, DCM_DetectorInformationSequence) : *detectors[0];
    for (const DcmTagKey& tag : {DCM_ImagePositionPatient, DCM_ImageOrientationPatient})
      SetString(detector, tag, GetString(data, tag));
    SetDecimals(data, DCM_SpacingBetweenSlices, {geometry.spacing[2] * geometry.GetDeterminant()});
    SetString(data, DCM_NumberOfSlices, Text(geometry.size[2]));
  }
  // Some files have it only beside the other attributes.
  if (std::ranges::any_of(GetItems(data, DCM_DetectorInformationSequence),
                          [](DcmItem* detector) { return detector->tagExistsWithValue(DCM_ImageOrientationPatient); }))
    Remove(data, {DCM_ImagePositionPatient, DCM_ImageOrientationPatient, DCM_SliceLocation});
}

} // namespace hotv::detail
