#include "hotvDICOMContrast.h"

#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"
#include "hotvDICOMDiffusion.h"
#include "hotvDICOMPhaseEncoding.h"

#include <set>

namespace hotv::detail
{

namespace
{

constexpr PrivateTag GEImageType{0x0043, "GEMS_PARM_01", 0x2F, EVR_SS};
constexpr PrivateTag GESliceTime{0x0021, "GEMS_RELA_01", 0x5E, EVR_DS};
constexpr PrivateTag PhilipsPhaseNumber{0x2001, "Philips Imaging DD 001", 0x08, EVR_IS};
constexpr PrivateTag PhilipsBValueNumber{0x2005, "Philips MR Imaging DD 005", 0x12, EVR_IS};
constexpr PrivateTag PhilipsGradientNumber{0x2005, "Philips MR Imaging DD 005", 0x13, EVR_IS};
constexpr PrivateTag PhilipsLabelType{0x2005, "Philips MR Imaging DD 005", 0x29, EVR_CS};
constexpr PrivateTag PhilipsDiffusionOrder{0x2005, "Philips MR Imaging DD 006", 0x96, EVR_IS};
constexpr PrivateTag SiemensCoil{0x0051, "SIEMENS MR HEADER", 0x0F, EVR_LO};
constexpr PrivateTag SiemensXACoil{0x0021, "SIEMENS MR SDI 02", 0x4F, EVR_LO};
constexpr PrivateTag SiemensXASliceTime{0x0021, "SIEMENS MR SDI 02", 0x04, EVR_DS};

using Terms = std::set<std::string>;

std::string FindPart(const SliceAttributes& attributes, const Terms& type, Vendor vendor)
{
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
  // Philips calls a susceptibility-weighted phase a modulus in a later term.
  if (type.contains("SW_P"))
    return "phase";
  for (const auto& [name, letter] : parts)
    if (type.contains(name) || type.contains(letter))
      return ToLowerCase(name);
  return {};
}

/** The makers' terms for images that are computed from one acquisition, and stored beside each other. */
std::string FindKind(const Terms& type)
{
  constexpr std::pair<const char*, const char*> kinds[] = {{"WATER", "water"},
                                                           {"W", "water"},
                                                           {"FAT", "fat"},
                                                           {"F", "fat"},
                                                           {"IN_PHASE", "in-phase"},
                                                           {"INPHASE", "in-phase"},
                                                           {"IP", "in-phase"},
                                                           {"OUT_OF_PHASE", "out-of-phase"},
                                                           {"OPP_PHASE", "out-of-phase"},
                                                           {"OUT_PHASE", "out-of-phase"},
                                                           {"OUTPHASE", "out-of-phase"},
                                                           {"OP", "out-of-phase"},
                                                           {"FAT_FRACTION", "fat-fraction"},
                                                           {"FF", "fat-fraction"},
                                                           {"SW_M", "swi"},
                                                           {"SW_P", "swi"},
                                                           {"SWI", "swi"},
                                                           {"ADC", "adc"},
                                                           {"ADC_UNSPECIFIED", "adc"},
                                                           {"EADC", "eadc"},
                                                           {"FA", "fa"},
                                                           {"MIP", "mip"},
                                                           {"MINIP", "minip"},
                                                           {"MNIP", "minip"},
                                                           {"T1", "t1"},
                                                           {"T1_MAP", "t1"},
                                                           {"T1 MAP", "t1"},
                                                           {"T2", "t2"},
                                                           {"T2_MAP", "t2"},
                                                           {"T2 MAP", "t2"},
                                                           {"T2_STAR", "t2-star"},
                                                           {"T2_STAR_MAP", "t2-star"},
                                                           {"R2_STAR", "r2-star"},
                                                           {"R2_STAR_MAP", "r2-star"},
                                                           {"B1", "b1"},
                                                           {"B1_MAP", "b1"}};
  for (const auto& [term, kind] : kinds)
    if (type.contains(term))
      return kind;
  return type.contains("DERIVED") ? "derived" : "";
}

void ReadLabels(const SliceAttributes& attributes, Vendor vendor, DICOMSlice& slice)
{
  const auto set = [&](std::string_view name, const std::string& value)
  {
    if (!value.empty())
      slice.labels[name] = ToOneLine(value);
  };
  const auto setNumber = [&](std::string_view name, const DcmTagKey& tag, double unit)
  {
    if (const double number = attributes.GetNumber(tag, 0); number > 0)
      set(name, FormatNumber(number / unit, 6));
  };
  std::string type;
  for (const std::string& term : GetTerms(attributes.For(DCM_ImageType), DCM_ImageType))
    if (!term.starts_with("TE") || !ParseNumber(term.substr(2))) // which only counts the echoes
      type += (type.empty() ? "" : " ") + term;
  set("image type", type);
  setNumber("inversion time", DCM_InversionTime, 1000);
  setNumber("flip angle", DCM_FlipAngle, 1);
  setNumber("tube voltage", DCM_KVP, 1);
  setNumber("energy", DCM_MonoenergeticEnergyEquivalent, 1);
  set("kernel", attributes.GetString(DCM_ConvolutionKernel));
  set("coil", attributes.GetString(DCM_ReceiveCoilName));
  std::string context = attributes.GetString(DCM_ASLContext);
  if (vendor == Vendor::Siemens)
    for (const PrivateTag& tag : {SiemensCoil, SiemensXACoil})
      set("coil", tag.GetText(tag.In(attributes)));
  if (vendor == Vendor::Philips && context.empty())
    context = PhilipsLabelType.GetText(PhilipsLabelType.In(attributes));
  set("spin labelling", context.starts_with('L')   ? "label"
                        : context.starts_with('C') ? "control"
                        : context.starts_with('M') ? "m0scan"
                                                   : "");
}

void ReadTimes(const SliceAttributes& attributes, Vendor vendor, DICOMSlice& slice)
{
  slice.echoTime = attributes.GetNumber(DCM_EchoTime, 0) / 1000;
  slice.triggerTime = attributes.GetNumber(DCM_TriggerTime, 0) / 1000;
  slice.duration = attributes.GetNumber(DCM_ActualFrameDuration, 0) / 1000;
  slice.referenceTime = attributes.GetNumber(DCM_FrameReferenceTime, 0) / 1000;
  const std::string time = attributes.GetString(DCM_AcquisitionTime);
  slice.time = ParseTime(attributes.GetString(DCM_AcquisitionDate),
                         time.empty() ? attributes.GetString(DCM_AcquisitionDateTime) : time);
  if (const std::vector<double> start = SiemensXASliceTime.GetNumbers(SiemensXASliceTime.In(attributes));
      vendor == Vendor::Siemens && !start.empty())
    slice.sliceTime = start[0];
  if (vendor == Vendor::GE && attributes.GetString(DCM_ScanningSequence).find("EP") != std::string::npos)
    slice.sliceTime = attributes.GetNumber(DCM_TriggerTime, 1000 * GESliceTime.GetNumber(attributes.file, 0)) / 1000;
}

void ReadOrder(const SliceAttributes& attributes, Vendor vendor, DICOMSlice& slice)
{
  slice.temporalPosition = attributes.GetNumber(DCM_TemporalPositionIdentifier, 0);
  slice.order = {slice.echoTime, attributes.GetNumber(DCM_EchoNumbers, 0), slice.temporalPosition};
  if (vendor == Vendor::Philips) // whose instance numbers are often in no order
    for (const PrivateTag& tag :
         {PhilipsPhaseNumber, PhilipsDiffusionOrder, PhilipsBValueNumber, PhilipsGradientNumber})
      slice.order.push_back(slice.frames == 1 ? tag.GetNumber(attributes.file, 0) : 0);
  slice.order.push_back(attributes.GetNumber(DCM_AcquisitionNumber, 0));
  slice.order.push_back(slice.referenceTime);
  slice.laterOrder = attributes.GetNumbers(DCM_DimensionIndexValues);
  slice.laterOrder.insert(slice.laterOrder.begin(), slice.instanceNumber);
  slice.laterOrder.push_back(static_cast<double>(slice.frame));
  if (attributes.GetString(DCM_Modality) == "CT")
    slice.pass = attributes.GetNumber(DCM_AcquisitionNumber, 0);
}

} // namespace

void ReadContrast(const SliceAttributes& attributes, const CSAHeader& csa, DICOMSlice& slice)
{
  const Vendor vendor = FindVendor(attributes.file);
  const std::vector<std::string> terms = GetTerms(attributes.For(DCM_ImageType), DCM_ImageType);
  const Terms type(terms.begin(), terms.end());
  slice.part = FindPart(attributes, type, vendor);
  slice.kind = FindKind(type);
  ReadLabels(attributes, vendor, slice);
  ReadTimes(attributes, vendor, slice);
  ReadOrder(attributes, vendor, slice);
  if (attributes.GetString(DCM_Modality) == "MR")
  {
    ReadPhaseDirection(attributes, vendor, csa, slice);
    ReadDiffusion(attributes, vendor, csa, slice);
    slice.isDiffusionMap = slice.kind == "adc" || slice.kind == "eadc" || slice.kind == "fa" || type.contains("TRACEW");
  }
}

} // namespace hotv::detail
