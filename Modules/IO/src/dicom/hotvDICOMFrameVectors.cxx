#include "hotvDICOMFrameVectors.h"

#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"

#include <dcmtk/dcmdata/dcuid.h>

#include <numeric>

namespace hotv::detail
{

std::vector<DcmTagKey> GetFramePointers(DcmItem& data)
{
  std::vector<DcmTagKey> tags;
  DcmElement* pointer = nullptr;
  data.findAndGetElement(DCM_FrameIncrementPointer, pointer);
  for (DcmTagKey tag;
       pointer != nullptr && tags.size() < pointer->getVM() && pointer->getTagVal(tag, tags.size()).good();)
    tags.push_back(tag);
  return tags;
}

FrameVectors::FrameVectors(DcmDataset& data, std::int64_t frames, const std::filesystem::path& path)
{
  std::vector<DcmTagKey> tags = GetFramePointers(data);
  if (tags.empty())
    tags = {DCM_GridFrameOffsetVector, DCM_FrameTimeVector, DCM_SliceVector};
  for (const DcmTagKey& tag : tags)
    if (std::vector<double> list = GetNumbers(data, tag); tag != DCM_FrameTime && !list.empty())
    {
      if (std::ssize(list) < frames)
        Refuse(path, Text("has ", frames, " frames, and ", list.size(), " values in its ", DcmTag(tag).getTagName()));
      list.resize(frames);
      m_Lists[tag] = std::move(list);
    }
  FindTimes(data, frames);
  const bool isStack = m_Lists.contains(DCM_SliceVector) || m_Lists.contains(DCM_GridFrameOffsetVector) ||
                       m_Lists.contains(DCM_SliceLocationVector) ||
                       GetString(data, DCM_ImageType).find("RECON") != std::string::npos;
  // Some writers of cone-beam CT give their slices a frame time.
  const bool isCT = GetString(data, DCM_Modality) == "CT" &&
                    GetNumber(data, DCM_SpacingBetweenSlices, GetNumber(data, DCM_SliceThickness, 0)) != 0;
  m_IsFilm =
      !isStack && !isCT && (!m_Times.empty() || GetString(data, DCM_SOPClassUID) == UID_NuclearMedicineImageStorage);
  if (!m_IsFilm)
    FindPlaces(data, frames);
}

void FrameVectors::FindPlaces(DcmDataset& data, std::int64_t frames)
{
  m_Times.clear();
  const std::vector<DcmItem*> detectors = GetItems(data, DCM_DetectorInformationSequence);
  DcmItem& holder =
      !detectors.empty() && detectors[0]->tagExistsWithValue(DCM_ImageOrientationPatient) ? *detectors[0] : data;
  std::vector<double> position = GetNumbers(holder, DCM_ImagePositionPatient);
  std::vector<double> cosines = GetNumbers(holder, DCM_ImageOrientationPatient);
  const bool isLocated = position.size() == 3 && cosines.size() == 6;
  // Gated slices need places to fall into volumes.
  if (!isLocated && !m_Lists.contains(DCM_SliceVector))
    return;
  m_Doubt = isLocated ? nullptr : "has no position or orientation; axial slices are assumed";
  position.resize(3);
  m_Orientation = cosines.size() == 6 ? GetString(holder, DCM_ImageOrientationPatient) : R"(1\0\0\0\1\0)";
  cosines = ParseNumbers(m_Orientation);
  const Vector3 normal = Vector3(cosines.data()).cross(Vector3(&cosines[3])).normalized();

  double step = GetNumber(data, DCM_SpacingBetweenSlices, 0);
  step = step != 0 ? step : GetNumber(data, DCM_SliceThickness, 0);
  const auto offsets = m_Lists.contains(DCM_GridFrameOffsetVector) ? m_Lists.find(DCM_GridFrameOffsetVector)
                                                                   : m_Lists.find(DCM_SliceLocationVector);
  if (step == 0 && offsets == m_Lists.end() && frames > 1)
    m_Doubt = "does not state the distance of its frames; they are taken as slices 1 mm apart";
  for (std::int64_t frame = 0; frame < frames; ++frame)
  {
    const double number =
        m_Lists.contains(DCM_SliceVector) ? m_Lists[DCM_SliceVector][frame] - 1 : static_cast<double>(frame);
    const double offset =
        offsets != m_Lists.end() ? offsets->second[frame] - offsets->second[0] : number * (step != 0 ? step : 1);
    m_Positions.emplace_back(Vector3(position.data()) + offset * normal);
  }
}

void FrameVectors::FindTimes(DcmDataset& data, std::int64_t frames)
{
  if (m_Lists.contains(DCM_FrameTimeVector))
    std::partial_sum(m_Lists[DCM_FrameTimeVector].begin(), m_Lists[DCM_FrameTimeVector].end(),
                     std::back_inserter(m_Times));
  else if (const double step = GetNumber(data, DCM_FrameTime, 0); step > 0)
    for (std::int64_t frame = 0; frame < frames; ++frame)
      m_Times.push_back(step * static_cast<double>(frame));
  else if (m_Lists.contains(DCM_PhaseVector) && m_Lists.contains(DCM_TimeSliceVector))
  {
    // Each phase has its start, and frames of one length with pauses between them.
    std::vector<std::array<double, 3>> phases;
    double end = 0;
    for (DcmItem* phase : GetItems(data, DCM_PhaseInformationSequence))
    {
      const auto [start, length, pause] = phases.emplace_back(std::array{end + GetNumber(*phase, DCM_PhaseDelay, 0),
                                                                         GetNumber(*phase, DCM_ActualFrameDuration, 0),
                                                                         GetNumber(*phase, DCM_PauseBetweenFrames, 0)});
      end = start + GetNumber(*phase, DCM_NumberOfFramesInPhase, 1) * (length + pause) - pause;
    }
    for (std::int64_t frame = 0; frame < frames && !phases.empty(); ++frame)
    {
      const auto [start, length, pause] =
          phases[static_cast<std::size_t>(
                     std::clamp(m_Lists[DCM_PhaseVector][frame], 1.0, static_cast<double>(phases.size()))) -
                 1];
      m_Times.push_back(start + (m_Lists[DCM_TimeSliceVector][frame] - 1) * (length + pause));
      m_Durations.push_back(length);
    }
  }
}

void FrameVectors::Describe(std::int64_t frame, DcmDataset& own) const
{
  if (!m_Positions.empty())
  {
    SetString(own, DCM_ImageOrientationPatient, m_Orientation);
    SetDecimals(own, DCM_ImagePositionPatient,
                {m_Positions[frame].x(), m_Positions[frame].y(), m_Positions[frame].z()});
  }
  // The slices of a written film show their order and their times in these.
  if (!m_Times.empty() && m_Durations.empty())
  {
    SetString(own, DCM_TemporalPositionIdentifier, Text(frame + 1));
    SetDecimals(own, DCM_TriggerTime, {m_Times[frame]});
  }
}

void FrameVectors::Complete(DICOMSlice& slice) const
{
  const std::pair<DcmTagKey, std::string_view> names[] = {
      {DCM_EnergyWindowVector, "energy window"},  {DCM_DetectorVector, "detector"},
      {DCM_RotationVector, "rotation"},           {DCM_AngularViewVector, "angle"},
      {DCM_RRIntervalVector, "heartbeat length"}, {DCM_TimeSlotVector, "cardiac phase"}};
  for (const auto& [tag, name] : names)
    if (m_Lists.contains(tag))
      slice.labels[name] = FormatNumber(m_Lists.at(tag)[slice.frame]);
  slice.isFilmFrame = m_IsFilm;
  slice.doubt = m_Doubt != nullptr ? m_Doubt : slice.doubt;
  if (!m_Durations.empty())
  {
    slice.time = slice.time.value_or(0) + m_Times[slice.frame] / 1000;
    slice.duration = m_Durations[slice.frame] / 1000;
    slice.order.push_back(static_cast<double>(slice.frame));
  }
}

} // namespace hotv::detail
