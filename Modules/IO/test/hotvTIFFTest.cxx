#include "detail/hotvMessages.h"
#include "hotvImageReader.h"
#include "hotvMetaData.h"
#include "hotvOptics.h"
#include "hotvSeriesList.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <itkMetaDataObject.h>
#include <tiffio.h>

#include <numeric>

namespace hotv::test
{

namespace
{

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

using TIFFFiles = InTemporaryFolder;
using detail::Text;
using Fields = std::vector<std::pair<std::uint32_t, int>>;

/** Pages of 3 x 2 numbers, which count up through the file. */
template <typename T = std::uint16_t>
void WritePages(const char* name, int pages, const std::string& description, const Fields& fields = {}, int first = 0,
                const std::vector<std::uint16_t>& table = {})
{
  TIFF* file = TIFFOpen(name, "wb");
  for (int page = 0; page < pages; ++page)
  {
    Fields all{{TIFFTAG_IMAGEWIDTH, 3},
               {TIFFTAG_IMAGELENGTH, 2},
               {TIFFTAG_BITSPERSAMPLE, 8 * sizeof(T)},
               {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
               {TIFFTAG_SAMPLEFORMAT, std::is_floating_point_v<T> ? SAMPLEFORMAT_IEEEFP
                                      : std::is_signed_v<T>       ? SAMPLEFORMAT_INT
                                                                  : SAMPLEFORMAT_UINT}};
    all.insert(all.end(), fields.begin(), fields.end());
    for (const auto& [tag, value] : all)
      TIFFSetField(file, tag, value);
    TIFFSetField(file, TIFFTAG_XRESOLUTION, 10.0);
    TIFFSetField(file, TIFFTAG_YRESOLUTION, 5.0);
    TIFFSetField(file, TIFFTAG_IMAGEDESCRIPTION, description.c_str());
    if (!table.empty())
      TIFFSetField(file, TIFFTAG_COLORMAP, table.data(), &table[256], &table[512]);
    const bool isTiled = TIFFIsTiled(file) != 0;
    std::vector<T> values(isTiled ? 256 : 6);
    for (int i = 0; i < 6; ++i)
      values[isTiled ? i / 3 * 16 + i % 3 : i] = static_cast<T>(first + 6 * page + i);
    (isTiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(file, 0, values.data(), std::ssize(values) * sizeof(T));
    TIFFWriteDirectory(file);
  }
  TIFFClose(file);
}

std::string MakeImageXML(const std::string& pixels, const std::string& inside)
{
  return Text(R"(<Image ID="Image:0" Name="cell"><Pixels ID="Pixels:0" Type="uint16" SizeX="3" SizeY="2" )", pixels,
              '>', inside, "</Pixels></Image>");
}

std::string MakeOME(const std::string& images)
{
  return R"(<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">)" + images + "</OME>";
}

/** The page that each channel of each slice came from. */
std::vector<float> GetPages(const Image* image)
{
  std::vector<float> pages;
  const std::vector<float> values = GetValues(image);
  const std::size_t channels = image->GetNumberOfComponentsPerPixel();
  pages.reserve(values.size() / 6);
  for (std::size_t n = 0; n < values.size() / 6; ++n)
    pages.push_back(values[n / channels * 6 * channels + n % channels] / 6);
  return pages;
}

std::vector<std::string> GetChannelNames(const Image* image)
{
  std::vector<std::string> names;
  itk::ExposeMetaData(image->GetMetaDataDictionary(), metadata::ChannelNames, names);
  return names;
}

auto HasSpacing(const std::array<double, 4>& spacing)
{
  return ::testing::Pointwise(::testing::DoubleNear(1e-12), spacing);
}

TEST_F(TIFFFiles, AHyperstackKeepsItsAxesAndSizesInBothForms)
{
  WritePages(
      "in.tif", 12,
      "ImageJ=1.53\nimages=12\nchannels=2\nslices=3\nframes=2\nunit=\\u00B5m\nspacing=0.5\nfinterval=40\ntunit=ms\n");
  const auto image = ReadImage("in.tif");
  EXPECT_THAT(image->GetLargestPossibleRegion().GetSize(), ElementsAre(3, 2, 3, 2));
  EXPECT_THAT(GetPages(image), ElementsAre(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11));
  EXPECT_THAT(detail::GetGeometry(*image).spacing, HasSpacing({1e-4, 2e-4, 5e-4, 0.04}));
  for (const char* name : {"out.tif", "out.ome.tif"})
  {
    EXPECT_EQ(GetWriteWarnings(image, name, OutputType::Default, 5), "");
    EXPECT_TRUE(AreAlike(ReadImage(name), image)) << name;
    EXPECT_THAT(detail::GetGeometry(*ReadImage(name)).spacing, HasSpacing({1e-4, 2e-4, 5e-4, 0.04}));
    EXPECT_EQ(GetChannelNames(ReadImage(name)).size(), 2U);
  }
  EXPECT_THAT(ReadFile("out.tif"),
              AllOf(HasSubstr("unit=\\u00B5m\n"), HasSubstr("spacing=0.5\n"), HasSubstr("finterval=40\n")));

  // ImageJ reads the first directory, and then the planes one after the other.
  std::vector<std::uint16_t> planes(72);
  std::iota(planes.begin(), planes.end(), 0);
  EXPECT_THAT(ReadFile("out.tif"), HasSubstr(std::string(reinterpret_cast<const char*>(planes.data()), 144)));
}

TEST_F(TIFFFiles, AStackWithOneDirectoryIsReadToItsEnd)
{
  WriteImage(MakeImage({3, 2, 4}), "in.tif");
  std::string file = ReadFile("in.tif");
  const auto getNumber = [&](std::size_t at)
  { return static_cast<unsigned char>(file[at]) + std::size_t{256} * static_cast<unsigned char>(file[at + 1]); };
  file.replace(getNumber(4) + 2 + 12 * getNumber(getNumber(4)), 4, 4, '\0');
  WriteFile("one.tif", file);
  EXPECT_TRUE(AreAlike(ReadImage("one.tif"), MakeImage({3, 2, 4})));
  for (const std::string& whole : {file, ReadFile("in.tif")})
  {
    WriteFile("cut.tif", whole.substr(0, whole.size() - 5));
    EXPECT_THAT(GetReadError("cut.tif"), HasSubstr("cut.tif: is truncated"));
  }
}

TEST_F(TIFFFiles, OMEGivesTheOpticsOfEachChannel)
{
  std::string image = MakeImageXML(
      R"(DimensionOrder="XYCZT" SizeZ="1" SizeC="2" SizeT="1")",
      R"(<Channel EmissionWavelength="0.5" EmissionWavelengthUnit="um" ExcitationWavelength="488" PinholeSize="61" )"
      R"(AcquisitionMode="LaserScanningConfocalMicroscopy"/><Channel EmissionWavelength="610" PinholeSize="0.2"/>)");
  image.insert(image.find("<Pixels"), R"(<ObjectiveSettings ID="Objective:1"/>)");
  WritePages(
      "in.tif", 2,
      MakeOME(R"(<Instrument><Objective ID="Objective:0" LensNA="0.3"/>)"
              R"(<Objective ID="Objective:1" LensNA="1.2" Immersion="Water" NominalMagnification="60"/></Instrument>)" +
              image));
  const std::vector<Optics> optics = GetOptics(ReadImage("in.tif")->GetMetaDataDictionary());
  ASSERT_EQ(optics.size(), 2U);
  EXPECT_EQ(optics[0].kind, MicroscopeKind::Confocal);
  EXPECT_NEAR(optics[0].emissionWavelength.value_or(0), 500, 1e-6);
  EXPECT_NEAR(optics[0].excitationWavelength.value_or(0), 488, 1e-6);
  EXPECT_NEAR(optics[0].pinhole.value_or(0), 2, 1e-6);
  EXPECT_EQ(optics[1].numericalAperture, 1.2);
  EXPECT_EQ(optics[1].immersionIndex, 1.333);
  EXPECT_FALSE(optics[1].kind || optics[1].pinhole);
}

TEST_F(TIFFFiles, OMEHasItsOrderItsUnitsAndItsMicroscope)
{
  WritePages(
      "in.tif", 4,
      MakeOME(
          R"(<Instrument ID="Instrument:0"><Objective ID="Objective:0" LensNA="1.4"/></Instrument>)" +
          MakeImageXML(
              R"(DimensionOrder="XYZTC" SizeZ="2" SizeC="2" SizeT="1" PhysicalSizeX="80" PhysicalSizeXUnit="nm" PhysicalSizeY="0.08" PhysicalSizeZ="0.2")",
              R"(<Channel ID="Channel:0" Name="DAPI"/><Channel ID="Channel:1" Name="GFP"/><TiffData/>)")));
  const auto image = ReadImage("in.tif");
  EXPECT_THAT(GetPages(image), ElementsAre(0, 2, 1, 3));
  EXPECT_THAT(detail::GetGeometry(*image).spacing, HasSpacing({8e-5, 8e-5, 2e-4, 1}));
  EXPECT_THAT(GetChannelNames(image), ElementsAre("DAPI", "GFP"));

  const std::vector<std::string> names{"\"/><Image a='&amp;", "µ 緑 \x01\xFF"};
  itk::EncapsulateMetaData(image->GetMetaDataDictionary(), metadata::ChannelNames, names);
  WriteImage(image, "out.ome.tiff");
  EXPECT_TRUE(AreAlike(ReadImage("out.ome.tiff"), image));
  EXPECT_THAT(GetChannelNames(ReadImage("out.ome.tiff")), ElementsAre(names[0], "µ 緑  \uFFFD"));
  EXPECT_THAT(ReadFile("out.ome.tiff"), HasSubstr(R"(LensNA="1.4")"));
}

TEST_F(TIFFFiles, OMEMayHaveSeveralFilesOrSeveralImages)
{
  const std::string sizes = R"(DimensionOrder="XYCZT" SizeZ="1" SizeT="1" SizeC=)";
  const auto planes = [](int channel, const char* file)
  {
    return Text(R"(<TiffData IFD="0" FirstC=")", channel, R"("><UUID FileName=")", file, R"(">urn:uuid:)", channel,
                "</UUID></TiffData>");
  };
  WritePages("a.tif", 1, MakeOME(MakeImageXML(sizes + "'2'", planes(1, "a.tif") + planes(0, "b.tif"))));
  EXPECT_THAT(GetReadError("a.tif"), HasSubstr("b.tif, which is missing"));
  WritePages("b.tif", 1, MakeOME(R"(<BinaryOnly MetadataFile="a.tif"/>)"), {}, 6);
  EXPECT_THAT(GetPages(ReadImage("a.tif")), ElementsAre(1, 0));
  EXPECT_THAT(GetPages(ReadImage("b.tif")), ElementsAre(1, 0));
  EXPECT_THAT(GetWriteError(ReadImage("a.tif"), "b.tif", true), HasSubstr("is an input"));
  WritePages("a.tif", 1, MakeOME(MakeImageXML(sizes + "'2'", planes(1, "a.tif") + planes(0, "../b.tif"))));
  EXPECT_THAT(GetReadError("a.tif"), HasSubstr("another folder"));

  WritePages("two.tif", 2,
             MakeOME(MakeImageXML(sizes + "'1'", R"(<TiffData IFD="0"/>)") +
                     MakeImageXML(sizes + "'1'", R"(<TiffData IFD="1"/>)")));
  EXPECT_THAT(GetReadError("two.tif"), HasSubstr("holds 2 images; choose one with --series"));
  EXPECT_THAT(GetPages(ReadImage("two.tif", ListSeries("two.tif").at(1).selector)), ElementsAre(1));
}

TEST_F(TIFFFiles, DescriptionsBeyondTheLimitsAreRefused)
{
  std::string deep;
  for (const char* tag : {"<a>", "</a>"})
    for (int n = 0; n < 100000; ++n)
      deep += tag;
  const std::pair<std::string, const char*> cases[] = {
      {MakeOME(deep), "nest deeper"},
      {MakeOME(std::string(33 << 20, ' ')), "32 MiB"},
      {R"(<!DOCTYPE a [<!ENTITY b "c">]><OME>&b;</OME>)", "document type"},
      {"<OME><Image", "damaged OME"},
      {MakeOME(MakeImageXML(R"(DimensionOrder="XYCZT" SizeZ="2000000000" SizeT="2000000000" SizeC="1")", "")),
       "limits"},
      {MakeOME(MakeImageXML(R"(DimensionOrder="XYCZT" SizeZ="3" SizeT="1" SizeC="1")", "<TiffData/>")),
       "lacks 2 of the planes"},
      {"ImageJ=1\nimages=999999\nslices=999999\n", "truncated"},
      {"ImageJ=1\nimages=1\nchannels=2\nslices=9\n", "make 18"}};
  for (const auto& [description, cause] : cases)
  {
    WritePages("in.tif", 1, description);
    EXPECT_THAT(GetReadError("in.tif"), AllOf(HasSubstr("in.tif: "), HasSubstr(cause)));
  }
}

TEST_F(TIFFFiles, EveryLayoutGivesTheSameValues)
{
  const auto expect = [] { EXPECT_THAT(GetValues(ReadImage("in.tif")), ElementsAre(0, 1, 2, 3, 4, 5)); };
  for (const int compression : {COMPRESSION_NONE, COMPRESSION_LZW, COMPRESSION_ZSTD})
    for (Fields fields : {Fields(), Fields{{TIFFTAG_TILEWIDTH, 16}, {TIFFTAG_TILELENGTH, 16}}})
    {
      fields.emplace_back(TIFFTAG_COMPRESSION, compression);
      for (const auto write :
           {WritePages<std::int8_t>, WritePages<std::uint32_t>, WritePages<std::int32_t>, WritePages<double>})
      {
        write("in.tif", 1, "", fields, 0, {});
        expect();
      }
    }
  WritePages("in.tif", 1, "", {{TIFFTAG_ORIENTATION, ORIENTATION_RIGHTTOP}});
  EXPECT_THAT(GetValues(ReadImage("in.tif")), ElementsAre(3, 0, 4, 1, 5, 2));
  WritePages("in.tif", 1, "", {{TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP}}, 0x6400);
  EXPECT_THAT(GetValues(ReadImage("in.tif")), ElementsAre(1024, 1025, 1026, 1027, 1028, 1029));
  WritePages("in.tif", 1, "ImageJ=1\ncf=0\nc0=-32768\nc1=1\n", {}, 32768);
  expect();
  WritePages("in.tif", 1, "", {{TIFFTAG_COMPRESSION, COMPRESSION_LZW}});
  WriteFile("in.tif", ReadFile("in.tif").replace(8, 4, "junk"));
  EXPECT_THAT(GetReadError("in.tif"), HasSubstr("damaged at page 1"));
}

TEST_F(TIFFFiles, ARampLeavesGreyValuesAndAPaletteGivesColours)
{
  std::vector<std::uint16_t> table(768);
  std::ranges::generate(table.begin() + 256, table.begin() + 512, [entry = 0]() mutable { return 257 * entry++; });
  WritePages<std::uint8_t>("in.tif", 1, "", {{TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE}}, 0, table);
  EXPECT_THAT(GetValues(ReadImage("in.tif")), ElementsAre(0, 1, 2, 3, 4, 5));
  WriteImage(ReadImage("in.tif"), "out.tif");
  EXPECT_THAT(ReadFile("out.tif"), HasSubstr(std::string(reinterpret_cast<const char*>(table.data()), 1536)));
  table[3] = 65535;
  WritePages<std::uint8_t>("in.tif", 1, "", {{TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE}}, 0, table);
  EXPECT_EQ(GetValues(ReadImage("in.tif")).at(9), 255);
}

TEST_F(TIFFFiles, AnArrayFromPythonHasItsShape)
{
  WritePages("in.tif", 6, R"({"shape": [2, 3, 2, 3], "axes": "CZYX"})");
  EXPECT_THAT(GetPages(ReadImage("in.tif")), ElementsAre(0, 3, 1, 4, 2, 5));
  WritePages("in.tif", 6, R"({"shape": [2, 3, 2, 3]})");
  EXPECT_THAT(ReadImage("in.tif")->GetLargestPossibleRegion().GetSize(), ElementsAre(3, 2, 3, 2));
  EXPECT_THAT(GetReadWarnings("in.tif"), HasSubstr("does not say what its axes are"));
}

TEST_F(TIFFFiles, OnlyTheRequestedSlicesAreReadAndAFilmMayBeAVolume)
{
  WritePages("in.tif", 4, "ImageJ=1\nimages=4\nframes=4\n");
  const auto reader = ImageReader<itk::Image<float, 3>>::New();
  reader->SetFileName("in.tif");
  reader->UpdateOutputInformation();
  reader->GetOutput()->SetRequestedRegion({{{0, 0, 2}}, {{3, 2, 1}}});
  reader->Update();
  EXPECT_EQ(reader->GetOutput()->GetBufferedRegion().GetSize(2), 1U);
  EXPECT_EQ(reader->GetOutput()->GetPixel({0, 0, 2}), 12);
}

} // namespace

} // namespace hotv::test
