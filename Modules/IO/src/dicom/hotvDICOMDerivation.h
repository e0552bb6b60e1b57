#ifndef hotvDICOMDerivation_h
#define hotvDICOMDerivation_h

#include "hotvDICOMSlice.h"

namespace hotv::detail
{

/** The attributes of a new series, apart from those of its pixels. They derive from the image's DICOM source if it has
 * one; otherwise the series is a secondary capture in a study of its own. */
class DICOMDerivation
{
public:
  explicit DICOMDerivation(ImageHeader image);

  /** The source slice nearest to slice `index` of the image. Null without a DICOM source. */
  const DICOMSlice* FindSource(std::int64_t index) const;

  /** Fills an empty data set for slice `index`. */
  void Describe(std::int64_t index, DcmDataset& data) const;

private:
  void StartFromNothing(DcmDataset& data) const;
  void StartFromSource(const DICOMSlice& source, DcmDataset& data) const;
  void DescribeSeries(DcmDataset& data) const;
  void DescribePlane(std::int64_t index, DcmDataset& data) const;
  void DescribeVolume(std::int64_t volume, DcmDataset& data) const;

  ImageHeader m_Image;
  const DICOMProvenance* m_Source;
  bool m_SameGrid;
  std::string m_StudyUID;
  std::string m_SeriesUID;
  std::string m_FrameOfReferenceUID;
  std::string m_Date;
  std::string m_Time;
};

} // namespace hotv::detail

#endif
