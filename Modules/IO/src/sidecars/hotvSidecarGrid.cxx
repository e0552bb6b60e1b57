#include "hotvSidecarGrid.h"

#include "detail/hotvJSON.h"
#include "detail/hotvVector3.h"

namespace hotv::detail
{

namespace
{

constexpr std::string_view AxisNames = "ijk";

struct Counterpart
{
  int axis;
  bool isReversed;
};

class GridChange
{
public:
  GridChange(JSON& json, const Geometry& before, const Geometry& after) : m_JSON(json), m_Before(before), m_After(after)
  {
  }

  void Apply()
  {
    if (m_Before.size[3] != m_After.size[3])
      Erase({"VolumeTiming", "FrameTimesStart", "FrameDuration", "FrameReferenceTime", "DecayCorrectionFactor",
             "ASLContext", "VolumeLabels"});
    for (const char* key : {"InversionTime", "FlipAngle", "PostLabelingDelay"})
      if (m_Before.size[3] != m_After.size[3] && Get(key).is_array())
        m_JSON.erase(key);
    const Geometry space = m_After.Project(3);
    if (m_Before.Project(3).Matches(space))
      return;
    // These are what some converters copy from the image's header.
    Erase({"dim", "pixdim", "VoxelSize", "PixelSpacing", "ImagePositionPatient", "ImageOrientationPatient", "Rows",
           "Columns", "ReconMatrixSize", "ReconstructionMatrix"});
    if (m_Before.axes != m_After.axes)
      Erase({"ImageOrientationPatientDICOM", "ImageOrientationText", "InPlanePhaseEncodingDirectionDICOM",
             "VolumeLabels"});
    FollowSlices();
    FollowPhase();
  }

private:
  JSON Get(const char* key) const { return m_JSON.value(key, JSON()); }

  void Erase(std::initializer_list<const char*> keys)
  {
    for (const char* key : keys)
      m_JSON.erase(key);
  }

  void Scale(const char* key, double factor)
  {
    if (Get(key).is_number())
      m_JSON[key] = factor * Get(key).get<double>();
  }

  /** The old axis that an entry such as "j-" names. */
  std::optional<int> GetAxis(const char* key) const
  {
    const std::string name = Get(key).is_string() ? Get(key).get<std::string>() : "";
    const std::size_t axis = name.empty() ? std::string::npos : AxisNames.find(name[0]);
    return axis == std::string::npos ? std::nullopt : std::optional(static_cast<int>(axis));
  }

  /** The new axis that runs along an old one. */
  std::optional<Counterpart> Find(std::optional<int> old) const
  {
    for (int a = 0; old && a < 3; ++a)
      if (const double cosine = ToVector3(m_Before.axes[*old]).dot(ToVector3(m_After.axes[a]));
          std::abs(cosine) > 1 - 1e-6)
        return Counterpart{a, cosine < 0};
    return std::nullopt;
  }

  void FollowSlices()
  {
    const int old = GetAxis("SliceEncodingDirection").value_or(2);
    const std::optional<Counterpart> now = Find(old);
    if (!now || std::abs(m_After.spacing[now->axis] / m_Before.spacing[old] - 1) > 1e-6)
      return Erase({"SliceTiming", "SliceEncodingDirection", "SliceThickness", "SpacingBetweenSlices"});

    const JSON times = Get("SliceTiming");
    const bool ranBackwards = Get("SliceEncodingDirection") == std::string{AxisNames[old], '-'};
    Erase({"SliceTiming", "SliceEncodingDirection"});
    Eigen::Matrix3d steps;
    for (int a = 0; a < 3; ++a)
      steps.col(a) = m_Before.spacing[a] * ToVector3(m_Before.axes[a]);
    const double first = (steps.inverse() * (ToVector3(m_After.origin) - ToVector3(m_Before.origin)))[old];
    const std::int64_t count = m_Before.size[old];
    if (!times.is_array() || std::ssize(times) != count || !(std::abs(first - std::round(first)) < 1e-3))
      return;
    JSON kept = JSON::array();
    for (std::int64_t n = 0; n < m_After.size[now->axis]; ++n)
    {
      const std::int64_t slice = std::llround(first) + (now->isReversed ? -n : n);
      if (slice < 0 || slice >= count)
        return;
      kept.push_back(times[ranBackwards ? count - 1 - slice : slice]);
    }
    m_JSON["SliceTiming"] = kept;
    if (now->axis != 2)
      m_JSON["SliceEncodingDirection"] = std::string(1, AxisNames[now->axis]);
  }

  /** A field moves the signal by as many millimetres as before, which is another number of voxels. */
  void FollowPhase()
  {
    const bool hasSign = GetAxis("PhaseEncodingDirection").has_value();
    const char* key = hasSign ? "PhaseEncodingDirection" : "PhaseEncodingAxis";
    const std::optional<int> old = GetAxis(key);
    const std::optional<Counterpart> now = Find(old);
    if (!old || !now)
      return Erase({"PhaseEncodingDirection", "PhaseEncodingAxis", "TotalReadoutTime", "EstimatedTotalReadoutTime",
                    "EffectiveEchoSpacing", "EstimatedEffectiveEchoSpacing", "BandwidthPerPixelPhaseEncode",
                    "ReconMatrixPE"});
    const bool isNegative = hasSign && Get(key).get<std::string>().ends_with('-') != now->isReversed;
    m_JSON.erase(hasSign ? "PhaseEncodingAxis" : "PhaseEncodingDirection");
    m_JSON[key] = AxisNames[now->axis] + std::string(isNegative ? "-" : "");

    const auto before = static_cast<double>(m_Before.size[*old]);
    const auto after = static_cast<double>(m_After.size[now->axis]);
    const double finer = m_Before.spacing[*old] / m_After.spacing[now->axis];
    if (m_JSON.contains("ReconMatrixPE"))
      m_JSON["ReconMatrixPE"] = m_After.size[now->axis];
    Scale("BandwidthPerPixelPhaseEncode", 1 / finer);
    for (const char* spacing : {"EffectiveEchoSpacing", "EstimatedEffectiveEchoSpacing"})
      Scale(spacing, finer * before / after);
    for (const char* readout : {"TotalReadoutTime", "EstimatedTotalReadoutTime"})
      Scale(readout, before > 1 ? finer * before / after * (after - 1) / (before - 1) : finer);
  }

  JSON& m_JSON;
  const Geometry& m_Before;
  const Geometry& m_After;
};

} // namespace

std::string FollowGrid(const std::string& sidecar, const Geometry& before, const Geometry& after)
{
  JSON json = ParseJSON(sidecar);
  if (!json.is_object())
    return sidecar;
  GridChange(json, before, after).Apply();
  return json.dump(2, ' ', false, JSON::error_handler_t::replace);
}

} // namespace hotv::detail
