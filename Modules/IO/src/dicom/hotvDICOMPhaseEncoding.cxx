#include "hotvDICOMPhaseEncoding.h"

#include <cmath>
#include <cstring>

namespace hotv::detail
{

namespace
{

constexpr PrivateTag SiemensXAPolarity{0x0021, "SIEMENS MR SDI 02", 0x1C, EVR_IS};
constexpr PrivateTag GESequenceName{0x0019, "GEMS_ACQU_01", 0x9C, EVR_LO};
constexpr PrivateTag GEPolarityMode{0x0019, "GEMS_ACQU_01", 0xB3, EVR_DS};
constexpr PrivateTag GERawHeader{0x0043, "GEMS_PARM_01", 0x2A, EVR_OB};
constexpr PrivateTag GEEchoSpacing{0x0043, "GEMS_PARM_01", 0x2C, EVR_SS};
constexpr PrivateTag GEAcceleration{0x0043, "GEMS_PARM_01", 0x83, EVR_DS};
constexpr PrivateTag PhilipsWaterFatShift{0x2001, "Philips Imaging DD 001", 0x22, EVR_FL};

/** Zero beyond the end. */
template <typename T>
T ReadAt(std::string_view bytes, std::size_t offset)
{
  T value{};
  if (offset + sizeof(T) <= bytes.size())
    std::memcpy(&value, bytes.data() + offset, sizeof(T));
  return value;
}

/** Older GE files say it only in their copy of the raw data's header, whose fields moved with its version 25.002. */
std::optional<bool> IsPositiveForGE(const SliceAttributes& attributes)
{
  if (const std::string order = attributes.GetString(DCM_RectilinearPhaseEncodeReordering); order.ends_with("LINEAR"))
    return order != "LINEAR"; // the usual order runs against the axis
  std::string_view header = GERawHeader.GetBytes(attributes.file);
  header.remove_prefix(std::min<std::size_t>(header.size(), ReadAt<std::uint16_t>(header, 24)));
  const auto version = ReadAt<float>(header, 0);
  const bool isLater = version >= 25.002F;
  const auto getWord = [&](std::size_t early, std::size_t later)
  { return ReadAt<std::uint16_t>(header, isLater ? later : early); };
  const bool isEchoPlanar = (getWord(58, 134) & 0x800U) != 0;
  if (header.size() < 918 || !(version >= 5 && version <= 40) || !isEchoPlanar)
    return std::nullopt;
  const bool isFlipped = (getWord(48, 124) & 4U) != 0;
  const bool runsBottomUp = getWord(916, 852) == 2;
  return isFlipped == runsBottomUp;
}

/** In the mode 1 all volumes are reversed, in 2 the odd ones, and in 3 the even ones. */
bool IsReversedForGE(const SliceAttributes& attributes, const DICOMSlice& slice)
{
  if (GESequenceName.GetText(attributes.file).find("epi_pepolar") == std::string::npos)
    return false;
  const double mode = GEPolarityMode.GetNumber(attributes.file, 0);
  const double counted =
      std::ceil(slice.instanceNumber / std::max(1.0, GESlicesInVolume.GetNumber(attributes.file, 1)));
  const bool isOdd = std::fmod(GESlicesInVolume.GetNumbers(attributes.file).empty()
                                   ? attributes.GetNumber(DCM_TemporalPositionIdentifier, 1)
                                   : counted,
                               2) == 1;
  return mode == 1 || mode == (isOdd ? 2 : 3);
}

} // namespace

std::optional<int> FindPhaseAxis(const SliceAttributes& attributes)
{
  const std::string direction = attributes.GetString(DCM_InPlanePhaseEncodingDirection);
  return direction == "ROW" || direction == "COL" ? std::optional(direction == "ROW" ? 0 : 1) : std::nullopt;
}

void ReadPhaseDirection(const SliceAttributes& attributes, Vendor vendor, const CSAHeader& csa, DICOMSlice& slice)
{
  const std::optional<int> axis = FindPhaseAxis(attributes);
  std::optional<bool> isPositive;
  if (vendor == Vendor::Siemens)
  {
    const auto found = csa.find("PhaseEncodingDirectionPositive");
    if (const std::vector<double> flag =
            found != csa.end() ? found->second : SiemensXAPolarity.GetNumbers(SiemensXAPolarity.In(attributes));
        !flag.empty())
      isPositive = flag[0] != 0;
  }
  else if (vendor == Vendor::GE)
  {
    isPositive = IsPositiveForGE(attributes);
    if (IsReversedForGE(attributes, slice))
    {
      slice.mirroredAxis = axis.value_or(1);
      slice.labels["phase direction"] = "reversed";
    }
  }
  if (axis && isPositive)
    slice.labels["phase direction"] =
        std::string(*axis == 0 ? "i" : "j").append(*isPositive == slice.mirroredAxis.has_value() ? "-" : "");
}

std::optional<Readout> FindReadout(DcmDataset& data, std::int64_t pixels)
{
  const auto lines = static_cast<double>(pixels);
  std::vector<double> matrix = GetNumbers(data, DCM_AcquisitionMatrix);
  matrix.resize(4);
  const double acquired = std::max(matrix[2], matrix[3]);
  Readout readout{0};
  switch (FindVendor(data))
  {
  case Vendor::Siemens:
  {
    const CSAHeader csa = ReadCSAHeader(data);
    const auto found = csa.find("BandwidthPerPixelPhaseEncode");
    readout.total =
        (lines - 1) / lines /
        (found != csa.end() ? found->second[0]
                            : SiemensPhaseBandwidth.GetNumber(data, SiemensXAPhaseBandwidth.GetNumber(data, 0)));
    break;
  }
  case Vendor::GE:
  {
    // It acquires lines in twos, and under partial Fourier in fours.
    const double group = GetString(data, DCM_ScanOptions).find("PFF") != std::string::npos ? 4 : 2;
    const double share = GEAcceleration.GetNumber(data, 1);
    readout.total = (group * std::ceil(acquired * (share > 0 ? share : 1) / group - 1e-3) - 1) *
                    GEEchoSpacing.GetNumber(data, 0) / 1e6;
    // In an interpolated image, the same field moves the signal by more pixels.
    readout.total *= acquired > 1 ? (lines - 1) / (acquired - 1) : 0;
    break;
  }
  case Vendor::Philips:
  {
    constexpr double waterFatPPM = 3.4;
    const double echoes = GetNumber(data, DCM_EchoTrainLength, 0);
    readout = {echoes > 1 ? PhilipsWaterFatShift.GetNumber(data, 0) /
                                (waterFatPPM * GetNumber(data, DCM_ImagingFrequency, 0)) * echoes / (echoes + 1)
                          : 0,
               true};
    break;
  }
  case Vendor::UIH:
  {
    const double bandwidth = GetNumber(data, DcmTagKey(0x0019, 0x1028), 0);
    const bool isEchoPlanar = GetString(data, DCM_ScanningSequence).find("EP") != std::string::npos;
    readout.total = bandwidth > 0  ? (lines - 1) / (bandwidth * acquired)
                    : isEchoPlanar ? GetNumber(data, DCM_AcquisitionDuration, 0) / 1000
                                   : 0;
    break;
  }
  default:
    break;
  }
  return readout.total > 0 && readout.total < 1 ? std::optional(readout) : std::nullopt;
}

} // namespace hotv::detail
