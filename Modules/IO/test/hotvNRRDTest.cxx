#include "detail/hotvMessages.h"
#include "hotvAcquisition.h"
#include "hotvDICOMBuilder.h"
#include "hotvImageReader.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

namespace hotv::test
{

namespace
{

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;

using NRRDFiles = InTemporaryFolder;

void WriteNRRD(const std::string& fields, const std::string& values)
{
  WriteFile("in.nrrd", "NRRD0005\ntype: short\nencoding: ascii\n" + fields + "\n\n" + values + '\n');
}

TEST_F(NRRDFiles, EverySpaceAndUnitGivesTheSamePlace)
{
  for (const std::string space : {"space: LPS\nspace directions: (0,2,0) (0,0,3) (4,0,0)\nspace origin: (1,2,3)",
                                  "space: RAS\nspace directions: (0,-2,0) (0,0,3) (-4,0,0)\nspace origin: (-1,-2,3)",
                                  "space: left-anterior-superior\nspace directions: (0,-2000,0) (0,0,3000) "
                                  "(4000,0,0)\nspace origin: (1000,-2000,3000)\n"
                                  R"(space units: "um" "microns" "µm")"})
  {
    WriteNRRD("dimension: 3\nsizes: 2 1 1\n" + space, "1 2");
    WriteImage(ReadImage("in.nrrd"), "out.nrrd", true);
    for (const char* name : {"in.nrrd", "out.nrrd"})
      EXPECT_THAT(GetPosition(ReadImage(name), 1, 1, 1), IsAt(5, 4, 6)) << space;
  }
}

TEST_F(NRRDFiles, DiffusionIsAFourthAxisWithItsTableInEveryForm)
{
  const std::string common = "dimension: 4\nspace: RAS\nDWMRI_b-value:=1000\n";
  const std::string first =
      "sizes: 2 2 1 1\nkinds: vector space space space\nspace directions: none (1,0,0) (0,1,0) (0,0,1)\n";
  const std::string last =
      "sizes: 2 1 1 2\nkinds: space space space list\nspace directions: (1,0,0) (0,1,0) (0,0,1) none\n";
  const std::pair<std::string, const char*> forms[] = {
      {first + "DWMRI_gradient_0000:=0 0 0.5\nDWMRI_gradient_0001:=0.6 0 0.8", "1 3 2 4"},
      {last +
           "measurement frame: (0,0,1) (1,0,0) (0,1,0)\nDWMRI_gradient_0000:=0.5 0 0\nDWMRI_gradient_0001:=0.8 0.6 0",
       "1 2 3 4"},
      {last + "DWMRI_B-matrix_0000:=0 0 0 0 0 0.25\nDWMRI_B-matrix_0001:=0.36 0 0.48 0 0 0.64", "1 2 3 4"}};
  for (const auto& [fields, values] : forms)
  {
    WriteNRRD(common + fields, values);
    WriteImage(ReadImage("in.nrrd"), "out.nii", true);
    for (const char* source : {"in.nrrd", "out.nii"})
    {
      WriteImage(ReadImage(source), "again.nrrd", true);
      WriteFile("alone.nrrd", ReadFile("again.nrrd"));
      const auto image = ReadImage("alone.nrrd");
      EXPECT_THAT(GetCorners(image), ElementsAre(1, 3));
      const Acquisition table = GetAcquisition(image->GetMetaDataDictionary()).value();
      EXPECT_THAT(table.bValues, Pointwise(DoubleNear(1e-6), {250, 1000}));
      EXPECT_THAT(table.gradients[1], IsAt(-0.6, 0, 0.8));
    }
  }
  const auto reader = ImageReader<itk::VectorImage<float, 3>>::New();
  reader->SetFileName("in.nrrd");
  reader->Update();
  EXPECT_EQ(reader->GetOutput()->GetPixel({1, 0, 0})[1], 4);
}

TEST_F(NRRDFiles, ASequenceKeepsItsTimes)
{
  WriteNRRD("dimension: 4\nspace: LPS\nsizes: 3 1 1 1\nkinds: list domain domain domain\nspace directions: none "
            "(1,0,0) (0,1,0) (0,0,1)\n"
            R"(units: "ms" "" "" "")"
            "\naxis 0 index type:=numeric\naxis 0 index values:=0 250 500",
            "1 2 3");
  WriteImage(ReadImage("in.nrrd"), "out.nrrd");
  EXPECT_THAT(ReadFile("out.nrrd"), HasSubstr("axis 0 index values:=0 250 500\n"));
  EXPECT_THAT(GetCorners(ReadImage("out.nrrd")), ElementsAre(1, 2, 3));
  EXPECT_EQ(ReadImage("out.nrrd")->GetSpacing()[3], 0.25);
}

TEST_F(NRRDFiles, OnlyFreeTextMayBeLong)
{
  const std::string word(3000, '1');
  const std::string shape = "dimension: 1\nsizes: 2\n";
  for (const char* start : {"space: ", "kinds: a:=", "#\rspace: ", "no field"})
  {
    WriteNRRD(detail::Text(shape, start, word), "1 2");
    EXPECT_THAT(GetReadError("in.nrrd"), HasSubstr("a field of more than 440 bytes")) << start;
  }
  WriteNRRD(shape + "#", "1 " + word);
  EXPECT_THAT(GetReadError("in.nrrd"), HasSubstr("a number of more than 440"));
  for (const char* start : {"# ", "content: ", "note:=a: "})
  {
    WriteNRRD(detail::Text(shape, start, word), "1 2");
    EXPECT_THAT(GetValues(ReadImage("in.nrrd")), ElementsAre(1, 2)) << start;
  }
}

TEST_F(NRRDFiles, VectorsKeepTheirDirectionInTheWorld)
{
  WriteNRRD("dimension: 4\nspace: RAS\nsizes: 3 1 1 1\nkinds: vector domain domain domain\nspace directions: none "
            "(1,0,0) (0,1,0) (0,0,1)",
            "1 2 3");
  for (const char* name : {"out.nrrd", "out.mha", "out.nii"})
  {
    WriteImage(ReadImage("in.nrrd"), name);
    EXPECT_THAT(GetValues(ReadImage(name)), ElementsAre(-1, -2, 3)) << name;
  }
  // As displacements, NIfTI's run to the right and the front.
  const std::string displacements = ReadFile("out.nii").replace(68, 2, "\xEE\x03");
  WriteFile("moves.nii", displacements);
  EXPECT_THAT(GetValues(ReadImage("moves.nii")), ElementsAre(1, 2, 3));
  WriteImage(ReadImage("moves.nii"), "again.nii");
  EXPECT_EQ(ReadFile("again.nii").substr(352), displacements.substr(352));
}

} // namespace

} // namespace hotv::test
