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
                                                            {DCM_FrameAcquisitionNumber, DCM_AcquisitionNumber},
                                                            {DCM_FrameAcquisitionDateTime, DCM_AcquisitionDateTime},
                                                            {DCM_FrameLaterality, DCM_ImageLaterality}};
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
                                   DCM_DimensionIndexValues,
                                   DCM_InPlanePhaseEncodingDirection,
                                   DCM_MRAcquisitionFrequencyEncodingSteps,
                                   DCM_MRAcquisitionPhaseEncodingStepsInPlane,
                                   DCM_PercentSampling,
                                   DCM_PercentPhaseFieldOfView,
                                   DCM_ParallelReductionFactorInPlane,
                                   DCM_NumberOfAverages,
                                   DCM_ReceiveCoilName,
                                   DCM_ASLContext,
                                   DCM_FrameAcquisitionDuration,
                                   DCM_VOILUTFunction};
  for (const auto& [from, to] : renamed)
    if (tag == from)
      return to;
  return std::ranges::find(same, tag) != std::end(same) ? std::optional(tag) : std::nullopt;
}

/** What a classic file has among its private attributes, Philips and Siemens keep in a private macro. Its standard
 * attributes are passed over: Philips has a second position there. */
void LiftPrivateAttributes(DcmItem& macro, DcmDataset& slice)
{
  for (DcmElement* element : GetElements(macro))
    if (element->getTag().isPrivate() && element->isLeaf())
      slice.insert(static_cast<DcmElement*>(element->clone()), true);
}

/** Copies from the macros of a group. */
void Flatten(DcmItem& group, DcmDataset& slice, int depth = 0)
{
  for (DcmObject* next = group.nextInContainer(nullptr); next != nullptr; next = group.nextInContainer(next))
  {
    const DcmTagKey tag = next->getTag();
    if (auto* sequence = dynamic_cast<DcmSequenceOfItems*>(next))
    {
      if (tag == DCM_RealWorldValueMappingSequence || tag == DCM_AnatomicRegionSequence)
        slice.insert(static_cast<DcmElement*>(next->clone()), true);
      else if (tag.isPrivate() && sequence->card() > 0 && depth == 0)
        LiftPrivateAttributes(*sequence->getItem(0), slice);
      else if (!tag.isPrivate() && sequence->card() > 0 && depth < 2)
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

/** Those that a classic slice has in another form. */
void Respell(DcmDataset& slice)
{
  const bool isAlongRows = GetString(slice, DCM_InPlanePhaseEncodingDirection) == "ROW";
  if (GetString(slice, DCM_InPlanePhaseEncodingDirection) == "COLUMN")
    SetString(slice, DCM_InPlanePhaseEncodingDirection, "COL");
  else if (!isAlongRows)
    Remove(slice, {DCM_InPlanePhaseEncodingDirection});
  const std::string frequency = GetString(slice, DCM_MRAcquisitionFrequencyEncodingSteps);
  const std::string phase = GetString(slice, DCM_MRAcquisitionPhaseEncodingStepsInPlane);
  if (!frequency.empty() && !phase.empty())
    SetString(slice, DCM_AcquisitionMatrix,
              isAlongRows ? Text("0\\", frequency, '\\', phase, "\\0") : Text(frequency, "\\0\\0\\", phase));
  Remove(slice, {DCM_MRAcquisitionFrequencyEncodingSteps, DCM_MRAcquisitionPhaseEncodingStepsInPlane});
  if (const std::string moment = GetString(slice, DCM_AcquisitionDateTime); moment.size() >= 14)
  {
    SetString(slice, DCM_AcquisitionDate, moment.substr(0, 8));
    SetString(slice, DCM_AcquisitionTime, moment.substr(8, moment.find_first_of("+-") - 8));
  }
}

} // namespace

void FlattenSequence(DcmItem& data, const DcmTagKey& sequence, DcmDataset& slice)
{
  if (DcmItem* item = nullptr; data.findAndGetSequenceItem(sequence, item).good())
    Flatten(*item, slice);
}

std::vector<double> SliceAttributes::GetExactly(std::size_t count, const DcmTagKey& tag,
                                                const std::filesystem::path& path) const
{
  std::vector<double> numbers = GetNumbers(tag);
  if (numbers.size() != count && !GetString(tag).empty())
    Refuse(path, Text("has a malformed ", DcmTag(tag).getTagName(), ", \"", GetDisplayText(For(tag), tag), '"'));
  return numbers;
}

void FlattenFunctionalGroups(DcmDataset& data, std::int64_t frames, const std::filesystem::path& path,
                             const std::function<void(DcmDataset&)>& visit)
{
  DcmDataset shared;
  FlattenSequence(data, DCM_SharedFunctionalGroupsSequence, shared);
  const std::vector<DcmItem*> groups = GetItems(data, DCM_PerFrameFunctionalGroupsSequence);
  if (!groups.empty() && std::ssize(groups) != frames)
    Refuse(path, Text("has ", frames, " frames, and describes ", groups.size()));
  for (std::int64_t frame = 0; frame < frames; ++frame)
  {
    DcmDataset slice(shared);
    if (!groups.empty())
      Flatten(*groups[frame], slice);

    Respell(slice);
    visit(slice);
  }
}

void ExplainTimes(DcmDataset& slice)
{
  for (const auto& [time, condition, term] :
       {std::tuple(DCM_InversionTime, DCM_ScanningSequence, "IR"), std::tuple(DCM_TriggerTime, DCM_ScanOptions, "CG")})
    if (const std::string terms = GetString(slice, condition); !(GetNumber(slice, time, 0) > 0))
      Remove(slice, {time});
    else if (terms.find(term) == std::string::npos)
      SetString(slice, condition, Text(terms, terms.empty() ? "" : "\\", term));
}

void MakeMRImage(DcmDataset& data)
{
  SetString(data, DCM_SOPClassUID, UID_MRImageStorage);
  // Research mode is the one term that is sure to hold.
  SetIfAbsent(data, {DCM_ScanningSequence}, GetString(data, DCM_EchoPlanarPulseSequence) == "YES" ? "EP" : "RM");
  SetIfAbsent(data, {DCM_SequenceVariant}, "NONE");
  SetIfAbsent(data, {DCM_ScanOptions, DCM_MRAcquisitionType, DCM_RepetitionTime, DCM_EchoTime, DCM_EchoTrainLength,
                     DCM_PatientPosition, DCM_SliceThickness});
  Remove(data, {DCM_ConversionType, DCM_PatientOrientation});
}

void ConvertToClassic(DcmDataset& data)
{
  Remove(data,
         {DCM_SharedFunctionalGroupsSequence, DCM_PerFrameFunctionalGroupsSequence, DCM_NumberOfFrames, DCM_FrameTime,
          DCM_FrameTimeVector, DCM_DimensionOrganizationSequence, DCM_DimensionIndexSequence,
          DCM_DimensionOrganizationType, DCM_ConcatenationUID, DCM_InConcatenationNumber,
          DCM_InConcatenationTotalNumber, DCM_ConcatenationFrameOffsetNumber, DCM_SOPInstanceUIDOfConcatenationSource,
          DCM_RepresentativeFrameNumber, DCM_GridFrameOffsetVector, DCM_SliceLocationVector});
  const std::string sopClass = GetString(data, DCM_SOPClassUID);
  if (sopClass != UID_NuclearMedicineImageStorage)
    Remove(data, {DCM_FrameIncrementPointer});
  if (sopClass == UID_EnhancedMRImageStorage || sopClass == UID_LegacyConvertedEnhancedMRImageStorage)
    MakeMRImage(data);
  else if (sopClass == UID_EnhancedCTImageStorage || sopClass == UID_LegacyConvertedEnhancedCTImageStorage)
  {
    SetString(data, DCM_SOPClassUID, UID_CTImageStorage);
    SetIfAbsent(data, {DCM_KVP, DCM_AcquisitionNumber, DCM_PatientPosition});
  }
}

} // namespace hotv::detail
