#include "hotvDICOMBuilder.h"

#include <dcmtk/config/osconfig.h>
#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcpath.h>
#include <dcmtk/dcmdata/dcpixel.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>
#include <dcmtk/dcmdata/dcrleerg.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/dcmjpeg/djencode.h>
#include <dcmtk/dcmjpls/djencode.h>
#include <openjpeg.h>

#include <filesystem>
#include <numeric>
#include <span>
#include <stdexcept>

namespace hotv::test
{
namespace
{

void Require(const OFCondition& status, const std::string& subject)
{
  if (status.bad())
    throw std::runtime_error(subject + ": " + status.text());
}

void Set(DcmItem& data, const std::string& path, const std::string& value)
{
  const std::size_t end = path.find_first_of("[:");
  DcmTag tag;
  Require(DcmTag::findTagFromName(path.substr(0, end).c_str(), tag), path);
  if (end != std::string::npos && path[end] == '[')
  {
    DcmItem* item = nullptr;
    tag.setVR(EVR_SQ);
    Require(data.findOrCreateSequenceItem(tag, item, std::stol(path.substr(end + 1))), path);
    Set(*item, path.substr(path.find('.') + 1), value);
    return;
  }
  if (end != std::string::npos)
    tag.setVR(DcmVR(path.c_str() + end + 1));
  else if (tag.getEVR() == EVR_xs || tag.isPrivate())
    tag.setVR(tag.isPrivate() ? EVR_LO : value.starts_with('-') ? EVR_SS : EVR_US);
  if (tag.getEVR() == EVR_OB || tag.getEVR() == EVR_UN)
  {
    auto* bytes = new DcmOtherByteOtherWord(tag);
    Require(bytes->putUint8Array(reinterpret_cast<const Uint8*>(value.data()), value.size()), path);
    data.insert(bytes, true);
  }
  else if (tag.getEVR() == EVR_lt)
    Require(data.putAndInsertString(DcmTag(tag, EVR_US), value.c_str()), path);
  else if (value != Absent)
    Require(data.putAndInsertString(tag, value.c_str()), path);
}

std::vector<Uint8> EncodeJPEG2000(const int* pixels, unsigned columns, unsigned rows)
{
  opj_image_cmptparm_t layout{1, 1, columns, rows, 0, 0, 16, 16, 1};
  opj_image_t* image = opj_image_create(1, &layout, OPJ_CLRSPC_GRAY);
  image->x1 = columns;
  image->y1 = rows;
  std::copy_n(pixels, columns * rows, image->comps[0].data);
  opj_cparameters_t parameters;
  opj_set_default_encoder_parameters(&parameters);
  parameters.numresolution = 2;

  std::vector<Uint8> bytes;
  opj_stream_t* stream = opj_stream_default_create(OPJ_FALSE);
  opj_stream_set_user_data(stream, &bytes, nullptr);
  opj_stream_set_write_function(stream,
                                [](void* data, OPJ_SIZE_T count, void* target)
                                {
                                  std::copy_n(static_cast<Uint8*>(data), count,
                                              std::back_inserter(*static_cast<std::vector<Uint8>*>(target)));
                                  return count;
                                });
  opj_codec_t* codec = opj_create_compress(OPJ_CODEC_J2K);
  opj_setup_encoder(codec, &parameters, image);
  opj_start_compress(codec, image, stream);
  opj_encode(codec, stream);
  opj_end_compress(codec, stream);
  opj_destroy_codec(codec);
  opj_stream_destroy(stream);
  opj_image_destroy(image);
  bytes.resize(bytes.size() + bytes.size() % 2);
  return bytes;
}

/** Each frame in two fragments, with no table of offsets. */
void SetJPEG2000Pixels(DcmDataset& data, const std::vector<int>& pixels, unsigned columns, unsigned rows)
{
  auto* fragments = new DcmPixelSequence(DCM_PixelSequenceTag);
  fragments->insert(new DcmPixelItem(DCM_PixelItemTag));
  for (std::size_t first = 0; first < pixels.size(); first += std::size_t{columns} * rows)
  {
    const std::vector<Uint8> stream = EncodeJPEG2000(&pixels[first], columns, rows);
    for (const auto part : {std::span(stream).first(40), std::span(stream).subspan(40)})
    {
      auto* fragment = new DcmPixelItem(DCM_PixelItemTag);
      fragment->putUint8Array(part.data(), part.size());
      fragments->insert(fragment);
    }
  }
  auto* element = new DcmPixelData(DCM_PixelData);
  element->putOriginalRepresentation(EXS_JPEG2000LosslessOnly, nullptr, fragments);
  data.insert(element, true);
}

E_TransferSyntax GetTransferSyntax(Syntax syntax)
{
  DcmRLEEncoderRegistration::registerCodecs();
  DJEncoderRegistration::registerCodecs();
  DJLSEncoderRegistration::registerCodecs();
  constexpr E_TransferSyntax syntaxes[] = {
      EXS_LittleEndianExplicit, EXS_LittleEndianImplicit, EXS_BigEndianExplicit, EXS_DeflatedLittleEndianExplicit,
      EXS_RLELossless,          EXS_JPEGProcess14SV1,     EXS_JPEGLSLossless,    EXS_LittleEndianImplicit,
      EXS_JPEG2000LosslessOnly};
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
    Set(data, name, value);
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

  if (data.tagExists(DCM_FloatPixelData))
    data.findAndDeleteElement(DCM_PixelData);
  if (syntax == Syntax::JPEG2000)
    SetJPEG2000Pixels(data, pixels, std::stoi(attributes["Columns"]), std::stoi(attributes["Rows"]));

  std::filesystem::create_directories(std::filesystem::absolute(path).parent_path());
  const E_TransferSyntax transferSyntax = GetTransferSyntax(syntax);
  Require(data.chooseRepresentation(transferSyntax, nullptr), path);
  Require(syntax == Syntax::NoPreamble ? data.saveFile(path.c_str(), transferSyntax)
                                       : file.saveFile(path.c_str(), transferSyntax),
          path);
}

std::string MakeCSAHeader(const std::map<std::string, std::vector<std::string>>& entries, int version)
{
  const auto word = [](std::size_t value) { return std::string{static_cast<char>(value), 0, 0, 0}; };
  std::string bytes = (version == 2 ? "SV10\4\3\2\1" : "") + word(entries.size()) + word(77);
  for (const auto& [name, items] : entries)
  {
    bytes += name + std::string(64 - name.size(), '\0') + word(items.size()) + "DS" + std::string(2, '\0') + word(3) +
             word(items.size()) + word(77);
    for (const std::string& item : items)
    {
      const std::string length = word(item.size() + 1 + (version == 2 ? 0 : entries.begin()->second.size()));
      for (const std::string& part : {length, length, word(77), length, item, std::string(4 - item.size() % 4, '\0')})
        bytes += part;
    }
  }
  return bytes;
}

void WriteSeries(const std::string& folder, int count, const Attributes& changes)
{
  for (int number = 0; number < count; ++number)
    WriteSlice(folder + '/' + std::to_string(number) + ".dcm", number, changes);
}

void WriteStacks(const std::string& folder, const Attributes& common, const std::vector<Attributes>& volumes,
                 bool shuffled)
{
  std::filesystem::remove_all(folder);
  const auto count = static_cast<int>(volumes.size());
  for (int v = 0; v < count; ++v)
    for (const int z : {0, 1})
    {
      const int number = 2 * (shuffled && z == 1 ? count - 1 - v : v) + z;
      WriteSlice(folder + '/' + std::to_string(number), number,
                 volumes[v] + common + Attributes{{"ImagePositionPatient", At(2 * z)}}, {100 * v + z, 1, 2, 3, 4, 5});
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
    return Absent;
  OFString value;
  Require(dynamic_cast<DcmElement&>(*found.front()->back()->m_obj).getOFStringArray(value), name);
  return {value.data(), value.size()};
}

} // namespace hotv::test
