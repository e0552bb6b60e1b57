#include "hotvDICOMBuilder.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <bit>
#include <cstring>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using MRCFiles = InTemporaryFolder;
using Words = std::map<int, std::int32_t>;

std::int32_t Real(float value)
{
  return std::bit_cast<std::int32_t>(value);
}

/** Two sections of two whole numbers, with voxels of 2 angstroms. */
void WriteMRC(const char* name, Words words, const std::string& rest = std::string("\1\0\2\0\3\0\4\0", 8))
{
  words.insert({{0, 2},
                {1, 1},
                {2, 2},
                {3, 1},
                {7, 2},
                {8, 1},
                {9, 2},
                {10, Real(4)},
                {11, Real(2)},
                {12, Real(4)},
                {16, 1},
                {17, 2},
                {18, 3},
                {22, 1},
                {27, 20140},
                {55, 1}});
  std::string header(1024, '\0');
  for (const auto& [word, value] : words)
    std::memcpy(&header[std::size_t{4} * word], &value, 4);
  WriteFile(name, header + rest);
}

template <typename T>
T GetWord(const char* name, std::size_t word)
{
  T value{};
  std::memcpy(&value, &ReadFile(name)[4 * word], 4);
  return value;
}

TEST_F(MRCFiles, StartIndicesAndTheOrderOfAxesPlaceAMapAndStay)
{
  WriteMRC("in.map", {{4, -8}, {5, 1}, {6, 40}, {16, 3}, {17, 2}, {18, 1}});
  const auto image = ReadImage("in.map");
  std::array position = GetPosition(image, 1, 0, 0);
  std::ranges::transform(position, position.begin(), [](double millimeters) { return 1e7 * millimeters; });
  EXPECT_THAT(position, IsAt(80, 2, -14));
  EXPECT_EQ(GetWriteWarnings(image, "out.mrc"), "");
  EXPECT_EQ(GetWord<int>("out.mrc", 4), -8);
  EXPECT_EQ(GetWord<int>("out.mrc", 16), 3);
}

TEST_F(MRCFiles, AStackOfPicturesIsNoVolume)
{
  WriteMRC("in.mrcs", {{9, 1}, {12, Real(2)}, {22, 0}});
  EXPECT_THAT(ReadImage("in.mrcs")->GetLargestPossibleRegion().GetSize(), ElementsAre(2, 1, 1, 2));
  for (const auto& image : {MakeImage({2, 1, 1, 3}), MakeImage({2, 1, 2, 3})})
  {
    WriteImage(image, "out.mrc", true);
    EXPECT_TRUE(AreAlike(ReadImage("out.mrc"), image));
  }
}

TEST_F(MRCFiles, HalfPrecisionIsRead)
{
  WriteMRC("in.mrc", {{3, 12}}, std::string("\0\x3C\0\xC1\1\0\0\x7C", 8));
  EXPECT_THAT(GetValues(ReadImage("in.mrc")), ElementsAre(1, -2.5, 0x1p-24, INFINITY));
}

TEST_F(MRCFiles, AnAngstromStaysAnAngstrom)
{
  WriteMRC("in.mrc", {{10, Real(2)}, {11, Real(1)}});
  EXPECT_EQ(ReadImage("in.mrc")->GetSpacing()[0], 1e-7);
  WriteMRC("in.mrc", {{10, Real(2)}, {11, Real(1)}, {12, Real(2)}});
  const auto image = ReadImage("in.mrc");
  EXPECT_THAT(GetWriteWarnings(image, "out.nii"), HasSubstr("1 angstrom"));
  image->SetSpacing(std::array{0.5, 1.0, 1.0, 1.0}.data());
  WriteImage(image, "out.mrc");
  EXPECT_EQ(GetWord<float>("out.mrc", 10), 1);
}

TEST_F(MRCFiles, TheHeaderOfAMicroscopeGivesThePixelSizeAndStays)
{
  std::string extension(128 << 10, '\0');
  const float meters = 3e-9F;
  std::memcpy(&extension[44], &meters, 4);
  WriteMRC("in.mrc", {{10, Real(2)}, {11, Real(1)}, {12, Real(2)}, {23, 128 << 10}, {32, 32 << 16}},
           extension + std::string(8, '\1'));
  EXPECT_NEAR(ReadImage("in.mrc")->GetSpacing()[0], 3e-6, 1e-12);
  WriteImage(ReadImage("in.mrc"), "out.mrc");
  EXPECT_TRUE(ReadFile("out.mrc").substr(1024, extension.size()) == extension);
}

} // namespace

} // namespace hotv::test
