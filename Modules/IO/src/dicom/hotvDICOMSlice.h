#ifndef hotvDICOMSlice_h
#define hotvDICOMSlice_h

#include "detail/hotvComponents.h"
#include "detail/hotvVector3.h"

class DcmDataset;

namespace hotv::detail
{

/** How the pixels of a frame are stored. */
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
  Vector3 position = Vector3::Zero();
  /** Unit vectors along a row and down a column. */
  Vector3 across{1, 0, 0};
  Vector3 down{0, 1, 0};

  Vector3 GetNormal() const { return Normalize(across.cross(down)); }
};

/** One plane of pixels. Stacking, reading and writing work on these and not on files. */
struct DICOMSlice
{
  std::filesystem::path file;
  std::string instanceUID;
  std::string classUID;
  double instanceNumber = 0;

  DICOMPixelLayout layout;
  std::int64_t frames = 1; ///< in the file
  std::int64_t frame = 0;
  /** The slice within its frame: all of it, or a tile of a mosaic. */
  std::int64_t left = 0;
  std::int64_t top = 0;
  std::int64_t columns = 0;
  std::int64_t rows = 0;

  Scaling scaling;
  /** In real values. */
  std::optional<std::array<double, 2>> paddingRange;
  std::optional<DICOMPlane> plane;
  /** Millimetres along a row, then down a column. */
  std::optional<std::array<double, 2>> spacing;
  /** The distance to the next slice that the header suggests, for when positions do not tell. */
  double nominalStep = 1;

  /** As in Acquisition. */
  std::string part;
  double echoTime = 0;    ///< seconds
  double triggerTime = 0; ///< seconds
  std::optional<double> bValue;
  Vector3 gradient = Vector3::Zero();
  bool isDiffusionMap = false;
  /** Slices at one place, sorted by this, are in the order of their volumes. */
  std::vector<double> order;

  /** What had to be assumed about it, if anything. */
  const char* doubt = nullptr;

  /** The file's standard attributes, without the pixels, as those of a classic slice. */
  std::shared_ptr<const DcmDataset> attributes;
  /** For a frame or a tile, those that are its own. */
  std::shared_ptr<const DcmDataset> ownAttributes;

  DICOMPlane GetPlane() const { return plane.value_or(DICOMPlane()); }
  std::array<double, 2> GetSpacing() const { return spacing.value_or(std::array{1.0, 1.0}); }
};

/** For messages: the file, and the frame if there are several. A pair in one folder goes without the folder. */
std::string Name(const DICOMSlice& slice);
std::string NamePair(const DICOMSlice& a, const DICOMSlice& b);

/** The slices in a file. Refuses any kind of file whose pixels would be misread. */
std::vector<DICOMSlice> ReadDICOMSlices(const std::filesystem::path& path);

struct DICOMProvenance : Provenance
{
  /** In the order of the image. Where that is resampled, the nearest measured one stands for each. */
  std::vector<DICOMSlice> slices;
  bool isResampled = false;
};

} // namespace hotv::detail

#endif
