#include "hotvDICOMDiffusion.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

constexpr PrivateTag GEGradientX{0x0019, "GEMS_ACQU_01", 0xBB, EVR_DS};
constexpr PrivateTag PhilipsBValue{0x2001, "Philips Imaging DD 001", 0x03, EVR_FL};
constexpr PrivateTag PhilipsGradientRL{0x2005, "Philips MR Imaging DD 001", 0xB0, EVR_FL};
constexpr PrivateTag SiemensBValue{0x0019, "SIEMENS MR HEADER", 0x0C, EVR_IS};
constexpr PrivateTag SiemensGradient{0x0019, "SIEMENS MR HEADER", 0x0E, EVR_FD};
constexpr PrivateTag SiemensBMatrix{0x0019, "SIEMENS MR HEADER", 0x27, EVR_FD};
constexpr PrivateTag UIHGradient{0x0065, "Image Private Header", 0x37, EVR_FD};

using Numbers = std::vector<double>;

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
    const DICOMPlane plane = slice.GetPlane();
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

} // namespace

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
  // A derived volume without a direction is a trace, unless the standard's attribute calls it unweighted.
  slice.hasNominalB = vendor == Vendor::GE && slice.frames == 1 &&
                      (!attributes.GetString(DCM_ImageType).starts_with("DERIVED") ||
                       attributes.GetNumber(DCM_DiffusionBValue, 1) == 0);
  slice.gradient =
      slice.bValue > 0 && weighting.direction.norm() > 1e-3 ? Normalize(weighting.direction) : Vector3::Zero();
}

} // namespace hotv::detail
