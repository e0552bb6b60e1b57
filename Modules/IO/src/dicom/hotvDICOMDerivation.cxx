#include "hotvDICOMDerivation.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMPrivate.h"
#include "hotvDICOMVendors.h"
#include "hotvVersion.h"

#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/dcmdata/dcvrda.h>
#include <dcmtk/dcmdata/dcvrtm.h>

namespace hotv::detail
{
namespace
{

/** ASCII is the part that all of DICOM's character sets share. A backslash would start a second value. */
std::string ToPlainText(const std::string& text)
{
  std::string plain = ToOneLine(text);
  std::ranges::replace_if(
      plain, [](char letter) { return (letter & 0x80) != 0 || letter == '\\'; }, '?');
  return plain;
}

/** Appends to a text attribute. To stay within `limit` it shortens the old text, never in mid-character. */
void Append(DcmDataset& data, const DcmTagKey& tag, const char* separator, const std::string& addition,
            std::size_t limit)
{
  std::string text = GetString(data, tag);
  const std::string ending = (separator + ToPlainText(addition)).substr(0, limit);
  std::size_t kept = limit - ending.size();
  if (text.size() > kept)
  {
    // After an escape sequence, even bytes that look like ASCII can be halves of characters.
    kept = std::min(kept, text.find('\x1b'));
    while (kept > 0 && (text[kept - 1] & 0x80) != 0)
      --kept;
    text.resize(kept);
  }
  SetString(data, tag, text.empty() ? ToPlainText(addition).substr(0, limit) : text + ending);
}

bool HasSameAxes(const Geometry& a, const Geometry& b)
{
  return (ToVector3(a.axes[0]) - ToVector3(b.axes[0])).norm() + (ToVector3(a.axes[1]) - ToVector3(b.axes[1])).norm() <
         1e-6;
}

/** A user may have given the image another gradient table. */
bool HasSameVolumes(const ImageHeader& image, const DICOMProvenance& source)
{
  if (image.geometry.size[3] != source.geometry.size[3])
    return false;
  const Acquisition known = image.acquisition.value_or(Acquisition());
  for (std::size_t v = 0; v < std::min(known.bValues.size(), known.gradients.size()); ++v)
    if (const DICOMSlice& slice = source.slices[v * source.geometry.size[2]];
        known.bValues[v] != slice.bValue.value_or(0) ||
        (Vector3(known.gradients[v].data()) - slice.gradient).norm() > 1e-6)
      return false;
  return true;
}

void MakeSecondaryCapture(DcmDataset& data)
{
  SetString(data, DCM_SOPClassUID, UID_SecondaryCaptureImageStorage);
  SetString(data, DCM_ConversionType, "WSD"); // workstation
  SetIfAbsent(data, {DCM_PatientOrientation});
  Remove(data, {DCM_FrameIncrementPointer});
}

void MarkDerived(DcmDataset& data)
{
  // Values from the third on describe the acquisition and still hold. PET and SPECT allow only PRIMARY as the second.
  const std::string type = GetString(data, DCM_ImageType);
  const std::size_t second = type.find('\\');
  const std::size_t third = second == std::string::npos ? second : type.find('\\', second + 1);
  const std::string sopClass = GetString(data, DCM_SOPClassUID);
  const bool isPrimary =
      sopClass == UID_PositronEmissionTomographyImageStorage || sopClass == UID_NuclearMedicineImageStorage;
  SetString(data, DCM_ImageType,
            Text("DERIVED\\", isPrimary ? "PRIMARY" : "SECONDARY",
                 third != std::string::npos       ? type.substr(third)
                 : sopClass == UID_MRImageStorage ? "\\OTHER"
                                                  : ""));
}

/** Nothing may be left that calls the values phase, or weighted by diffusion, or maps them as such. */
void MarkMap(DcmDataset& data, const Quantity& quantity)
{
  if (GetString(data, DCM_SOPClassUID) != UID_NuclearMedicineImageStorage) // whose type says what its frames are
    SetString(data, DCM_ImageType, "DERIVED\\SECONDARY\\" + quantity.name);
  Remove(data, {DCM_ComplexImageComponent, DCM_DiffusionBValue, DCM_DiffusionGradientOrientation,
                DCM_RealWorldValueMappingSequence, DCM_WindowCenter, DCM_WindowWidth, DCM_WindowCenterWidthExplanation,
                DCM_VOILUTSequence, DCM_VOILUTFunction, DCM_RescaleSlope, DCM_RescaleIntercept, DCM_RescaleType});
  if (!quantity.units.empty())
    SetString(data, DCM_RescaleType, quantity.units);
}

void RemoveOverlays(DcmDataset& data)
{
  for (unsigned long i = data.card(); i-- > 0;)
    if ((data.getElement(i)->getGTag() & 0xFF00U) == 0x6000)
      delete data.remove(i);
}

} // namespace

DICOMDerivation::DICOMDerivation(ImageHeader image)
    : m_Image(std::move(image)), m_Source(dynamic_cast<const DICOMProvenance*>(m_Image.provenance.get())),
      m_SameGrid(m_Source != nullptr && !m_Source->isResampled && m_Source->geometry.Matches(m_Image.geometry)),
      m_KeepsPrivate(m_Source != nullptr && !m_Image.quantity && HasSameAxes(m_Source->geometry, m_Image.geometry) &&
                     HasSameVolumes(m_Image, *m_Source)),
      m_StudyUID(CreateUID()), m_SeriesUID(CreateUID()), m_FrameOfReferenceUID(CreateUID())
{
  OFString now;
  DcmDate::getCurrentDate(now);
  m_Date = ToString(now);
  DcmTime::getCurrentTime(now);
  m_Time = ToString(now);
}

const DICOMSlice* DICOMDerivation::FindSource(std::int64_t index) const
{
  if (m_Source == nullptr)
    return nullptr;
  if (m_SameGrid)
    return &m_Source->slices[index];
  const Geometry& grid = m_Source->geometry;
  const Index4& size = m_Image.geometry.size;
  const Vector3 center = ToVector3(m_Image.geometry.GetPosition({size[0] / 2, size[1] / 2, index % size[2], 0}));
  const Vector3 normal = ToVector3(grid.axes[0]).cross(ToVector3(grid.axes[1]));
  const double slice =
      (center - ToVector3(grid.origin)).dot(normal) / (grid.spacing[2] * ToVector3(grid.axes[2])).dot(normal);
  const std::int64_t volume = std::min(index / size[2], grid.size[3] - 1);
  return &m_Source->slices[volume * grid.size[2] +
                           std::lround(std::clamp(slice, 0.0, static_cast<double>(grid.size[2] - 1)))];
}

bool DICOMDerivation::IsNuclearMedicine() const
{
  if (m_Source == nullptr || m_Source->slices[0].classUID != UID_NuclearMedicineImageStorage ||
      m_Image.pixel.components > 1)
    return false;
  const Index4& size = m_Image.geometry.size;
  return size[3] == m_Source->geometry.size[3] && (size[2] == 1 || !m_Source->slices[0].isFilmFrame);
}

std::string DICOMDerivation::DescribeLosses() const
{
  if (m_LostAll)
    return "the image has other axes or volumes than its source, so the private attributes are left out, and with them "
           "the phase direction and the makers' scale factors";
  std::string creators;
  for (const std::string& creator : m_LostCreators)
    creators += Text(creators.empty() ? "" : ", ", '"', creator, '"');
  return creators.empty()
             ? ""
             : "the private attributes of " + creators + " are left out, since they may describe the old pixels";
}

void DICOMDerivation::ChoosePrivateAttributes(const DICOMSlice& source, DcmDataset& data)
{
  if (m_KeepsPrivate)
  {
    source.protocol.AddTo(data);
    m_LostCreators.merge(KeepMakersAttributes(data, source));
    if (!m_SameGrid)
      FollowGrid(data, m_Source->geometry, m_Image.geometry);
    return;
  }
  const unsigned long before = data.card();
  RemovePrivateAttributes(data);
  m_LostAll = m_LostAll || (data.card() < before && !m_Image.quantity);
  Remove(data, {DCM_RectilinearPhaseEncodeReordering});
  if (!HasSameAxes(m_Source->geometry, m_Image.geometry))
    Remove(data, {DCM_InPlanePhaseEncodingDirection, DCM_AcquisitionMatrix});
  // By the maker's name, other programs would look for the gradients in its own attributes.
  if (m_Image.acquisition && !m_Image.acquisition->gradients.empty())
    SetString(data, DCM_Manufacturer, "HOTV");
}

void DICOMDerivation::Describe(std::int64_t index, DcmDataset& data)
{
  if (const DICOMSlice* source = FindSource(index))
  {
    StartFromSource(*source, data);
    ChoosePrivateAttributes(*source, data);
  }
  else
    StartFromNothing(data);
  MarkDerived(data);
  if (m_Image.quantity)
    MarkMap(data, *m_Image.quantity);
  DescribeSeries(data);
  SetString(data, DCM_SOPInstanceUID, CreateUID());
  SetString(data, DCM_InstanceCreationDate, m_Date);
  SetString(data, DCM_InstanceCreationTime, m_Time);
  // On the same grid, every slice keeps its position, rounding and all. It keeps its number too, unless it shared that
  // with others or the order of the volumes rested on private attributes that are gone.
  const std::int64_t depth = m_Image.geometry.size[2];
  if (!m_SameGrid)
    DescribePlane(index % depth, data);
  if (!m_SameGrid || m_Source->slices[index].ownAttributes || (m_Image.geometry.size[3] > 1 && !m_KeepsPrivate))
    SetString(data, DCM_InstanceNumber, Text(index + 1));
  if (!m_SameGrid && data.tagExists(DCM_ImageIndex))
  {
    SetString(data, DCM_ImageIndex, Text(index + 1));
    SetString(data, DCM_NumberOfSlices, Text(depth));
  }
  if (!m_SameGrid)
    Remove(data, {DCM_ImagesInAcquisition, DCM_InStackPositionNumber});
  DescribeVolume(index / depth, data);
}

void DICOMDerivation::StartFromNothing(DcmDataset& data) const
{
  // These must be present, and may be empty.
  for (const DcmTagKey& tag : {DCM_PatientName, DCM_PatientID, DCM_PatientBirthDate, DCM_PatientSex,
                               DCM_ReferringPhysicianName, DCM_AccessionNumber, DCM_Laterality, DCM_Manufacturer})
    SetString(data, tag, "");
  SetString(data, DCM_StudyInstanceUID, m_StudyUID);
  SetString(data, DCM_StudyID, "1");
  SetString(data, DCM_StudyDate, m_Date);
  SetString(data, DCM_StudyTime, m_Time);
  // A gradient table or a complex part is read back only from MR.
  const auto& acquisition = m_Image.acquisition;
  const bool isMR =
      acquisition && (acquisition->modality == "MR" || !acquisition->bValues.empty() || !acquisition->part.empty());

  const bool isMRMap = m_Image.quantity && m_Image.quantity->modality == "MR";
  SetString(data, DCM_Modality, isMR || isMRMap ? "MR" : "OT"); // or other
  if ((isMR || isMRMap) && m_Image.pixel.components == 1)
    MakeMRImage(data);
  else
    MakeSecondaryCapture(data);
}

void DICOMDerivation::StartFromSource(const DICOMSlice& source, DcmDataset& data) const
{
  source.GetAttributes(data);
  Remove(data, {DCM_InstanceCreatorUID, DCM_SourceImageSequence, DCM_DerivationCodeSequence,
                DCM_DigitalSignaturesSequence, DCM_MACParametersSequence, DCM_DataSetTrailingPadding});
  const std::string sopClass = GetString(data, DCM_SOPClassUID);
  if (!source.classUID.empty() && !source.instanceUID.empty())
  {
    DcmItem& reference = AppendItem(data, DCM_SourceImageSequence);
    SetString(reference, DCM_ReferencedSOPClassUID, source.classUID);
    SetString(reference, DCM_ReferencedSOPInstanceUID, source.instanceUID);
    if (source.frames > 1 && source.classUID != UID_CTImageStorage && source.classUID != UID_MRImageStorage)
      SetString(reference, DCM_ReferencedFrameNumber, Text(source.frame + 1));
    SetString(reference, DCM_SpatialLocationsPreserved,
              m_SameGrid && source.columns == source.layout.columns ? "YES" : "NO");
    AppendCode(reference, DCM_PurposeOfReferenceCodeSequence, "121322", "DCM",
               "Source image for image processing operation");
  }
  // Other classes forbid 16 signed bits or a rescale slope.
  const bool holdsAnyValues = sopClass == UID_CTImageStorage || sopClass == UID_MRImageStorage ||
                              sopClass == UID_PositronEmissionTomographyImageStorage;
  // CT, MR and PET need a place in the patient.
  const bool fits = (!m_SameGrid || source.plane) && m_Image.pixel.components == 1;
  if (fits && !holdsAnyValues && GetString(data, DCM_Modality) == "MR")
    MakeMRImage(data);
  else if ((!holdsAnyValues || !fits) && !IsNuclearMedicine())
    MakeSecondaryCapture(data);
  if (source.classUID != UID_MRImageStorage && GetString(data, DCM_SOPClassUID) == UID_MRImageStorage)
    ExplainTimes(data);
  // An ultrasound picture has its spacing in a sequence that only its own class knows.
  if (source.spacing && data.tagExists(DCM_SequenceOfUltrasoundRegions) && !data.tagExists(DCM_PixelSpacing))
    SetDecimals(data, DCM_PixelSpacing, {(*source.spacing)[1], (*source.spacing)[0]});
  if (!data.tagExistsWithValue(DCM_StudyInstanceUID))
    SetString(data, DCM_StudyInstanceUID, m_StudyUID);
}

void DICOMDerivation::DescribeSeries(DcmDataset& data) const
{
  // The series date and time stay: PET decay correction refers to them.
  SetString(data, DCM_SeriesInstanceUID, m_SeriesUID);
  const double number = GetNumber(data, DCM_SeriesNumber, 0);
  const int order = m_Image.quantity ? m_Image.quantity->order : 0;
  const bool hasRoom = m_Source != nullptr && std::abs(number) < 2e9;
  SetString(data, DCM_SeriesNumber, Text(hasRoom ? std::lround(number) + 1000 + 100L * order : 1 + order));
  Append(data, DCM_SeriesDescription, " ", m_Image.derivationLabel.empty() ? "HOTV" : m_Image.derivationLabel, 64);
  const std::string method = m_Image.derivation.empty() ? "converted" : m_Image.derivation;
  Append(data, DCM_DerivationDescription, "; ", Text("HOTV ", GetVersion(), ": ", method), 1024);
}

void DICOMDerivation::DescribePlane(std::int64_t index, DcmDataset& data) const
{
  const Geometry& geometry = m_Image.geometry;
  const Vector3 across = Normalize(ToVector3(geometry.axes[0]));
  const Vector3 down = Normalize(ToVector3(geometry.axes[1]));
  const Vector3 normal = across.cross(down);
  const Vector3 position = ToVector3(geometry.GetPosition({0, 0, index, 0}));
  const double distance = std::abs((geometry.spacing[2] * ToVector3(geometry.axes[2])).dot(normal));
  SetDecimals(data, DCM_ImagePositionPatient, {position.x(), position.y(), position.z()});
  SetDecimals(data, DCM_ImageOrientationPatient, {across.x(), across.y(), across.z(), down.x(), down.y(), down.z()});
  SetDecimals(data, DCM_PixelSpacing, {geometry.spacing[1], geometry.spacing[0]});
  SetDecimals(data, DCM_SliceThickness, {distance});
  SetDecimals(data, DCM_SliceLocation, {position.dot(normal)});
  SetDecimals(data, DCM_SpacingBetweenSlices, {distance});
  Remove(data, {DCM_SequenceOfUltrasoundRegions, DCM_PixelAspectRatio, DCM_ImagerPixelSpacing,
                DCM_NominalScannedPixelSpacing});
  RemoveOverlays(data);
  if (data.tagExists(DCM_PatientOrientation))
    SetString(data, DCM_PatientOrientation, "");
  if (!data.tagExistsWithValue(DCM_FrameOfReferenceUID))
  {
    SetString(data, DCM_FrameOfReferenceUID, m_FrameOfReferenceUID);
    SetString(data, DCM_PositionReferenceIndicator, "");
  }
}

void DICOMDerivation::DescribeVolume(std::int64_t volume, DcmDataset& data) const
{
  const Geometry& geometry = m_Image.geometry;
  if (geometry.size[3] > 1 && (m_Source == nullptr || m_Source->geometry.size[3] != geometry.size[3]))
  {
    SetString(data, DCM_AcquisitionNumber, Text(volume + 1));
    SetString(data, DCM_TemporalPositionIdentifier, Text(volume + 1));
    SetString(data, DCM_NumberOfTemporalPositions, Text(geometry.size[3]));
    SetDecimals(data, DCM_RepetitionTime, {1000 * geometry.spacing[3]});
  }
  if (!m_Image.acquisition)
    return;
  // What the source said in private attributes, or a side-car did, goes into the standard's.
  const Acquisition& acquisition = *m_Image.acquisition;
  if (m_Source == nullptr && !acquisition.echoTimes.empty())
    SetDecimals(data, DCM_EchoTime, {1000 * acquisition.echoTimes[volume]});
  if (m_Source == nullptr && acquisition.repetitionTime && geometry.size[3] == 1)
    SetDecimals(data, DCM_RepetitionTime, {1000 * *acquisition.repetitionTime});
  if (m_Source == nullptr && acquisition.fieldStrength)
    SetDecimals(data, DCM_MagneticFieldStrength, {*acquisition.fieldStrength});
  if ((m_Source == nullptr || FindVendor(data) == Vendor::GE) &&
      (acquisition.part == "phase" || acquisition.part == "real" || acquisition.part == "imaginary"))
    SetString(data, DCM_ComplexImageComponent,
              acquisition.part == "phase"  ? "PHASE"
              : acquisition.part == "real" ? "REAL"
                                           : "IMAGINARY");
  if (!acquisition.bValues.empty())
    SetDecimals(data, DCM_DiffusionBValue, {acquisition.bValues[volume]});
  if (!acquisition.gradients.empty())
  {
    const auto [x, y, z] = acquisition.gradients[volume];
    SetDecimals(data, DCM_DiffusionGradientOrientation, {x, y, z});
  }
}

} // namespace hotv::detail
