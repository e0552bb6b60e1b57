#include "hotvBaseline.h"
#include "hotvDICOMSeriesReader.h"
#include "hotvDecompressingImageReader.h"
#include "hotvDrawPreview.h"
#include "hotvImageIOFactory.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"
#include "hotvPhantomImageSource.h"
#include "hotvReport.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"

#include <gmock/gmock.h>
#include <itkImageFileReader.h>
#include <itkShiftScaleImageFilter.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace hotv::test
{

namespace
{

using Volume = itk::Image<float, 3>;
using Phantom = InTemporaryFolder;

class FileSnippets : public InTemporaryFolder
{
protected:
  static void MakeHead(const std::string& name, const std::string& sigma = "10")
  {
    ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "head", name, "--size", "32,32,16", "--sigma", sigma})));
  }

  /** A study of one series, whose description has "t1". */
  static void MakeStudy()
  {
    const auto head = MakeImage({32, 32, 16});
    Acquisition scan;
    scan.modality = "MR";
    SetAcquisition(head->GetMetaDataDictionary(), scan);
    itk::EncapsulateMetaData(head->GetMetaDataDictionary(), metadata::DerivationLabel, std::string("t1"));
    test::WriteImage(head, "study/");
  }

  static ImageReader<Volume>::Pointer Open(const std::string& name)
  {
    auto reader = ImageReader<Volume>::New();
    reader->SetFileName(name);
    return reader;
  }
};

#include "baseline.inc"

TEST_F(FileSnippets, TheReadmeDenoisesAsTheProgramDoes)
{
  std::filesystem::create_directories("build/demo");
  MakeHead("build/demo/noisy/");
  ASSERT_TRUE(Succeeds(RunProgram({(GetBuildFolder() / "bin/hotv-readme").string()})));
  ASSERT_TRUE(Succeeds(RunHOTV({"denoise", "build/demo/noisy/", "program/"})));
  EXPECT_LT(GetDistance("clean/", "program/"), 0.01);
}

TEST_F(FileSnippets, ConvertAStudy)
{
  MakeStudy();
  {
#include "convert.inc"
  } EXPECT_EQ(GetDistance("t1.nii.gz", "study/"), 0);
#include "hotvDICOMSeriesReader.inc"
  EXPECT_EQ(reader->GetOutput()->GetBufferedRegion().GetNumberOfPixels(), 32 * 32 * 16);
}

TEST_F(FileSnippets, ReadThroughITK)
{
  MakeStudy();
#include "factory.inc"
  EXPECT_EQ(image->GetBufferPointer()[8000], GetValues(test::ReadImage("study/"))[8000]);
}

TEST_F(FileSnippets, CarryMetaDataPastAStockFilter)
{
  MakeStudy();
  const auto mapper = Open("study/");
  const auto scale = itk::ShiftScaleImageFilter<Volume, Volume>::New();
  scale->SetInput(mapper->GetOutput());
  scale->SetScale(2);
  const auto writer = ImageWriter<Volume>::New();
  const auto write = [&](const std::string& name)
  {
    writer->SetFileName(name);
    writer->Update();
    return GetAcquisition(test::ReadImage(name)->GetMetaDataDictionary()).value_or(Acquisition());
  };
  const auto& stockFilter = scale;
#include "hotvImageWriterBase.inc"
  EXPECT_EQ(write("scaled.nii").modality, "MR");
#include "metadata.inc"
  EXPECT_EQ(write("map.nii").units, "ppb");
}

TEST_F(FileSnippets, ThePreviewAndTheReportAreThoseOfTheProgram)
{
  MakeHead("noisy.nii.gz");
  const auto reader = Open("noisy.nii.gz");
  const auto denoiser = TGVDenoisingImageFilter<Volume>::New();
  denoiser->SetInput(reader->GetOutput());
#include "preview-report.inc"
  ASSERT_TRUE(Succeeds(RunHOTV({"denoise", "noisy.nii.gz", "clean.nii", "--preview", "p.png", "--report", "r.json"})));
  EXPECT_EQ(GetDistance("preview.png", "p.png"), 0);
  nlohmann::json own = nlohmann::json::parse(ReadFile("report.json"));
  nlohmann::json program = nlohmann::json::parse(ReadFile("r.json"));
  for (const char* key : {"output", "series", "fourth_axis", "slice_wise", "resample", "refine", "noise_map", "parts",
                          "seconds", "threads"})
  {
    own.erase(key);
    program.erase(key);
  }
  EXPECT_EQ(own, program) << nlohmann::json::diff(own, program);
}

TEST_F(FileSnippets, Decompress)
{
  if (!IsInstalled("cjpeg"))
    GTEST_SKIP() << "cjpeg is not installed";
  std::string pixels;
  for (int n = 0; n < 16 * 16; ++n)
    pixels += "\xC8\x64\x32";
  WriteFile("photo.ppm", std::string("P6 16 16 255\n").append(pixels));
  ASSERT_TRUE(Succeeds(RunProgram({"cjpeg", "-outfile", "photo.jpg", "photo.ppm"})));
#include "decompress.inc"
  reader->Update();
  EXPECT_NEAR(reader->GetOutput()->GetPixel({{8, 8}}).GetRed(), 200, 2);
}

TEST_F(FileSnippets, CompareWithTheProgramsPhantom)
{
  MakeHead("head.nii");
  const auto reader = Open("head.nii");
  const auto filter = PhantomImageSource<Volume>::New();
  filter->SetOptions({.size = {32, 32, 16}, .noiseLevel = 10});
  filter->Update();
  reader->Update();
  {
#include "compare.inc"
  }
  const Volume::Pointer baseline = reader->GetOutput();
#include "hotvImageComparison.inc"
}

TEST_F(FileSnippets, CompareAFileWithItsBaseline)
{
  test::WriteImage(test::ReadImage((BaselineStore::GetDefault().baselines / "HeadTGV.nii.gz").string()), "out.nii");
#include "hotvBaseline.inc"
}

} // namespace

} // namespace hotv::test
