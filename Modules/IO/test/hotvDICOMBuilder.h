#ifndef hotvDICOMBuilder_h
#define hotvDICOMBuilder_h

#include <gmock/gmock.h>

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace hotv::test
{

/** Attributes by their names in the standard, or as "gggg,eeee" with an optional representation, "0019,100c:IS".
 * "Sequence[0].Name" reaches into a sequence. */
using Attributes = std::map<std::string, std::string>;

/** The value that removes an attribute. */
inline const std::string Absent = "<absent>";

enum class Syntax
{
  Explicit,
  Implicit,
  BigEndian,
  Deflated,
  RLE,
  JPEGLossless,
  JPEGLS,
  NoPreamble,
  JPEG2000
};

/** Writes slice `number` of a valid axial CT series of 3 x 2 signed pixels, 2 mm apart, with `changes` applied. The
 * default pixels count up from ten times the number. */
void WriteSlice(const std::string& path, int number, const Attributes& changes = {}, std::vector<int> pixels = {},
                Syntax syntax = Syntax::Explicit);

/** The value of a Siemens CSA header, of version 1 or 2. */
std::string MakeCSAHeader(const std::map<std::string, std::vector<std::string>>& entries, int version = 2);

/** Slices 0 to `count` - 1, as 0.dcm and so on. */
void WriteSeries(const std::string& folder, int count, const Attributes& changes = {});

/** The value of an attribute in a file, or Absent. "Sequence[0].Name" reaches into a sequence. */
std::string GetAttribute(const std::string& path, const std::string& name);

/** A position for WriteSlice. */
inline std::string At(double z)
{
  return "10\\20\\" + std::to_string(z);
}

/** The first, and those of the second that it lacks. */
inline Attributes operator+(Attributes first, const Attributes& second)
{
  first.insert(second.begin(), second.end());
  return first;
}

inline const Attributes MRImage{{"SOPClassUID", "1.2.840.10008.5.1.4.1.1.4"}, {"Modality", "MR"}};

/** Two slices of each volume, with the first values 100 * volume and 100 * volume + 1. The numbers of the upper slices
 * run backwards if they are `shuffled`. */
void WriteStacks(const std::string& folder, const Attributes& common, const std::vector<Attributes>& volumes,
                 bool shuffled = false);

/** Matches a position. */
inline auto IsAt(double x, double y, double z)
{
  return ::testing::Pointwise(::testing::DoubleNear(1e-6), std::array{x, y, z});
}

} // namespace hotv::test

#endif
