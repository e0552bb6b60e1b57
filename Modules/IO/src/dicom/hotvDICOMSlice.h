#ifndef hotvDICOMSlice_h
#define hotvDICOMSlice_h

#include "detail/hotvComponents.h"
#include "detail/hotvVector3.h"
#include "hotvFrozenAttributes.h"

#include <map>

namespace hotv::detail
{

/** Up to this b-value a volume counts as unweighted, and needs no direction. Some scanners write 1.25 or 5 for it. */
inline constexpr double UnweightedB = 50;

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
  bool isFloat = false;

  std::size_t GetNumberOfValues() const { return static_cast<std::size_t>(columns * rows) * samples; }
  ComponentType GetComponentType() const;
};

/** What stored values stand for, where that is no straight line. Values beyond its ends take its ends. */
struct ValueTable
{
  double first = 0;
  /** Three for a palette of colours. */
  unsigned components = 1;
  std::vector<double> entries;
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

  /** The axis along which the file has the pixels in reverse, if any. */
  std::optional<int> mirroredAxis;
  Scaling scaling;
  /** In place of the scaling. */
  std::shared_ptr<const ValueTable> table;
  std::string units;
  /** In real values. */
  std::optional<std::array<double, 2>> paddingRange;
  std::optional<DICOMPlane> plane;
  /** Millimetres along a row, then down a column. */
  std::optional<std::array<double, 2>> spacing;
  /** The distance to the next slice that the header suggests, for when positions do not tell. */
  double nominalStep = 1;

  /** It is one of the frames of a file that follow each other in time or the like, and not in space. */
  bool isFilmFrame = false;

  /** As in Acquisition. */
  std::string part;
  /** What its image type says that it shows, if that makes an image of its own: "water", "adc", "derived". */
  std::string kind;
  /** What else may tell it from others at its place, by the words of Acquisition::fourthAxis. */
  std::map<std::string_view, std::string> labels;
  double echoTime = 0; ///< seconds
  std::optional<double> bValue;
  Vector3 gradient = Vector3::Zero();
  bool isDiffusionMap = false;
  /** Its maker gives unweighted volumes the b-value of the others. */
  bool hasNominalB = false;

  /** In seconds: when it was acquired, by the clock, after a trigger, and among the slices of its volume. */
  std::optional<double> time;
  double triggerTime = 0;
  std::optional<double> sliceTime;
  /** Of a PET frame, in seconds: its length, and its middle after the start of the series. */
  double duration = 0;
  double referenceTime = 0;
  /** Counted from 1; zero if the slice has none. */
  double temporalPosition = 0;
  /** The number of the acquisition in CT, where it tells passes apart. */
  std::optional<double> pass;
  /** Slices at one place are in the order of their volumes if sorted by these, by their times and by the later ones. */
  std::vector<double> order;
  std::vector<double> laterOrder;
  /** What had to be assumed about it, if anything. */
  const char* doubt = nullptr;

  /** The file's attributes, without the pixels, as those of a classic slice. */
  FrozenAttributes attributes;
  /** For a frame or a tile, those that are its own. */
  FrozenAttributes ownAttributes;
  /** A long private attribute that a whole series has in common, and that the others lack. */
  FrozenAttributes protocol;

  /** Adds all but the protocol to a data set. */
  void GetAttributes(DcmDataset& data) const
  {
    attributes.AddTo(data);
    ownAttributes.AddTo(data);
  }
  std::string GetLabel(std::string_view name) const { return labels.contains(name) ? labels.at(name) : ""; }
  bool IsDirectional() const { return bValue > UnweightedB && gradient.norm() > 0 && !isDiffusionMap; }
  unsigned GetNumberOfComponents() const { return table ? table->components : layout.samples; }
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
