// Tilt series as microscopes write them: angles in headers, a vacuum that is not zero, and views that jump.

#include "hotvTiltSeriesReader.h"

#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>

#include <cmath>
#include <cstring>
#include <numbers>

namespace hotv::test
{
namespace
{

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class MicroscopeViews : public InTemporaryFolder
{
protected:
  static constexpr int Side = 64;
  static constexpr int Views = 31;

  struct Series
  {
    std::vector<float> values;
    TiltSeriesCorrections done;
    std::vector<double> angles = {};
    double center = -1;
  };

  static Series Read(const TiltSeriesFiles& files)
  {
    const auto reader = TiltSeriesReader<Image>::New();
    reader->SetFiles(files);
    reader->Update();
    Series series{GetValues(reader->GetOutput()), reader->GetCorrections()};
    itk::ExposeMetaData(reader->GetOutput()->GetMetaDataDictionary(), metadata::ProjectionAngles, series.angles);
    itk::ExposeMetaData(reader->GetOutput()->GetMetaDataDictionary(), metadata::CenterOfRotation, series.center);
    return series;
  }

  template <typename T>
  static void Put(std::string& bytes, std::size_t offset, T value)
  {
    std::memcpy(&bytes[offset], &value, sizeof(value));
  }

  /** Three sections of 2 x 2 signed values, the least of which is -30000. */
  static void WriteMRC(const std::string& type, std::int16_t first, std::int16_t second, const std::string& extension)
  {
    std::string file(1024, '\0');
    for (const auto& [word, value] :
         {std::pair(0, 2), {1, 2}, {2, 3}, {3, 1}, {23, static_cast<int>(extension.size())}})
      Put(file, std::size_t{4} * word, value);
    file.replace(104, type.size(), type);
    Put(file, 76, -30000.0F);
    Put(file, 128, first);
    Put(file, 130, second);
    std::string values(24, '\0');
    Put<std::int16_t>(values, 0, -30000);
    WriteFile("a.mrc", file + extension + values);
  }

  static double GetJump(int view, int axis) { return 4 * std::sin((axis == 0 ? 2.4 : 1.7) * view); }

  /** Three blobs about the middle of the views, as `value(ray sum)`. */
  template <typename Value>
  static void WriteViews(const std::string& name, double jumps, bool isAlongX, Value value)
  {
    std::vector<float> values;
    std::string angles;
    for (int view = 0; view < Views; ++view)
    {
      angles += std::to_string(5 * view - 75) + '\n';
      const double angle = (5 * view - 75) * std::numbers::pi / 180;
      for (int row = 0; row < Side; ++row)
        for (int column = 0; column < Side; ++column)
        {
          const double across = (isAlongX ? row : column) - 31.5 - jumps * GetJump(view, 0);
          const double along = (isAlongX ? column : row) - 31.5 - jumps * GetJump(view, 1);
          double sum = 0;
          for (const auto& [x, y, z] : {std::array{8.0, 2.0, -12.0}, {-6.0, 7.0, 1.0}, {1.0, -9.0, 10.0}})
            sum +=
                100 *
                std::exp(-(std::pow(across - x * std::cos(angle) - y * std::sin(angle), 2) + std::pow(along - z, 2)) /
                         18);
          values.push_back(static_cast<float>(value(sum)));
        }
    }
    WriteImage(MakeImage({Side, Side, Views}, values), name + ".mrc", true);
    WriteFile(name + ".tlt", angles);
  }

  /** Relative to the aligned ray sums. */
  static double GetDeviation(const Series& series, double scale = 1)
  {
    WriteViews("clean", 0, false, std::identity());
    const Series clean = Read({{"clean.mrc"}});
    EXPECT_THAT(clean.done.shiftsAcross, IsEmpty());
    EXPECT_THAT(clean.done.shiftsAlong, IsEmpty());
    EXPECT_EQ(clean.center, -1);
    double error = 0;
    double size = 0;
    for (std::size_t i = 0; i < clean.values.size(); ++i)
    {
      error += std::pow(scale * series.values[i] - clean.values[i], 2);
      size += std::pow(clean.values[i], 2);
    }
    return std::sqrt(error / size);
  }
};

TEST_F(MicroscopeViews, AnglesComeFromFEIAndSerialEM)
{
  const auto fill = [](std::size_t bytes, std::size_t stride, std::size_t offset, auto step)
  {
    std::string extension(bytes, '\0');
    for (const int n : {0, 1, 2})
      Put(extension, n * stride + offset, static_cast<decltype(step)>(step * static_cast<decltype(step)>(n - 1)));
    return extension;
  };
  WriteMRC("", 0, 32, fill(std::size_t{128} * 1024, 128, 0, 40.5F));
  const Series older = Read({{"a.mrc"}});
  EXPECT_THAT(older.angles, ElementsAre(-40.5, 0, 40.5));
  EXPECT_EQ(older.values[0], 2768);
  std::string newer = fill(std::size_t{3} * 768, 768, 100, 30.25);
  Put(newer, 0, 768);
  WriteMRC("FEI1", 0, 0, newer);
  EXPECT_THAT(Read({{"a.mrc"}}).angles, ElementsAre(-30.25, 0, 30.25));
  for (const char* type : {"SERI", ""})
  {
    WriteMRC(type, 8, 0b1101, fill(24, 8, 0, std::int16_t{2050}));
    EXPECT_THAT(Read({{"a.mrc"}}).angles, ElementsAre(-20.5, 0, 20.5));
  }
  WriteFile("a.tlt", "-10 0 10");
  EXPECT_THAT(Read({{"a.mrc"}}).angles, ElementsAre(-10, 0, 10));
}

TEST_F(MicroscopeViews, AnglesComeFromAnMdocFile)
{
  WriteMRC("FEI1", 0, 0, std::string(100, '\xFF'));
  EXPECT_THAT(GetError([] { Read({{"a.mrc"}}); }), HasSubstr("has no angles"));
  const std::string two = "\xEF\xBB\xBFPixelSpacing = 2\r\n[T = SerialEM]\r\n\r\n[ZValue = 0]\r\nTiltAngle = 0.5\r\n"
                          "[ZValue = 2]\nTiltAngle=-3e1\n";
  WriteFile("a.mrc.mdoc", two + "[ZValue = 1]\nTiltAngle = 30");
  EXPECT_THAT(Read({{"a.mrc"}}).angles, ElementsAre(0.5, 30, -30));
  for (const auto& [rest, words] : {std::pair("", "no TiltAngle for section 1"),
                                    {"[ZValue = 1]\nTiltAngle = 3,5", "not a number"},
                                    {"[ZValue = 3]", "not among the 3"}})
  {
    WriteFile("a.mrc.mdoc", two + rest);
    EXPECT_THAT(GetError([] { Read({{"a.mrc"}}); }), HasSubstr(words));
  }
}

TEST_F(MicroscopeViews, TheAxisTheVacuumAndTheShiftsAreFound)
{
  for (const bool isAlongX : {false, true})
  {
    WriteViews("a", 1, isAlongX, [](double sum) { return sum - 900; });
    const Series series = Read({{"a.mrc", "a.mrc"}});
    EXPECT_EQ(series.done.isAxisAlongX, isAlongX);
    EXPECT_THAT(series.done.vacuumLevels, ElementsAre(DoubleNear(-900, 0.01), DoubleNear(-900, 0.01)));
    EXPECT_EQ(series.center, 31.5);
    ASSERT_EQ(series.done.shiftsAcross.size(), Views);
    ASSERT_EQ(series.done.shiftsAlong.size(), Views);
    for (int view = 0; view < Views; ++view)
    {
      EXPECT_NEAR(series.done.shiftsAcross[view], GetJump(view, 0), 0.3);
      EXPECT_NEAR(series.done.shiftsAlong[view] - series.done.shiftsAlong[0], GetJump(view, 1), 0.2);
    }
    EXPECT_LT(GetDeviation(Read({{"a.mrc"}})), 0.1);
    EXPECT_GT(GetDeviation(Read({.channels = {"a.mrc"}, .aligns = false})), 0.5);
  }
}

TEST_F(MicroscopeViews, WhatIsGivenIsNotSearched)
{
  WriteViews("a", 0, true, [](double sum) { return sum + 50; });
  EXPECT_LT(GetDeviation(Read({.channels = {"a.mrc"}, .axis = TiltAxis::X})), 1e-3);
  EXPECT_GT(GetDeviation(Read({.channels = {"a.mrc"}, .axis = TiltAxis::Y, .aligns = false})), 0.5);
  EXPECT_EQ(Read({.channels = {"a.mrc"}, .vacuum = 0}).values[0], 50);
  EXPECT_EQ(Read({.channels = {"a.mrc"}, .vacuum = 20}).values[0], 30);
}

TEST_F(MicroscopeViews, ABrightVacuumIsTheFlatField)
{
  WriteViews("a", 0, false, [](double sum) { return 5000 * std::exp(-sum / 200); });
  const Series series = Read({{"a.mrc"}});
  EXPECT_TRUE(series.done.isBrightField);
  EXPECT_LT(GetDeviation(series, 200), 1e-3);
}

TEST_F(MicroscopeViews, ASlabHasNoVacuum)
{
  int count = 0;
  WriteViews("a", 0, false,
             [&](double sum)
             {
               const int view = count++ / (Side * Side);
               return sum + 40 / std::cos((5 * view - 75) * std::numbers::pi / 180);
             });
  const Series series = Read({{"a.mrc"}});
  EXPECT_THAT(series.done.vacuumLevels, ElementsAre(0));
  EXPECT_FALSE(series.done.isAxisAlongX);
}

} // namespace
} // namespace hotv::test
