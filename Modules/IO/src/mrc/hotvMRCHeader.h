#ifndef hotvMRCHeader_h
#define hotvMRCHeader_h

#include "detail/hotvImageHeader.h"

#include <bit>
#include <string>

namespace hotv::detail
{

/** The header of MRC2014 (Cheng et al., 2015) and its forerunners, in this machine's byte order. */
struct MRCHeader
{
  /** It has 256 words. These are the first of each field. */
  enum Word
  {
    Size = 0,
    Mode = 3,
    Start = 4,
    Samples = 7,
    Cell = 10,
    CellAngles = 13,
    AxisOrder = 16,
    Statistics = 19,
    SpaceGroup = 22,
    ExtensionBytes = 23,
    ExtensionType = 26,
    Version = 27,
    ExtensionCounts = 32,
    IMODStamp = 38,
    IMODFlags = 39,
    Origin = 49,
    Magic = 52,
    Machine = 53,
    Deviation = 54,
    LabelCount = 55,
    Labels = 56
  };

  std::array<std::int32_t, 256> words{};
  /** The extended header, as in the file. */
  std::string extension;

  double GetReal(int word) const { return std::bit_cast<float>(words[word]); }
  void SetReal(int word, double value) { words[word] = std::bit_cast<std::int32_t>(static_cast<float>(value)); }

  /** The axis of space along which the columns, the rows or the sections run. */
  int GetSpaceAxis(int axis) const { return words[AxisOrder] == 0 ? axis : words[AxisOrder + axis] - 1; }
  /** Whether the cell states a voxel of one angstrom or of none, which is how programs say that they do not know. */
  bool HasNominalVoxel() const;

  /** The order of the axes must be valid. A nominal voxel has the spacing 1, unless the extended header tells. */
  Geometry GetGeometry() const;
  /** A spacing of 1 mm stands for this many angstroms. Returns whether the format could keep the orientation. */
  bool SetGeometry(const Geometry& geometry, double angstromsPerUnit);
  /** The same for this header's own geometry. */
  double GetAngstromsPerUnit() const;
  /** The degrees of each section, from the extended header of an FEI microscope or of SerialEM. Empty if it has none.
   */
  std::vector<double> FindTiltAngles() const;
  /** Older FEI microscopes give each section 32 numbers, and store 16 bits less 32768. */
  bool IsFromOlderFEI() const { return words[ExtensionCounts] == 32 << 16 && words[ExtensionBytes] == 128 * 1024; }

private:
  std::string_view GetExtensionType() const { return {reinterpret_cast<const char*>(&words[ExtensionType]), 4}; }
  /** In angstroms, from the extended header of an FEI microscope; 0 if there is none. */
  double FindMicroscopePixel() const;
  /** In angstroms, along an axis of space; 1 if there is none. */
  double GetStatedStep(int axis) const;
};

struct MRCProvenance : Provenance
{
  MRCHeader header;
};

} // namespace hotv::detail

#endif
