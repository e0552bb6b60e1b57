#include "hotvTiltSeriesReader.h"

#include "common/hotvHDF5.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>

#include <cstring>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::FloatNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

class TiltSeries : public InTemporaryFolder
{
protected:
  static Image::Pointer Read(const TiltSeriesFiles& files)
  {
    const auto reader = TiltSeriesReader<Image>::New();
    reader->SetFiles(files);
    reader->Update();
    return reader->GetOutput();
  }

  static std::vector<double> GetAngles(const Image* image)
  {
    std::vector<double> angles;
    itk::ExposeMetaData(image->GetMetaDataDictionary(), metadata::ProjectionAngles, angles);
    return angles;
  }

  static void Add(hid_t file, const std::string& name, const std::vector<hsize_t>& shape,
                  const std::vector<float>& values)
  {
    const detail::Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
    const detail::Handle set(
        H5Dcreate2(file, ("/exchange/" + name).c_str(), H5T_STD_I16BE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    H5Dwrite(set, H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
  }
};

TEST_F(TiltSeries, MRCKeepsValuesAndSpacing)
{
  const auto image = MakeImage({3, 2, 2});
  image->SetSpacing(std::array{2e-7, 2e-7, 5e-7, 1.0}.data());
  for (const char* name : {"a.mrc", "a.mrc.gz"})
  {
    WriteImage(image, name);
    EXPECT_TRUE(AreAlike(ReadImage(name), image)) << name;
  }
  std::array<float, 3> statistics{};
  std::memcpy(statistics.data(), &ReadFile("a.mrc")[76], sizeof(statistics));
  EXPECT_THAT(statistics, ElementsAre(0, 11, 5.5));
  EXPECT_THAT(GetWriteError(MakeImage({2, 2}, {}, 2), "b.mrc"), HasSubstr("plain numbers"));
}

TEST_F(TiltSeries, MRCMayBeBigEndianWithAnExtendedHeader)
{
  std::string file(1024 + 4, '\0');
  for (const auto& [word, value] : {std::pair(0, 2), {1, 1}, {2, 1}, {3, 1}, {16, 1}, {17, 2}, {18, 3}, {23, 4}})
    file[4 * word + 3] = static_cast<char>(value);
  WriteFile("a.mrc", file + "\x01\x02\xFF\xFE");
  EXPECT_THAT(GetValues(ReadImage("a.mrc")), ElementsAre(258, -2));
  WriteFile("a.mrc", file + "\x01\x02\xFF");
  EXPECT_THAT(GetReadError("a.mrc"), HasSubstr("a.mrc"));
  file[15] = 4;
  WriteFile("a.mrc", file + std::string(16, 'x'));
  EXPECT_THAT(GetReadError("a.mrc"), HasSubstr("mode 4"));
}

TEST_F(TiltSeries, ProjectionsBecomeSinograms)
{
  WriteImage(MakeImage({2, 2, 3}), "a.mrc");
  WriteFile("a.rawtlt", "-60\r\n0\r\n60\r\n");
  EXPECT_THAT(GetValues(Read({{"a.mrc"}})), ElementsAre(0, 1, 4, 5, 8, 9, 2, 3, 6, 7, 10, 11));
  const Image::Pointer two = Read({{"a.mrc", "a.mrc"}, {}, {}, {}, false, 2});
  EXPECT_THAT(GetValues(two), ElementsAre(0, 0, 1, 1, 8, 8, 9, 9, 2, 2, 3, 3, 10, 10, 11, 11));
  EXPECT_THAT(GetAngles(two), ElementsAre(-60, 60));
  WriteFile("pair.txt", "0, 90");
  EXPECT_EQ(GetValues(Read({{"a.mrc"}, "pair.txt", {}, {}, true})), GetValues(MakeImage({2, 2, 3})));
  WriteFile("a.tlt", "-1 0 1");
  EXPECT_THAT(GetError([] { Read({{"a.mrc"}}); }), HasSubstr("radians"));
}

TEST_F(TiltSeries, DataExchangeGivesAbsorption)
{
  {
    const detail::Handle file(H5Fcreate("a.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
    const detail::Handle group(H5Gcreate2(file, "exchange", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    Add(file, "data", {2, 1, 3}, {110, 60, 7, 35, 5, 7});
    Add(file, "data_white", {2, 1, 3}, {100, 110, 7, 120, 110, 7});
    Add(file, "data_dark", {1, 3}, {10, 10, 7});
    Add(file, "theta", {2}, {0, 90});
  }
  const Image::Pointer image = Read({{"a.h5"}});
  const float half = std::log(2.0F);
  const float opaque = std::log(1e6F);
  EXPECT_THAT(GetValues(image), Pointwise(FloatNear(1e-5F), std::vector{0.0F, half, half, 2 * half, opaque, opaque}));
  EXPECT_THAT(GetAngles(image), ElementsAre(0, 90));
  WriteFile("b.h5", ReadFile("a.h5").substr(0, 900));
  EXPECT_THAT(GetError([] { Read({{"b.h5"}}); }), HasSubstr("b.h5: is damaged"));
}

} // namespace
} // namespace hotv::test
