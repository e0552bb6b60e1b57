#include "hotvDICOMAcquisition.h"

#include "common/hotvNumberText.h"
#include "detail/hotvJSON.h"
#include "detail/hotvMessages.h"
#include "hotvDICOMPhaseEncoding.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

using Slices = std::vector<DICOMSlice>;

constexpr PrivateTag PhilipsSUVFactor{0x7053, "Philips PET Private Group", 0x00, EVR_DS};
constexpr PrivateTag PhilipsActivityFactor{0x7053, "Philips PET Private Group", 0x09, EVR_DS};

class Sidecar
{
public:
  Sidecar(const DICOMPlaces& places, const FourthAxis& axis, DcmDataset& data)
      : m_Places(places), m_Volumes(places[0]), m_Axis(axis), m_Data(data)
  {
  }

  std::string Format(bool keepsSlices)
  {
    for (const auto& [key, tag] : {std::pair("ManufacturersModelName", DCM_ManufacturerModelName),
                                   {"ProtocolName", DCM_ProtocolName},
                                   {"PatientPosition", DCM_PatientPosition},
                                   {"MRAcquisitionType", DCM_MRAcquisitionType},
                                   {"ScanningSequence", DCM_ScanningSequence},
                                   {"ConvolutionKernel", DCM_ConvolutionKernel}})
      if (const std::string text = GetDisplayText(m_Data, tag);
          !text.empty() && !(tag == DCM_ConvolutionKernel && Varies("kernel")))
        m_JSON[key] = text;
    if (keepsSlices && std::ranges::all_of(m_Places, [&](const Slices& place)
                                           { return place[0].nominalStep == m_Volumes[0].nominalStep; }))
      SetPositive("SliceThickness", GetNumber(m_Data, DCM_SliceThickness, 0));
    AddVolumes();
    const std::string modality = GetString(m_Data, DCM_Modality);
    if (modality == "MR")
    {
      AddPhaseEncoding();
      AddPhilipsScale();
    }
    if (modality == "MR" && keepsSlices)
      AddSliceTiming();
    if (modality == "PT" || modality == "NM")
      AddActivity();
    return m_JSON.dump(2, ' ', false, JSON::error_handler_t::replace);
  }

  bool Varies(std::string_view label) const { return std::ranges::count(m_Axis.labels, label) > 0; }

private:
  void SetPositive(const char* key, double value)
  {
    if (value > 0)
      m_JSON[key] = RoundToDigits(value, 9);
  }

  JSON ListLabel(std::string_view name) const
  {
    JSON list = JSON::array();
    for (const DICOMSlice& volume : m_Volumes)
    {
      const std::optional<double> number =
          name == "coil" || name == "kernel" ? std::nullopt : ParseNumber(volume.GetLabel(name));
      list.push_back(number ? JSON(*number) : volume.GetLabel(name).empty() ? JSON() : JSON(volume.GetLabel(name)));
    }
    return list;
  }

  void AddVolumes()
  {
    for (const std::string_view name : m_Axis.labels)
      if (name == "inversion time" || name == "flip angle")
        m_JSON[name == "flip angle" ? "FlipAngle" : "InversionTime"] = ListLabel(name);
      else if (name != "spin labelling")
        m_JSON["VolumeLabels"][std::string(name)] = ListLabel(name);
    if (!Varies("inversion time"))
      SetPositive("InversionTime", GetNumber(m_Data, DCM_InversionTime, 0) / 1000);
    if (!m_Volumes[0].GetLabel("spin labelling").empty() || Varies("spin labelling"))
      m_JSON["ASLContext"] = ListLabel("spin labelling");
    if (!m_Axis.times.empty() && m_Volumes[0].duration == 0)
      m_JSON["VolumeTiming"] = m_Axis.times;
  }

  void AddPhaseEncoding()
  {
    const std::optional<int> axis = FindPhaseAxis({m_Data});
    if (!axis)
      return;
    if (const std::string direction = m_Volumes[0].GetLabel("phase direction");
        !Varies("phase direction") && !direction.empty() && direction != "reversed")
      m_JSON["PhaseEncodingDirection"] = direction;
    else
      m_JSON["PhaseEncodingAxis"] = *axis == 0 ? "i" : "j";
    const std::int64_t pixels = *axis == 0 ? m_Volumes[0].columns : m_Volumes[0].rows;
    if (const std::optional<Readout> readout = pixels > 1 ? FindReadout(m_Data, pixels) : std::nullopt)
    {
      m_JSON["ReconMatrixPE"] = pixels;
      SetPositive(readout->isEstimate ? "EstimatedTotalReadoutTime" : "TotalReadoutTime", readout->total);
      SetPositive(readout->isEstimate ? "EstimatedEffectiveEchoSpacing" : "EffectiveEchoSpacing",
                  readout->total / static_cast<double>(pixels - 1));
    }
  }

  /** Some sequences get the times of their first volume wrong, so the second is asked first. */
  void AddSliceTiming()
  {
    if (GetString(m_Data, DCM_MRAcquisitionType) == "3D" || !m_Axis.repetitionTime)
      return;
    const bool isEchoPlanar = GetString(m_Data, DCM_ScanningSequence).find("EP") != std::string::npos;
    for (const std::size_t volume : {std::min<std::size_t>(1, m_Volumes.size() - 1), std::size_t{0}})
    {
      std::vector<double> times;
      for (const Slices& place : m_Places)
        times.push_back(place[volume].sliceTime.value_or(isEchoPlanar ? place[volume].time.value_or(0) : 0));
      const auto [first, last] = std::ranges::minmax(times);
      if (last - first < 1e-3 || last - first >= *m_Axis.repetitionTime)
        continue;
      for (double& time : times)
        time = std::round((time - first) * 1e5) / 1e5;
      m_JSON["SliceTiming"] = times;
      return;
    }
  }

  /** The image has the displayed values. Divided by the two slopes, they are comparable between scans. */
  void AddPhilipsScale()
  {
    const double slope = FindVendor(m_Data) == Vendor::Philips ? PhilipsScaleSlope.GetNumber(m_Data, 0) : 0;
    if (slope == 0)
      return;
    m_JSON["PhilipsRescaleSlope"] = m_Volumes[0].scaling.slope;
    m_JSON["PhilipsRescaleIntercept"] = m_Volumes[0].scaling.intercept;
    m_JSON["PhilipsScaleSlope"] = RoundToDigits(slope, 7);
    m_JSON["UsePhilipsFloatNotDisplayScaling"] = 0;
  }

  /** Times count from the start of the series, to which decay is mostly corrected. */
  void AddActivity()
  {
    constexpr double day = 86400;
    std::optional<double> start;
    for (const Slices& place : m_Places)
      start = !start || (place[0].time && place[0].time < start) ? place[0].time : start;
    const std::optional<double> series = ParseTime({}, GetString(m_Data, DCM_SeriesTime));
    const double zero = std::fmod(series.value_or(start.value_or(0)), day);
    const auto since = [&](double time) { return std::round(std::remainder(time - zero, day) * 1e3) / 1e3; };
    if (const auto seconds = static_cast<int>(zero); series || start)
    {
      m_JSON["TimeZero"] = Text(seconds / 36000, seconds / 3600 % 10, ':', seconds / 600 % 6, seconds / 60 % 10, ':',
                                seconds / 10 % 6, seconds % 10);
      m_JSON["ScanStart"] = since(start.value_or(zero));
    }
    for (std::size_t v = 0; v < m_Volumes.size() && m_Volumes[0].duration > 0; ++v)
    {
      m_JSON["FrameTimesStart"].push_back(since(start.value_or(zero)) + (m_Axis.times.empty() ? 0 : m_Axis.times[v]));
      m_JSON["FrameDuration"].push_back(m_Volumes[v].duration);
    }
    for (DcmItem* drug : GetItems(m_Data, DCM_RadiopharmaceuticalInformationSequence))
    {
      // PET gives becquerels, and other nuclear medicine megabecquerels.
      SetPositive("InjectedRadioactivity",
                  GetNumber(*drug, DCM_RadionuclideTotalDose, 0) / (GetString(m_Data, DCM_Modality) == "PT" ? 1e6 : 1));
      if (m_JSON.contains("InjectedRadioactivity"))
        m_JSON["InjectedRadioactivityUnits"] = "MBq";
      SetPositive("RadionuclideHalfLife", GetNumber(*drug, DCM_RadionuclideHalfLife, 0));
      const std::string time = GetString(*drug, DCM_RadiopharmaceuticalStartTime);
      if (const auto injection =
              ParseTime({}, time.empty() ? GetString(*drug, DCM_RadiopharmaceuticalStartDateTime) : time);
          injection && (series || start))
        m_JSON["InjectionStart"] = since(*injection);
    }
    if (const std::string correction = GetDisplayText(m_Data, DCM_DecayCorrection); !correction.empty())
    {
      m_JSON["ImageDecayCorrected"] = correction != "NONE";
      m_JSON["DecayCorrection"] = correction;
    }
    SetPositive("BodyWeight", GetNumber(m_Data, DCM_PatientWeight, 0));
    SetPositive("PhilipsSUVScaleFactor", PhilipsSUVFactor.GetNumber(m_Data, 0));
    SetPositive("PhilipsActivityScaleFactor", PhilipsActivityFactor.GetNumber(m_Data, 0));
  }

  const DICOMPlaces& m_Places;
  const Slices& m_Volumes;
  const FourthAxis& m_Axis;
  DcmDataset& m_Data;
  JSON m_JSON = JSON::object();
};

} // namespace

Acquisition DescribeAcquisition(const DICOMPlaces& places, const FourthAxis& axis, bool keepsSlices)
{
  const Slices& volumes = places[0];
  const DICOMSlice& first = volumes[0];
  DcmDataset data;
  first.GetAttributes(data);
  // Old scanners give the field in gauss, and some the frequency in hertz.
  const auto getPositive = [&](const DcmTagKey& tag, double largest, double otherUnit)
  {
    const double value = GetNumber(data, tag, 0);
    return value > 0 ? std::optional(value > largest ? value / otherUnit : value) : std::nullopt;
  };
  Sidecar sidecar(places, axis, data);
  Acquisition acquisition;
  acquisition.modality = GetDisplayText(data, DCM_Modality);
  acquisition.manufacturer = GetDisplayText(data, DCM_Manufacturer);
  acquisition.seriesDescription = GetDisplayText(data, DCM_SeriesDescription);
  if (const std::vector<double> number = GetNumbers(data, DCM_SeriesNumber); !number.empty())
    acquisition.seriesNumber = ToDecimalString(number[0]);
  acquisition.part = first.part;
  acquisition.units = first.units;
  acquisition.fieldStrength = getPositive(DCM_MagneticFieldStrength, 100, 1e4);
  acquisition.imagingFrequency = getPositive(DCM_ImagingFrequency, 1e5, 1e6);
  acquisition.repetitionTime = axis.repetitionTime;
  acquisition.flipAngle = sidecar.Varies("flip angle") ? std::nullopt : getPositive(DCM_FlipAngle, 0, 1);
  acquisition.fourthAxis = axis.names;
  acquisition.sidecar = sidecar.Format(keepsSlices);

  const bool isDiffusion = std::ranges::any_of(volumes, [](const DICOMSlice& slice) { return slice.bValue > 0; });
  for (const DICOMSlice& volume : volumes)
  {
    if (first.echoTime > 0)
      acquisition.echoTimes.push_back(volume.echoTime);
    if (isDiffusion)
    {
      acquisition.bValues.push_back(volume.bValue.value_or(0));
      acquisition.gradients.push_back(ToDirection(volume.gradient));
    }
  }
  return acquisition;
}

} // namespace hotv::detail
