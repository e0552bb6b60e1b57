#ifndef hotvImageHeader_h
#define hotvImageHeader_h

#include "hotvAcquisition.h"
#include "hotvOptics.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace hotv::detail
{

/** The number type of one component of a pixel. */
enum class ComponentType
{
  UInt8,
  Int8,
  UInt16,
  Int16,
  UInt32,
  Int32,
  UInt64,
  Int64,
  Float32,
  Float64
};

template <typename T>
constexpr ComponentType GetComponentType()
{
  using enum ComponentType;
  static_assert(std::is_arithmetic_v<T> && !std::is_same_v<T, bool> && sizeof(T) <= 8, "Unsupported pixel component");
  if constexpr (std::is_floating_point_v<T>)
    return sizeof(T) == 4 ? Float32 : Float64;
  else if constexpr (std::is_signed_v<T>)
    return sizeof(T) == 1 ? Int8 : sizeof(T) == 2 ? Int16 : sizeof(T) == 4 ? Int32 : Int64;
  else
    return sizeof(T) == 1 ? UInt8 : sizeof(T) == 2 ? UInt16 : sizeof(T) == 4 ? UInt32 : UInt64;
}

/** What the components of a pixel mean. Tensors are in ITK's order: xx, xy, xz, yy, yz, zz. */
enum class PixelKind
{
  Scalar,
  Color,
  Vector,
  Complex,
  Tensor
};

/** value = slope * stored + intercept */
struct Scaling
{
  double slope = 1;
  double intercept = 0;

  double Apply(double stored) const { return slope * stored + intercept; }
  double Invert(double value) const { return (value - intercept) / slope; }
  bool operator==(const Scaling&) const = default;
};

/** The pixels of a file or a buffer. Components are interleaved. */
struct PixelFormat
{
  ComponentType type = ComponentType::Float32;
  PixelKind kind = PixelKind::Scalar;
  unsigned components = 1;
};

using Index4 = std::array<std::int64_t, 4>;
using Vector4 = std::array<double, 4>;

/** A grid in ITK's coordinates: millimetres towards the patient's left, back and head, then seconds. */
struct Geometry
{
  Index4 size{1, 1, 1, 1};
  Vector4 spacing{1, 1, 1, 1};
  Vector4 origin{};
  /** The unit vector of each axis. They need not be orthogonal. */
  std::array<Vector4, 4> axes{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};

  std::int64_t GetPixelsPerSlice() const { return size[0] * size[1]; }
  /** Slices are counted through all volumes: slice z of volume t has the number `z + t * size[2]`. */
  std::int64_t GetNumberOfSlices() const { return size[2] * size[3]; }
  std::int64_t GetNumberOfPixels() const { return GetPixelsPerSlice() * GetNumberOfSlices(); }

  /** The position of a voxel's centre. */
  Vector4 GetPosition(const Index4& index) const;

  /** Of the three axes of space: 1 or -1 if they are orthogonal, and 0 if they span no volume. */
  double GetDeterminant() const;

  /** What an image of `dimension` axes can hold of this grid. */
  Geometry Project(unsigned dimension) const;

  /** The frames of a film as the slices of one volume. Any other grid stays as it is. */
  Geometry FoldFrames() const;
  /** Equal up to the rounding of arithmetic in double precision. */
  bool Matches(const Geometry& other) const;
};

/** What a writer needs to know of the files that an image came from. Formats derive from it to add their headers. */
struct Provenance
{
  virtual ~Provenance() = default;

  std::vector<std::filesystem::path> files;
  unsigned dimension = 2;
  Geometry geometry;
  PixelFormat pixel;
  /** The stored type is the scale of the values, as in a photograph, so picture formats keep it. */
  bool isPicture = false;
  /** An ICC profile, which PNG and TIFF carry on. */
  std::string colorProfile;
  /** Of the stored values, where all have the same. */
  Scaling scaling;
  /** An image type of three axes may take the frames as slices. */
  bool mayFoldFrames = false;
  /** What is wrong with the geometry in any other format than the source's; a warning for such an output. */
  std::string caveat;
};

/** What a map holds in place of the signal of its source. */
struct Quantity
{
  std::string name; ///< up to 16 capitals, digits and underscores, for DICOM's image type
  std::string units = {};
  std::array<double, 2> window{}; ///< the values to show as black and white; equal for its whole range
  std::string modality = {};      ///< where the kind of map tells it
  int order = 0;                  ///< among the maps of one run, each of which is a series with a number of its own
};

/** Three perpendicular unit vectors in ITK's physical coordinates. */
using TensorFrame = std::array<std::array<double, 3>, 3>;

/** Everything about an image but its values. */
struct ImageHeader
{
  Geometry geometry;
  PixelFormat pixel;
  std::optional<std::array<double, 2>> paddingRange;
  std::string derivation;
  std::string derivationLabel;
  std::optional<Acquisition> acquisition;
  /** The side-cars that it was read from. */
  std::vector<std::filesystem::path> sidecarFiles;
  /** Null for an image that no reader of this module produced. */
  std::shared_ptr<const Provenance> provenance;
  std::optional<Quantity> quantity;
  /** The axes that the entries of tensors refer to, unless those are ITK's physical axes. */
  std::optional<TensorFrame> tensorFrame;
  /** See metadata::ChannelNames. */
  std::vector<std::string> channelNames;
  /** For a sink whose format has a slope: the values that it is given are stored ones, under this scaling. */
  Scaling scaling;
  /** See GetOptics. */
  std::vector<Optics> optics;

  std::size_t GetValuesPerSlice() const
  {
    return static_cast<std::size_t>(geometry.GetPixelsPerSlice()) * pixel.components;
  }
  std::size_t GetNumberOfValues() const
  {
    return GetValuesPerSlice() * static_cast<std::size_t>(geometry.GetNumberOfSlices());
  }

  /** The axes that a file needs: those of the source, and any further ones that carry voxels or geometry. A map
   * of one volume has no fourth. */
  unsigned GetFileDimension() const;

  std::vector<std::filesystem::path> GetSourceFiles() const;
};

/** For a source that has no header of its own to hand on. */
std::shared_ptr<Provenance> MakeProvenance(std::vector<std::filesystem::path> files, const ImageHeader& header);

} // namespace hotv::detail

#endif
