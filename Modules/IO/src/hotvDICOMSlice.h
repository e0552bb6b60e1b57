#ifndef hotvDICOMSlice_h
#define hotvDICOMSlice_h

#include "detail/hotvComponents.h"
#include "hotvVector3.h"

class DcmDataset;

namespace hotv::detail
{

/** How the pixels of a slice are stored. */
struct DICOMPixelLayout
{
  std::int64_t columns = 0;
  std::int64_t rows = 0;
  unsigned samples = 1;
  unsigned bitsAllocated = 16;
  unsigned bitsStored = 16;
  unsigned highBit = 15;
  bool isSigned = false;

  std::size_t GetNumberOfValues() const { return static_cast<std::size_t>(columns * rows) * samples; }
  ComponentType GetComponentType() const;
};

/** Where a slice lies in the patient. */
struct DICOMPlane
{
  /** The centre of the first pixel. */
  Vector3 position;
  /** Unit vectors along a row and down a column. */
  Vector3 across{1, 0, 0};
  Vector3 down{0, 1, 0};

  Vector3 GetNormal() const { return Normalize(Cross(across, down)); }
};

/** One plane of pixels. Stacking, reading and writing work on these and not on files. */
struct DICOMSlice
{
  std::filesystem::path file;
  std::string instanceUID;
  double instanceNumber = 0;
  DICOMPixelLayout layout;
  Scaling scaling;
  /** In real values. */
  std::optional<std::array<double, 2>> paddingRange;
  std::optional<DICOMPlane> plane;
  /** Millimetres along a row, then down a column. */
  std::optional<std::array<double, 2>> spacing;
  /** The distance to the next slice that the header suggests, for when positions do not tell. */
  double nominalStep = 1;
  /** The standard attributes, without the pixels. */
  std::shared_ptr<const DcmDataset> attributes;
};

/** The slices in a file. Refuses any kind of file whose pixels would be misread. */
std::vector<DICOMSlice> ReadDICOMSlices(const std::filesystem::path& path);

struct DICOMProvenance : Provenance
{
  /** In the order of the image. */
  std::vector<DICOMSlice> slices;
};

} // namespace hotv::detail

#endif
