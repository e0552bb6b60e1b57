#ifndef hotvDICOMFrameVectors_h
#define hotvDICOMFrameVectors_h

#include "hotvDCMTK.h"
#include "hotvDICOMSlice.h"

#include <map>

namespace hotv::detail
{

/** What a file without functional groups says about its frames: those of nuclear medicine, cone-beam CT, a radiation
 * dose, or a film of ultrasound or X-rays. */
class FrameVectors
{
public:
  /** Refuses lists that do not have a value for each frame. */
  FrameVectors(DcmDataset& data, std::int64_t frames, const std::filesystem::path& path);

  /** Sets the attributes that a classic slice would have. */
  void Describe(std::int64_t frame, DcmDataset& own) const;
  /** Sets what no such attribute says, once the others have been read. */
  void Complete(DICOMSlice& slice) const;

private:
  void FindPlaces(DcmDataset& data, std::int64_t frames);
  void FindTimes(DcmDataset& data, std::int64_t frames);

  /** Those that the file points to as running over its frames. */
  std::map<DcmTagKey, std::vector<double>> m_Lists;
  std::string m_Orientation;
  /** Empty unless the frames are the slices of a volume. */
  std::vector<Vector3> m_Positions;
  std::vector<double> m_Times;
  std::vector<double> m_Durations;
  bool m_IsFilm = false;
  const char* m_Doubt = nullptr;
};

/** The attributes that the Frame Increment Pointer names. */
std::vector<DcmTagKey> GetFramePointers(DcmItem& data);

} // namespace hotv::detail

#endif
