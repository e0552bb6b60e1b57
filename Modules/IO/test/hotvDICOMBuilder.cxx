#include "hotvDICOMBuilder.h"

#include <dcmtk/config/osconfig.h>
#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcpath.h>
#include <dcmtk/dcmdata/dcrleerg.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/dcmjpeg/djencode.h>
#include <dcmtk/dcmjpls/djencode.h>

#include <filesystem>
#include <numeric>
#include <stdexcept>

namespace hotv::test
{
namespace
{

void Require(const OFCondition& status, const std::string& subject)
{
  if (status.bad())
  {
    throw std::runtime_error(subject + ": " + status.text());
  }
}

void Set(DcmDataset& data, const std::string& name, const std::string& value)
{
  DcmTag tag;
  Require(DcmTag::findTagFromName(name.c_str(), tag), name);
  if (tag.getEVR() == EVR_xs || tag.isPrivate())
  {
    tag.setVR(tag.isPrivate() ? EVR_LO : value.starts_with('-') ? EVR_SS : EVR_US);
  }
  Require(value == Absent ? EC_Normal : data.putAndInsertString(tag, value.c_str()), name);
}

E_TransferSyntax GetTransferSyntax(Syntax syntax)
{
  DcmRLEEncoderRegistration::registerCodecs();
  DJEncoderRegistration::registerCodecs();
  DJLSEncoderRegistration::registerCodecs();
  constexpr E_TransferSyntax syntaxes[] = {
      EXS_LittleEndianExplicit, EXS_LittleEndianImplicit, EXS_BigEndianExplicit, EXS_DeflatedLittleEndianExplicit,
      EXS_RLELossless,          EXS_JPEGProcess14SV1,     EXS_JPEGLSLossless,    EXS_LittleEndianImplicit};
  return syntaxes[static_cast<int>(syntax)];
}

} // namespace

void WriteSlice(const std::string& path, int number, const Attributes& changes, std::vector<int> pixels, Syntax syntax)
{
  Attributes attributes = changes;
  attributes.emplace("SeriesInstanceUID", "1.2.3.2");
  attributes.insert({{"SOPClassUID", UID_CTImageStorage},
                     {"SOPInstanceUID", attributes["SeriesInstanceUID"] + '.' + std::to_string(number + 1)},
                     {"ImageType", "ORIGINAL\\PRIMARY\\AXIAL"},
                     {"Modality", "CT"},
                     {"PatientName", "Test^Object"},
                     {"PatientID", "42"},
                     {"StudyInstanceUID", "1.2.3.1"},
                     {"FrameOfReferenceUID", "1.2.3.3"},
                     {"SeriesNumber", "2"},
                     {"SeriesDescription", "Thorax"},
                     {"InstanceNumber", std::to_string(number + 1)},
                     {"ImagePositionPatient", "10\\20\\" + std::to_string(2 * number)},
                     {"ImageOrientationPatient", "1\\0\\0\\0\\1\\0"},
                     {"PixelSpacing", "1\\1"},
                     {"SliceThickness", "3"},
                     {"Columns", "3"},
                     {"Rows", "2"},
                     {"SamplesPerPixel", "1"},
                     {"PhotometricInterpretation", "MONOCHROME2"},
                     {"BitsAllocated", "16"},
                     {"BitsStored", "16"},
                     {"HighBit", "15"},
                     {"PixelRepresentation", "1"}});
  DcmFileFormat file;
  DcmDataset& data = *file.getDataset();
  for (const auto& [name, value] : attributes)
  {
    Set(data, name, value);
  }
  if (pixels.empty())
  {
    pixels.resize(6);
    std::iota(pixels.begin(), pixels.end(), 10 * number);
  }
  const std::vector<Uint8> bytes(pixels.begin(), pixels.end());
  const std::vector<Uint16> words(pixels.begin(), pixels.end());
  Require(attributes["BitsAllocated"] == "8" ? data.putAndInsertUint8Array(DCM_PixelData, bytes.data(), bytes.size())
                                             : data.putAndInsertUint16Array(DCM_PixelData, words.data(), words.size()),
          path);

  std::filesystem::create_directories(std::filesystem::absolute(path).parent_path());
  const E_TransferSyntax transferSyntax = GetTransferSyntax(syntax);
  Require(data.chooseRepresentation(transferSyntax, nullptr), path);
  Require(syntax == Syntax::NoPreamble ? data.saveFile(path.c_str(), transferSyntax)
                                       : file.saveFile(path.c_str(), transferSyntax),
          path);
}

void WriteSeries(const std::string& folder, int count, const Attributes& changes)
{
  for (int number = 0; number < count; ++number)
  {
    WriteSlice(folder + '/' + std::to_string(number) + ".dcm", number, changes);
  }
}

std::string GetAttribute(const std::string& path, const std::string& name)
{
  DcmFileFormat file;
  Require(file.loadFile(path.c_str()), path);
  DcmPathProcessor finder;
  finder.checkPrivateReservations(false);
  OFList<DcmPath*> found;
  if (finder.findOrCreatePath(file.getDataset(), OFString(name.data(), name.size())).bad() ||
      finder.getResults(found) == 0)
  {
    return Absent;
  }
  OFString value;
  Require(dynamic_cast<DcmElement&>(*found.front()->back()->m_obj).getOFStringArray(value), name);
  return {value.data(), value.size()};
}

} // namespace hotv::test
