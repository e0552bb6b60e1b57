#include "hotvDICOMDerivation.h"

#include "detail/hotvMessages.h"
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

void SetCode(DcmItem& item, const DcmTagKey& sequence, const char* value, const char* meaning)
{
  DcmItem& code = AppendItem(item, sequence);
  SetString(code, DCM_CodeValue, value);
  SetString(code, DCM_CodingSchemeDesignator, "DCM");
  SetString(code, DCM_CodeMeaning, meaning);
}

void MakeSecondaryCapture(DcmDataset& data)
{
  SetString(data, DCM_SOPClassUID, UID_SecondaryCaptureImageStorage);
  SetString(data, DCM_ConversionType, "WSD"); // workstation
  if (!data.tagExists(DCM_PatientOrientation))
    SetString(data, DCM_PatientOrientation, "");
}

void MarkDerived(DcmDataset& data)
{
  // Values from the third on describe the acquisition and still hold. PET allows only PRIMARY as the second.
  const std::string type = GetString(data, DCM_ImageType);
  const std::size_t second = type.find('\\');
  const std::size_t third = second == std::string::npos ? second : type.find('\\', second + 1);
  const bool isPET = GetString(data, DCM_SOPClassUID) == UID_PositronEmissionTomographyImageStorage;
  SetString(data, DCM_ImageType,
            Text("DERIVED\\", isPET ? "PRIMARY" : "SECONDARY", third == std::string::npos ? "" : type.substr(third)));
}

/** Nothing may be left that calls the values phase, or weighted by diffusion, or maps them as such. */
void MarkMap(DcmDataset& data, const Quantity& quantity)
{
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

void DICOMDerivation::Describe(std::int64_t index, DcmDataset& data) const
{
  if (const DICOMSlice* source = FindSource(index))
    StartFromSource(*source, data);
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
  // with others or the order of the volumes rested on private attributes.
  const std::int64_t depth = m_Image.geometry.size[2];
  if (!m_SameGrid)
    DescribePlane(index % depth, data);
  if (!m_SameGrid || m_Source->slices[index].ownAttributes || m_Image.geometry.size[3] > 1)
    SetString(data, DCM_InstanceNumber, Text(index + 1));
  if (!m_SameGrid && data.tagExists(DCM_ImageIndex))
  {
    SetString(data, DCM_ImageIndex, Text(index + 1));
    SetString(data, DCM_NumberOfSlices, Text(depth));
  }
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
  const bool isMR = acquisition && (!acquisition->bValues.empty() || !acquisition->part.empty());
  SetString(data, DCM_Modality, isMR ? "MR" : "OT"); // or other
  MakeSecondaryCapture(data);
}

void DICOMDerivation::StartFromSource(const DICOMSlice& source, DcmDataset& data) const
{
  data = *source.attributes;
  if (source.ownAttributes)
  {
    DcmDataset own = *source.ownAttributes;
    while (own.card() > 0)
      data.insert(own.remove(0UL), true);
  }
  Remove(data, {DCM_InstanceCreatorUID, DCM_SourceImageSequence, DCM_DerivationCodeSequence,
                DCM_DigitalSignaturesSequence, DCM_MACParametersSequence, DCM_DataSetTrailingPadding});
  const std::string sopClass = GetString(data, DCM_SOPClassUID);
  if (!source.classUID.empty() && !source.instanceUID.empty())
  {
    DcmItem& reference = AppendItem(data, DCM_SourceImageSequence);
    SetString(reference, DCM_ReferencedSOPClassUID, source.classUID);
    SetString(reference, DCM_ReferencedSOPInstanceUID, source.instanceUID);
    if (source.frames > 1)
      SetString(reference, DCM_ReferencedFrameNumber, Text(source.frame + 1));
    SetString(reference, DCM_SpatialLocationsPreserved,
              m_SameGrid && source.columns == source.layout.columns ? "YES" : "NO");
    SetCode(reference, DCM_PurposeOfReferenceCodeSequence, "121322", "Source image for image processing operation");
  }
  // Other classes forbid 16 signed bits or a rescale slope.
  const bool holdsAnyValues = sopClass == UID_CTImageStorage || sopClass == UID_MRImageStorage ||
                              sopClass == UID_PositronEmissionTomographyImageStorage;
  // CT, MR and PET need a place in the patient.
  if (!holdsAnyValues || (m_SameGrid && !source.plane) || m_Image.pixel.components > 1)
    MakeSecondaryCapture(data);
  if (!data.tagExistsWithValue(DCM_StudyInstanceUID))
    SetString(data, DCM_StudyInstanceUID, m_StudyUID);
}

void DICOMDerivation::DescribeSeries(DcmDataset& data) const
{
  // The series date and time stay: PET decay correction refers to them.
  SetString(data, DCM_SeriesInstanceUID, m_SeriesUID);
  const double number = GetNumber(data, DCM_SeriesNumber, 0);
  const bool hasRoom = m_Source != nullptr && std::abs(number) < 2e9;
  SetString(data, DCM_SeriesNumber, Text(hasRoom ? std::lround(number) + 1000 : 1));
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
  Remove(data,
         {DCM_SpacingBetweenSlices, DCM_PixelAspectRatio, DCM_ImagerPixelSpacing, DCM_NominalScannedPixelSpacing});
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
