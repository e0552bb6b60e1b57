#ifndef hotvDICOMDerivation_h
#define hotvDICOMDerivation_h

#include "hotvDICOMSlice.h"

#include <set>

namespace hotv::detail
{

/** The attributes of a new series, apart from those of its pixels. They derive from the image's DICOM source if it has
 * one; otherwise the series is in a study of its own. */
class DICOMDerivation
{
public:
  explicit DICOMDerivation(ImageHeader image);

  /** The source slice nearest to slice `index` of the image. Null without a DICOM source. */
  const DICOMSlice* FindSource(std::int64_t index) const;

  /** Fills an empty data set for slice `index`. */
  void Describe(std::int64_t index, DcmDataset& data);

  bool HasSameGrid() const { return m_SameGrid; }
  /** The private attributes hold as long as the image has the source's kind of values, its axes and its volumes. */
  bool KeepsPrivateAttributes() const { return m_KeepsPrivate; }
  /** Whether the slices are to be the frames of one file of nuclear medicine. */
  bool IsNuclearMedicine() const;
  /** What the slices so far could not keep, in a phrase; or nothing. */
  std::string DescribeLosses() const;

private:
  void StartFromNothing(DcmDataset& data) const;
  void StartFromSource(const DICOMSlice& source, DcmDataset& data) const;
  void ChoosePrivateAttributes(const DICOMSlice& source, DcmDataset& data);
  void DescribeSeries(DcmDataset& data) const;
  void DescribePlane(std::int64_t index, DcmDataset& data) const;
  void DescribeVolume(std::int64_t volume, DcmDataset& data) const;

  ImageHeader m_Image;
  const DICOMProvenance* m_Source;
  bool m_SameGrid;
  bool m_KeepsPrivate;
  std::set<std::string> m_LostCreators;
  bool m_LostAll = false;
  std::string m_StudyUID;
  std::string m_SeriesUID;
  std::string m_FrameOfReferenceUID;
  std::string m_Date;
  std::string m_Time;
};

} // namespace hotv::detail

#endif
