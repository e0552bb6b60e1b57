#include "hotvDICOMContrast.h"

#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"
#include "hotvDICOMVendors.h"

#include <set>

namespace hotv::detail
{
namespace
{

constexpr PrivateTag GEImageType{0x0043, "GEMS_PARM_01", 0x2F, EVR_SS};
constexpr PrivateTag GEBValue{0x0043, "GEMS_PARM_01", 0x39, EVR_IS};
constexpr PrivateTag GEGradientX{0x0019, "GEMS_ACQU_01", 0xBB, EVR_DS};
constexpr PrivateTag PhilipsBValue{0x2001, "Philips Imaging DD 001", 0x03, EVR_FL};
constexpr PrivateTag PhilipsPhaseNumber{0x2001, "Philips Imaging DD 001", 0x08, EVR_IS};
constexpr PrivateTag PhilipsGradientRL{0x2005, "Philips MR Imaging DD 001", 0xB0, EVR_FL};
constexpr PrivateTag PhilipsBValueNumber{0x2005, "Philips MR Imaging DD 005", 0x12, EVR_IS};
constexpr PrivateTag PhilipsGradientNumber{0x2005, "Philips MR Imaging DD 005", 0x13, EVR_IS};
constexpr PrivateTag PhilipsDiffusionOrder{0x2005, "Philips MR Imaging DD 006", 0x96, EVR_IS};
constexpr PrivateTag SiemensBValue{0x0019, "SIEMENS MR HEADER", 0x0C, EVR_IS};
constexpr PrivateTag SiemensGradient{0x0019, "SIEMENS MR HEADER", 0x0E, EVR_FD};
constexpr PrivateTag SiemensBMatrix{0x0019, "SIEMENS MR HEADER", 0x27, EVR_FD};
constexpr PrivateTag UIHBValue{0x0065, "Image Private Header", 0x09, EVR_FD};
constexpr PrivateTag UIHGradient{0x0065, "Image Private Header", 0x37, EVR_FD};

using Numbers = std::vector<double>;

std::set<std::string> GetImageType(const SliceAttributes& attributes)
{
  std::set<std::string> terms;
  std::istringstream values(attributes.GetString(DCM_ImageType));
  for (std::string term; std::getline(values, term, '\\');)
    terms.insert(term);
  return terms;
}

std::string FindPart(const SliceAttributes& attributes, Vendor vendor)
{
  const std::set<std::string> type = GetImageType(attributes);
  if (type.contains("LOCALIZER"))
    return "localizer";
  if (attributes.GetString(DCM_Modality) != "MR")
    return {};
  if (type.contains("FIELD_MAP") || (type.contains("B0") && ToLowerCase(attributes.GetString(DCM_RescaleType)) == "hz"))
    return "fieldmap";
  // In the order of GE's numbers for them.
  constexpr std::pair<const char*, const char*> parts[] = {
      {"MAGNITUDE", "M"}, {"PHASE", "P"}, {"REAL", "R"}, {"IMAGINARY", "I"}};
  const std::string component = attributes.GetString(DCM_ComplexImageComponent);
  for (const auto& [name, letter] : parts)
    if (component == name)
      return ToLowerCase(name);
  if (const double number = vendor == Vendor::GE ? GEImageType.GetNumber(attributes.file, -1) : -1;
      number >= 0 && number < 4)
    return ToLowerCase(parts[static_cast<int>(number)].first);
  for (const auto& [name, letter] : parts)
    if (type.contains(name) || type.contains(letter))
      return ToLowerCase(name);
  return {};
}

/** Three private attributes in a row, or nothing. */
Numbers GetTriple(DcmItem& item, PrivateTag tag)
{
  Numbers triple;
  for (int i = 0; i < 3; ++i, ++tag.element)
    std::ranges::copy(tag.GetNumbers(item), std::back_inserter(triple));
  return triple.size() == 3 ? triple : Numbers();
}

Vector3 ToVector(const Numbers& numbers)
{
  return numbers.size() == 3 ? Vector3{numbers[0], numbers[1], numbers[2]} : Vector3::Zero();
}

/** The matrix xx, xy, xz, yy, yz, zz is b g g', so its row with the largest diagonal entry runs along g. */
Vector3 FromBMatrix(const Numbers& m)
{
  if (m.size() != 6)
    return Vector3::Zero();
  if (m[0] >= std::max(m[3], m[5]))
    return {m[0], m[1], m[2]};
  return m[3] >= m[5] ? Vector3{m[1], m[3], m[4]} : Vector3{m[2], m[4], m[5]};
}

/** GE gives directions along its frequency, phase and slice axes. How those lie in the picture depends on the direction
 * of phase encoding, and differs for coronal slices. Checked for a patient who lies head first and supine. */
Vector3 FromLogicalAxes(const Vector3& g, const SliceAttributes& attributes, DICOMSlice& slice)
{
  const DICOMPlane plane = slice.plane.value_or(DICOMPlane());
  const Vector3 normal = plane.GetNormal();
  const bool isCoronal = std::abs(normal.y()) > std::max(std::abs(normal.x()), std::abs(normal.z()));
  const Vector3 inPicture = attributes.GetString(DCM_InPlanePhaseEncodingDirection) == "ROW"
                                ? Vector3{-g.y(), isCoronal ? -g.x() : g.x(), g.z()}
                                : Vector3{-g.x(), isCoronal ? g.y() : -g.y(), g.z()};
  if (const std::string position = attributes.GetString(DCM_PatientPosition); g.norm() > 0 && position != "HFS")
    slice.doubt =
        "has gradients in the scanner's logical axes and a patient who is not head first and supine; check their signs";
  return inPicture.x() * plane.across + inPicture.y() * plane.down + inPicture.z() * normal;
}

/** Canon's classic files have "b=1500(0.445,0.000,0.895)" as their comment: b, then phase, frequency and slice. */
Numbers ParseCanonComment(std::string comment)
{
  const std::size_t start = comment.find("b=");
  const std::size_t end = comment.find(')', start);
  if (end == std::string::npos)
    return {};
  comment = comment.substr(start + 2, end - start - 2);
  std::ranges::replace_if(
      comment, [](char letter) { return letter == '(' || letter == ','; }, '\\');
  const Numbers numbers = ParseNumbers(comment);
  return numbers.size() == 4 ? numbers : Numbers();
}

struct Weighting
{
  Numbers b;
  Vector3 direction = Vector3::Zero();
};

Weighting ReadStandardWeighting(const SliceAttributes& attributes)
{
  // Some classic files keep the enhanced sequence.
  DcmDataset nested;
  if (attributes.own == nullptr && attributes.file.tagExists(DCM_MRDiffusionSequence))
    FlattenSequence(attributes.file, DCM_MRDiffusionSequence, nested);
  const SliceAttributes source{attributes.file, attributes.own != nullptr ? attributes.own : &nested};
  Numbers matrix;
  for (const DcmTagKey& tag : {DCM_DiffusionBValueXX, DCM_DiffusionBValueXY, DCM_DiffusionBValueXZ,
                               DCM_DiffusionBValueYY, DCM_DiffusionBValueYZ, DCM_DiffusionBValueZZ})
    std::ranges::copy(source.GetNumbers(tag), std::back_inserter(matrix));
  const Numbers direction = source.GetNumbers(DCM_DiffusionGradientOrientation);
  if (source.GetString(DCM_DiffusionDirectionality) == "ISOTROPIC")
    return {source.GetNumbers(DCM_DiffusionBValue)};
  return {source.GetNumbers(DCM_DiffusionBValue), direction.empty() ? FromBMatrix(matrix) : ToVector(direction)};
}

Weighting ReadSiemensWeighting(DcmItem& file, const CSAHeader& csa)
{
  const auto get = [&](const char* name, const PrivateTag& tag)
  { return csa.contains(name) ? csa.at(name) : tag.GetNumbers(file); };
  const Numbers direction = get("DiffusionGradientDirection", SiemensGradient);
  // Trace images carry the direction (-1, -1, -1), or a little more.
  if (ToVector(direction).norm() > 1.5)
    return {get("B_value", SiemensBValue)};
  return {get("B_value", SiemensBValue),
          direction.empty() ? FromBMatrix(get("B_matrix", SiemensBMatrix)) : ToVector(direction)};
}

Weighting ReadGEWeighting(const SliceAttributes& attributes, DICOMSlice& slice)
{
  Numbers b = GEBValue.GetNumbers(attributes.file);
  if (b.empty())
    return {};
  // Some releases add a thousand million. The value is that of the outermost shell; shorter vectors stand for the
  // others.
  b[0] = std::fmod(b[0], 1e9);
  const Vector3 direction = b[0] > 0 ? ToVector(GetTriple(attributes.file, GEGradientX)) : Vector3::Zero();
  if (direction.norm() > 0.03 && direction.norm() < 0.97)
    b[0] = std::max(5.0, 5 * std::round(b[0] * direction.dot(direction) / 5));
  return {b, FromLogicalAxes(direction, attributes, slice)};
}

Weighting ReadPrivateWeighting(const SliceAttributes& attributes, Vendor vendor, const CSAHeader& csa,
                               DICOMSlice& slice)
{
  DcmItem& file = attributes.file;
  switch (vendor)
  {
  case Vendor::Siemens:
    return ReadSiemensWeighting(file, csa);
  case Vendor::Philips:
    return {PhilipsBValue.GetNumbers(file), ToVector(GetTriple(file, PhilipsGradientRL))};
  case Vendor::GE:
    return ReadGEWeighting(attributes, slice);
  case Vendor::UIH:
  {
    const DICOMPlane plane = slice.plane.value_or(DICOMPlane());
    const Vector3 g = ToVector(UIHGradient.GetNumbers(file));
    return {UIHBValue.GetNumbers(file), g.x() * plane.across + g.y() * plane.down + g.z() * plane.GetNormal()};
  }
  case Vendor::Canon:
    if (const Numbers numbers = ParseCanonComment(attributes.GetString(DCM_ImageComments)); !numbers.empty())
      return {{numbers[0]}, FromLogicalAxes({numbers[2], numbers[1], numbers[3]}, attributes, slice)};
    break;
  case Vendor::Other:
    break;
  }
  return {};
}

void ReadDiffusion(const SliceAttributes& attributes, Vendor vendor, const CSAHeader& csa, DICOMSlice& slice)
{
  Weighting weighting = ReadStandardWeighting(attributes);
  // GE and UIH do not keep to the standard's frame or meaning in its attributes, so their own come first.
  if (slice.frames == 1 && (weighting.direction.norm() == 0 || vendor == Vendor::GE || vendor == Vendor::UIH))
    if (const Weighting own = ReadPrivateWeighting(attributes, vendor, csa, slice); !own.b.empty())
      weighting = own;
  if (weighting.b.empty() || !(weighting.b[0] >= 0))
    return;
  slice.bValue = weighting.b[0];
  slice.gradient =
      slice.bValue > 0 && weighting.direction.norm() > 1e-3 ? Normalize(weighting.direction) : Vector3::Zero();
}

} // namespace

void ReadContrast(const SliceAttributes& attributes, const CSAHeader& csa, DICOMSlice& slice)
{
  const Vendor vendor = FindVendor(attributes.file);
  slice.part = FindPart(attributes, vendor);
  slice.echoTime = attributes.GetNumber(DCM_EchoTime, 0) / 1000;
  slice.triggerTime = attributes.GetNumber(DCM_TriggerTime, 0) / 1000;
  slice.order = {slice.echoTime, attributes.GetNumber(DCM_EchoNumbers, 0),
                 attributes.GetNumber(DCM_TemporalPositionIdentifier, 0)};
  if (vendor == Vendor::Philips) // whose instance numbers are often in no order
    for (const PrivateTag& tag :
         {PhilipsPhaseNumber, PhilipsDiffusionOrder, PhilipsBValueNumber, PhilipsGradientNumber})
      slice.order.push_back(tag.GetNumber(attributes.file, 0));
  slice.order.push_back(attributes.GetNumber(DCM_AcquisitionNumber, 0));
  slice.order.push_back(attributes.GetNumber(DCM_FrameReferenceTime, 0));
  slice.order.push_back(slice.instanceNumber);
  std::ranges::copy(attributes.GetNumbers(DCM_DimensionIndexValues), std::back_inserter(slice.order));
  slice.order.push_back(static_cast<double>(slice.frame));

  if (attributes.GetString(DCM_Modality) == "MR")
  {
    ReadDiffusion(attributes, vendor, csa, slice);
    const std::set<std::string> type = GetImageType(attributes);
    slice.isDiffusionMap = std::ranges::any_of(std::array{"ADC", "EADC", "FA", "TRACEW", "ADC_UNSPECIFIED"},
                                               [&](const char* term) { return type.contains(term); });
  }
}

} // namespace hotv::detail
