#include "hotvDICOMFrames.h"

#include "detail/hotvMessages.h"

#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/dcmdata/dcuid.h>

namespace hotv::detail
{
namespace
{

/** The attribute of a classic slice that stands for one in a functional group, or nothing if none does. */
std::optional<DcmTagKey> ToClassicTag(const DcmTagKey& tag)
{
  static const std::pair<DcmTagKey, DcmTagKey> renamed[] = {{DCM_FrameType, DCM_ImageType},
                                                            {DCM_EffectiveEchoTime, DCM_EchoTime},
                                                            {DCM_InversionTimes, DCM_InversionTime},
                                                            {DCM_TransmitterFrequency, DCM_ImagingFrequency},
                                                            {DCM_NominalCardiacTriggerDelayTime, DCM_TriggerTime},
                                                            {DCM_TemporalPositionIndex, DCM_TemporalPositionIdentifier},
                                                            {DCM_FrameAcquisitionNumber, DCM_AcquisitionNumber}};
  static const DcmTagKey same[] = {DCM_ImagePositionPatient,
                                   DCM_ImageOrientationPatient,
                                   DCM_PixelSpacing,
                                   DCM_SliceThickness,
                                   DCM_SpacingBetweenSlices,
                                   DCM_RescaleSlope,
                                   DCM_RescaleIntercept,
                                   DCM_RescaleType,
                                   DCM_WindowCenter,
                                   DCM_WindowWidth,
                                   DCM_RepetitionTime,
                                   DCM_FlipAngle,
                                   DCM_EchoTrainLength,
                                   DCM_PixelBandwidth,
                                   DCM_KVP,
                                   DCM_ConvolutionKernel,
                                   DCM_ComplexImageComponent,
                                   DCM_DiffusionBValue,
                                   DCM_DiffusionDirectionality,
                                   DCM_DiffusionGradientOrientation,
                                   DCM_DiffusionBValueXX,
                                   DCM_DiffusionBValueXY,
                                   DCM_DiffusionBValueXZ,
                                   DCM_DiffusionBValueYY,
                                   DCM_DiffusionBValueYZ,
                                   DCM_DiffusionBValueZZ,
                                   DCM_DimensionIndexValues};
  for (const auto& [from, to] : renamed)
    if (tag == from)
      return to;
  return std::ranges::find(same, tag) != std::end(same) ? std::optional(tag) : std::nullopt;
}

/** Copies from the standard macros of a group. Private ones are passed over: Philips keeps a second position there. */
void Flatten(DcmItem& group, DcmDataset& slice, int depth = 0)
{
  for (DcmObject* next = group.nextInContainer(nullptr); next != nullptr; next = group.nextInContainer(next))
  {
    const DcmTagKey tag = next->getTag();
    if (auto* sequence = dynamic_cast<DcmSequenceOfItems*>(next))
    {
      if (!tag.isPrivate() && sequence->card() > 0 && depth < 2)
        Flatten(*sequence->getItem(0), slice, depth + 1);
    }
    else if (const auto classic = ToClassicTag(tag); classic && next->getLength() > 0)
    {
      // Times and frequencies are binary numbers in a group, and text in a classic slice.
      if (*classic == tag)
        slice.insert(static_cast<DcmElement*>(next->clone()), true);
      else if (DcmTag(*classic).getEVR() == EVR_DS)
        SetDecimals(slice, *classic, {GetNumber(group, tag, 0)});
      else
        SetString(slice, *classic, GetString(group, tag));
    }
  }
}

/** A classic slice may have these times only where it says that it was inverted or gated. */
void ExplainTimes(DcmDataset& slice)
{
  for (const auto& [time, condition, term] :
       {std::tuple(DCM_InversionTime, DCM_ScanningSequence, "IR"), std::tuple(DCM_TriggerTime, DCM_ScanOptions, "CG")})
    if (GetNumber(slice, time, 0) > 0)
      SetString(slice, condition, term);
    else
      Remove(slice, {time});
}

void SetIfAbsent(DcmDataset& data, const DcmTagKey& tag, const char* value)
{
  if (!data.tagExists(tag))
    SetString(data, tag, value);
}

} // namespace

void FlattenSequence(DcmItem& data, const DcmTagKey& sequence, DcmDataset& slice)
{
  if (DcmItem* item = nullptr; data.findAndGetSequenceItem(sequence, item).good())
    Flatten(*item, slice);
}

std::vector<std::shared_ptr<DcmDataset>> FlattenFunctionalGroups(DcmDataset& data, std::int64_t frames,
                                                                 const std::filesystem::path& path)
{
  DcmDataset shared;
  FlattenSequence(data, DCM_SharedFunctionalGroupsSequence, shared);
  DcmSequenceOfItems* groups = nullptr;
  data.findAndGetSequence(DCM_PerFrameFunctionalGroupsSequence, groups);
  if (groups != nullptr && groups->card() > 0 && static_cast<std::int64_t>(groups->card()) != frames)
    Refuse(path, Text("has ", frames, " frames, and describes ", groups->card()));

  std::vector<std::shared_ptr<DcmDataset>> slices;
  DcmObject* group = nullptr;
  for (std::int64_t frame = 0; frame < frames; ++frame)
  {
    DcmDataset& slice = *slices.emplace_back(std::make_shared<DcmDataset>(shared));
    group = groups != nullptr ? groups->nextInContainer(group) : nullptr;
    if (group != nullptr)
      Flatten(static_cast<DcmItem&>(*group), slice);
    ExplainTimes(slice);
  }
  return slices;
}

void ConvertToClassic(DcmDataset& data)
{
  Remove(data, {DCM_SharedFunctionalGroupsSequence, DCM_PerFrameFunctionalGroupsSequence, DCM_NumberOfFrames,
                DCM_FrameIncrementPointer, DCM_FrameTime, DCM_FrameTimeVector, DCM_DimensionOrganizationSequence,
                DCM_DimensionIndexSequence, DCM_DimensionOrganizationType, DCM_ConcatenationUID,
                DCM_InConcatenationNumber, DCM_InConcatenationTotalNumber, DCM_ConcatenationFrameOffsetNumber,
                DCM_SOPInstanceUIDOfConcatenationSource, DCM_RepresentativeFrameNumber});
  const std::string sopClass = GetString(data, DCM_SOPClassUID);
  if (sopClass == UID_EnhancedMRImageStorage || sopClass == UID_LegacyConvertedEnhancedMRImageStorage)
  {
    SetString(data, DCM_SOPClassUID, UID_MRImageStorage);
    SetIfAbsent(data, DCM_ScanningSequence, "RM"); // research mode: no other term is sure to hold
    SetIfAbsent(data, DCM_SequenceVariant, "NONE");
    for (const DcmTagKey& tag :
         {DCM_ScanOptions, DCM_MRAcquisitionType, DCM_RepetitionTime, DCM_EchoTime, DCM_EchoTrainLength})
      SetIfAbsent(data, tag, "");
  }
  else if (sopClass == UID_EnhancedCTImageStorage || sopClass == UID_LegacyConvertedEnhancedCTImageStorage)
  {
    SetString(data, DCM_SOPClassUID, UID_CTImageStorage);
    for (const DcmTagKey& tag : {DCM_KVP, DCM_AcquisitionNumber})
      SetIfAbsent(data, tag, "");
  }
}

} // namespace hotv::detail
