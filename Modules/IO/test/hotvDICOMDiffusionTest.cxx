#include "hotvAcquisition.h"
#include "hotvDICOMBuilder.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using DICOMDiffusion = InTemporaryFolder;

const std::string Sagittal = "0\\1\\0\\0\\0\\-1";
const std::string Coronal = "1\\0\\0\\0\\0\\-1";

/** One slice for each volume. */
void WriteVolumes(const Attributes& common, const std::vector<Attributes>& volumes, Syntax syntax = Syntax::Explicit)
{
  std::filesystem::remove_all("in");
  for (int volume = 0; volume < std::ssize(volumes); ++volume)
  {
    Attributes attributes = volumes[volume];
    attributes.insert(common.begin(), common.end());
    attributes.insert({{"Modality", "MR"},
                       {"PatientPosition", "HFS"},
                       {"ImagePositionPatient", "0\\0\\0"},
                       {"ImageOrientationPatient", Sagittal}});
    WriteSlice("in/" + std::to_string(volume), volume, attributes, {}, syntax);
  }
}

Acquisition Read(const std::string& name)
{
  return GetAcquisition(ReadImage(name)->GetMetaDataDictionary()).value();
}

struct Convention
{
  const char* name;
  Attributes common;
  Attributes weighted;
  /** In sevenths, in the patient. */
  std::array<double, 3> expected;
};

TEST_F(DICOMDiffusion, EveryMakersGradientsComeInThePatientsFrame)
{
  const Attributes ge{{"0043,1039:IS", "1000001000\\8\\0\\0"},
                      {"0019,10bb:DS", "0.285714"},
                      {"0019,10bc:DS", "0.428571"},
                      {"0019,10bd:DS", "0.857143"}};
  const auto makeGE = [](const char* phase, const std::string& orientation)
  {
    return Attributes{{"Manufacturer", "GE MEDICAL SYSTEMS"},
                      {"0019,0010", "GEMS_ACQU_01"},
                      {"0043,0010", "GEMS_PARM_01"},
                      {"InPlanePhaseEncodingDirection", phase},
                      {"ImageOrientationPatient", orientation}};
  };
  const std::string g = "0.285714\\0.428571\\0.857143";
  const Convention conventions[] = {
      {"standard", {}, {{"DiffusionBValue", "1000"}, {"DiffusionGradientOrientation", g}}, {2, 3, 6}},
      {"standard matrix",
       {},
       {{"MRDiffusionSequence[0].DiffusionBValue", "1000"},
        {"MRDiffusionSequence[0].DiffusionBMatrixSequence[0].DiffusionBValueXX", "4"},
        {"MRDiffusionSequence[0].DiffusionBMatrixSequence[0].DiffusionBValueXY", "-6"},
        {"MRDiffusionSequence[0].DiffusionBMatrixSequence[0].DiffusionBValueXZ", "12"},
        {"MRDiffusionSequence[0].DiffusionBMatrixSequence[0].DiffusionBValueYY", "9"},
        {"MRDiffusionSequence[0].DiffusionBMatrixSequence[0].DiffusionBValueYZ", "-18"},
        {"MRDiffusionSequence[0].DiffusionBMatrixSequence[0].DiffusionBValueZZ", "36"}},
       {2, -3, 6}},
      {"Siemens CSA",
       {{"Manufacturer", "SIEMENS"}, {"0029,0010", "SIEMENS CSA NON-IMAGE"}, {"0029,0011", "SIEMENS CSA HEADER"}},
       {{"0029,1110:OB",
         MakeCSAHeader({{"B_value", {"1000"}}, {"DiffusionGradientDirection", {"0.285714", "0.428571", "0.857143"}}})}},
       {2, 3, 6}},
      {"Siemens", {{"Manufacturer", "Siemens"}}, {{"0019,100c:IS", "1000"}, {"0019,100e:FD", g}}, {2, 3, 6}},
      {"Philips",
       {{"Manufacturer", "Philips"},
        {"2001,0010", "Philips Imaging DD 001"},
        {"2005,0010", "Philips MR Imaging DD 001"}},
       {{"2001,1003:FL", "1000"},
        {"2005,10b0:FL", "0.285714"},
        {"2005,10b1:FL", "0.428571"},
        {"2005,10b2:FL", "0.857143"}},
       {2, 3, 6}},
      {"GE, columns", makeGE("COL", Sagittal), ge, {6, 2, -3}},
      {"GE, rows", makeGE("ROW", Sagittal), ge, {6, 3, 2}},
      {"GE, coronal columns", makeGE("COL", Coronal), ge, {2, -6, 3}},
      {"GE, coronal rows", makeGE("ROW", Coronal), ge, {3, -6, -2}},
      {"Canon",
       {{"Manufacturer", "CANON_MEC"}, {"InPlanePhaseEncodingDirection", "COL"}},
       {{"DiffusionBValue", "1000"}, {"ImageComments", "b=1000(0.286,0.429,0.857)"}},
       {6, 3, -2}},
      {"UIH",
       {{"Manufacturer", "UIH"}, {"0065,0010", "Image Private Header"}, {"0065,1009:FD", "1.25"}},
       {{"0065,1009:FD", "1000"}, {"0065,1037:FD", g}},
       {-6, 2, -3}}};

  for (const Convention& convention : conventions)
    for (const Syntax syntax : {Syntax::Explicit, Syntax::Implicit})
    {
      SCOPED_TRACE(convention.name);
      WriteVolumes(convention.common, {{}, convention.weighted}, syntax);

      WriteImage(ReadImage("in"), "out/", true);
      for (const char* name : {"in", "out"})
      {
        const Acquisition acquisition = Read(name);
        ASSERT_THAT(acquisition.bValues, ElementsAre(::testing::Le(1.25), 1000)) << name;
        const auto [x, y, z] = acquisition.gradients[1];
        const auto [u, v, w] = convention.expected;
        EXPECT_NEAR(std::abs(x * u + y * v + z * w), 7, 1e-4) << name;
        EXPECT_THAT(acquisition.gradients[0], ElementsAre(0, 0, 0));
      }
    }
}

TEST_F(DICOMDiffusion, GEsShorterVectorsStandForInnerShells)
{
  WriteVolumes({{"Manufacturer", "GE"}, {"0043,1039:IS", "2000"}, {"0019,10bb:DS", "0"}, {"0019,10bc:DS", "0"}},
               {{{"0019,10bd:DS", "0.707107"}}, {{"0019,10bd:DS", "1"}, {"PatientPosition", "FFS"}}});
  EXPECT_THAT(Read("in").bValues, ElementsAre(1000, 2000));
  EXPECT_THAT(GetReadWarnings("in"), HasSubstr("check their signs"));
}

TEST_F(DICOMDiffusion, AGEVolumeWithoutADirectionIsUnweighted)
{
  const Attributes ge{{"Manufacturer", "GE"}, {"0043,1039:IS", "900"}, {"0019,10bb:DS", "0"}, {"0019,10bc:DS", "0"}};
  WriteVolumes(ge, {{{"0019,10bd:DS", "1"}}, {{"0019,10bd:DS", "0"}}, {{"0019,10bd:DS", "-1"}}});
  WriteImage(ReadImage("in"), "out/");
  for (const char* name : {"in", "out"})
    EXPECT_THAT(Read(name).bValues, ElementsAre(900, 0, 900)) << name;
}

TEST_F(DICOMDiffusion, AnObliqueUIHGridHasNoPositionAndStillTurnsItsGradient)
{
  WriteVolumes({{"Manufacturer", "UIH"},
                {"ImageType", "ORIGINAL\\PRIMARY\\M\\VFRAME"},
                {"ImagePositionPatient", Absent},
                {"ImageOrientationPatient", R"(0.8\0.6\0\-0.6\0.8\0)"},
                {"0065,0010", "Image Private Header"},
                {"0065,1051[0].ImagePositionPatient", R"(0\0\0)"},
                {"0065,1009:FD", "1000"}},
               {{{"0065,1037:FD", R"(1\0\0)"}}});
  EXPECT_THAT(Read("in").gradients[0], IsAt(0.8, 0.6, 0));
}

TEST_F(DICOMDiffusion, AnotherTableTakesThePlaceOfThePrivateOne)
{
  WriteVolumes({{"Manufacturer", "UIH"}, {"0065,0010", "Image Private Header"}},
               {{{"0065,1009:FD", "1000"}, {"0065,1037:FD", R"(1\0\0)"}}});
  const auto image = ReadImage("in");
  Acquisition turned = Read("in");
  turned.gradients[0] = {0.6, 0, 0.8};
  SetAcquisition(image->GetMetaDataDictionary(), turned);
  EXPECT_THAT(GetWriteWarnings(image, "out/"), HasSubstr("private attributes are left out"));
  EXPECT_THAT(Read("out").gradients[0], IsAt(0.6, 0, 0.8));
}

TEST_F(DICOMDiffusion, DerivedVolumesAreDroppedBesideDirectionsAndKeptAlone)
{
  const Attributes unweighted{{"DiffusionBValue", "1.25"}};
  const Attributes trace{{"DiffusionBValue", "1000"}, {"DiffusionGradientOrientation", "0\\0\\0"}};
  const Attributes weighted{{"DiffusionBValue", "1000"}, {"DiffusionGradientOrientation", "0\\1\\0"}};
  Attributes isotropic = weighted;
  isotropic["DiffusionDirectionality"] = "ISOTROPIC";
  WriteVolumes({}, {unweighted, trace, weighted, isotropic, {{"ImageType", "DERIVED\\PRIMARY\\ADC"}}});
  EXPECT_THAT(Read("in").bValues, ElementsAre(1.25, 1000));
  EXPECT_EQ(GetValues(ReadImage("in"))[6], 20);
  EXPECT_THAT(GetReadWarnings("in"), HasSubstr("3 slices of derived diffusion maps"));

  WriteVolumes({}, {unweighted, trace});
  EXPECT_THAT(Read("in").bValues, ElementsAre(1.25, 1000));
}

TEST_F(DICOMDiffusion, PhilipsVolumesGoByTheirOwnNumbers)
{
  const auto volume = [](const char* b, const char* shell, const char* direction) {
    return Attributes{{"DiffusionBValue", b}, {"2005,1412:IS", shell}, {"2005,1413:IS", direction}};
  };
  WriteVolumes({{"Manufacturer", "Philips"}, {"2005,0014", "Philips MR Imaging DD 005"}},
               {volume("1001", "2", "2"), volume("0", "1", "9"), volume("2000", "3", "1"), volume("1000", "2", "1")});
  EXPECT_THAT(Read("in").bValues, ElementsAre(0, 1000, 1001, 2000));
  WriteImage(ReadImage("in"), "out/");
  EXPECT_THAT(Read("out").bValues, ElementsAre(0, 1000, 1001, 2000));
}

} // namespace
} // namespace hotv::test
