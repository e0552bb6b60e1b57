#include "hotvDICOMBuilder.h"
#include "hotvDICOMSeriesReader.h"
#include "hotvDICOMSeriesWriter.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"
#include "hotvMetaData.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <itkMetaDataObject.h>
#include <itkRGBPixel.h>

namespace hotv::test
{
namespace
{

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::ElementsAreArray;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using Pipeline = InTemporaryFolder;
using Volume = itk::Image<short, 3>;
using Photograph = itk::Image<itk::RGBPixel<unsigned char>, 2>;

template <typename TImage>
typename ImageReader<TImage>::Pointer Open(const std::string& name)
{
  auto reader = ImageReader<TImage>::New();
  reader->SetFileName(name);
  reader->UpdateOutputInformation();
  return reader;
}

template <typename TImage>
typename ImageWriter<TImage>::Pointer CreateWriter(const TImage* image, const std::string& name)
{
  auto writer = ImageWriter<TImage>::New();
  writer->SetInput(image);
  writer->SetFileName(name);
  return writer;
}

TEST_F(Pipeline, IntegerPixelsRoundAndClamp)
{
  for (const char* name : {"in.nii", "in.mha"})
  {
    WriteImage(MakeImage({6, 1}, {-1e9, -1.5, 0.49F, 2.5, 40000, NAN}), name);
    const auto reader = Open<Volume>(name);
    reader->Update();
    EXPECT_THAT((std::vector<short>{-32768, -2, 0, 3, 32767, 0}),
                ElementsAreArray(reader->GetOutput()->GetBufferPointer(), 6));
  }
}

TEST_F(Pipeline, ValuesWidenInPlaceOverManyBlocks)
{
  WriteImage(MakeImage({100, 100}), "16.png");
  EXPECT_TRUE(AreAlike(ReadImage("16.png"), MakeImage({100, 100})));
}

TEST_F(Pipeline, ColourPixelsPassThroughEveryFormat)
{
  WriteImage(MakeImage({3, 2}, {}, 3), "in.png");
  std::string previous = "in.png";
  for (const char* next : {"a.nii", "b.nrrd", "c/", "d.tif", "e.mha", "f.png"})
  {
    const auto reader = Open<Photograph>(previous);
    CreateWriter(reader->GetOutput(), next)->Update();
    EXPECT_EQ(reader->GetOutput()->GetPixel({{2, 1}}).GetBlue(), 17) << previous;
    previous = next;
  }
  EXPECT_TRUE(AreAlike(ReadImage(previous), MakeImage({3, 2}, {}, 3)));
}

TEST_F(Pipeline, RefusesAFileThatTheImageTypeCannotHold)
{
  WriteImage(MakeImage({2, 2, 2, 2}), "time.nii");
  WriteImage(MakeImage({2, 2}, {}, 3), "color.png");
  EXPECT_EQ(GetError([] { Open<Volume>("time.nii"); }), "time.nii: has 4 axes, and the image type has 3");
  EXPECT_THAT(GetError([] { Open<Volume>("color.png"); }), HasSubstr("3 components a pixel, and the image type has 1"));
  EXPECT_THAT(GetError([] { Open<Volume>(""); }), HasSubstr("empty"));
  EXPECT_THAT(GetError([] { CreateWriter<Volume>(nullptr, "out.nii")->Update(); }), HasSubstr("no image"));
}

TEST_F(Pipeline, ASliceKeepsItsPlaceThroughATwoDimensionalImage)
{
  const auto slice = MakeImage({3, 2}, {}, 3);
  MakeOblique(*slice);
  WriteImage(slice, "in.nii");
  const auto reader = Open<Photograph>("in.nii");
  CreateWriter(reader->GetOutput(), "out.nrrd")->Update();
  EXPECT_TRUE(AreAlike(ReadImage("out.nrrd"), slice));
}

TEST_F(Pipeline, ARegionThatStartsElsewhereKeepsItsPlace)
{
  const auto image = MakeImage({2, 2, 2});
  image->SetRegions(Image::RegionType({{5, -6, 7, 0}}, {{2, 2, 2, 1}}));
  WriteImage(image, "out.nii");
  EXPECT_THAT(GetPosition(ReadImage("out.nii"), 0, 0, 0), ElementsAre(5, -6, 7));
  EXPECT_EQ(GetValues(ReadImage("out.nii")), GetValues(image));
}

TEST_F(Pipeline, TheDICOMReaderLoadsOnlyTheSlicesAskedFor)
{
  WriteSeries("in", 4);
  const auto reader = DICOMSeriesReader<Volume>::New();
  reader->SetDirectory("in");
  reader->UpdateOutputInformation();
  std::filesystem::remove("in/0.dcm");
  std::filesystem::remove("in/3.dcm");
  reader->GetOutput()->SetRequestedRegion({{{1, 1, 1}}, {{1, 1, 2}}});
  reader->Update();
  EXPECT_EQ(reader->GetOutput()->GetBufferedRegion(), Volume::RegionType({{0, 0, 1}}, {{3, 2, 2}}));
  EXPECT_EQ(reader->GetOutput()->GetPixel({{1, 1, 2}}), 24);
}

TEST_F(Pipeline, TheSameSlicesOfSeveralVolumesAreRead)
{
  for (const char* name : {"in.nii", "in.nii.gz", "in.nrrd"})
  {
    WriteImage(MakeImage({1, 1, 4, 3}, {}, 2), name);
    const auto reader = Open<Image>(name);
    reader->GetOutput()->SetRequestedRegion({{{0, 0, 1, 1}}, {{1, 1, 2, 2}}});
    reader->Update();
    EXPECT_EQ(reader->GetOutput()->GetPixel({{0, 0, 1, 1}})[0], 10) << name;
    EXPECT_EQ(reader->GetOutput()->GetPixel({{0, 0, 2, 2}})[1], 21) << name;
  }
}

TEST_F(Pipeline, StreamedWritingGivesTheSameImageFromSmallPieces)
{
  const std::tuple<const char*, std::vector<std::size_t>, unsigned> cases[] = {
      {"a.nii", {3, 2, 7}, 3}, {"b/", {3, 2, 7}, 4}, {"c.nii.gz", {3, 2, 4, 5}, 3}, {"d.hdr", {3, 2, 4, 2}, 99}};
  for (const auto& [name, size, divisions] : cases)
  {
    WriteImage(MakeImage(size), "in.nii.gz", true);
    const auto reader = Open<Image>("in.nii.gz");
    const auto writer = CreateWriter(reader->GetOutput(), name);
    writer->SetNumberOfStreamDivisions(divisions);
    writer->Update();
    EXPECT_LT(2 * GetValues(reader->GetOutput()).size(), GetValues(MakeImage(size)).size()) << name;
    EXPECT_TRUE(AreAlike(ReadImage(name), MakeImage(size))) << name;
  }
}

TEST_F(Pipeline, AnAbortedWriteLeavesNothing)
{
  for (const char* name : {"out.nii", "out/"})
  {
    const auto writer = CreateWriter<Image>(MakeImage({2, 2, 4}), name);
    writer->SetNumberOfStreamDivisions(4);
    writer->AddObserver(itk::ProgressEvent(),
                        [&](const itk::EventObject&) { writer->SetAbortGenerateData(writer->GetProgress() > 0.4); });
    EXPECT_THROW(writer->Update(), itk::ProcessAborted);
    EXPECT_TRUE(ListFolder(".").empty());
  }
}

TEST_F(Pipeline, TheOutputIsCheckedBeforeTheUpdateAndTheDerivationReadAfterIt)
{
  WriteSeries("in", 2);
  const auto reader = Open<Volume>("in");
  int updates = 0;
  reader->AddObserver(itk::EndEvent(),
                      [&](const itk::EventObject&)
                      {
                        ++updates;
                        itk::EncapsulateMetaData<std::string>(reader->GetOutput()->GetMetaDataDictionary(),
                                                              metadata::Derivation, "found late");
                      });
  const auto writer = DICOMSeriesWriter<Volume>::New();
  writer->SetInput(reader->GetOutput());
  writer->SetDirectory("in");
  EXPECT_THAT(GetError([&] { writer->Update(); }), HasSubstr("holds the input"));
  EXPECT_EQ(updates, 0);
  writer->SetDirectory("out");
  writer->Update();
  EXPECT_THAT(GetAttribute("out/IM00001.dcm", "DerivationDescription"), EndsWith("found late"));
}

TEST_F(Pipeline, TheWritersDictionaryStandsInForALostOne)
{
  WriteSeries("in", 2);
  const auto image = ReadImage("in");
  const auto writer = CreateWriter<Image>(image, "out/");
  writer->SetMetaDataDictionary(image->GetMetaDataDictionary());
  image->SetMetaDataDictionary({});
  writer->Update();
  EXPECT_EQ(GetAttribute("out/IM00001.dcm", "PatientID"), "42");
}

TEST_F(Pipeline, AChangedSettingReadsAgainAndIsPrinted)
{
  WriteSeries("study/a", 2);
  WriteSeries("study/b", 3, {{"SeriesInstanceUID", "1.2.7"}, {"SeriesNumber", "7"}});
  const auto reader = DICOMSeriesReader<Volume>::New();
  reader->SetDirectory("study");
  for (const auto& [series, slices] : {std::pair("2", 2), std::pair("7", 3)})
  {
    reader->SetSeries(series);
    reader->UpdateLargestPossibleRegion();
    EXPECT_EQ(reader->GetOutput()->GetBufferedRegion().GetSize(2), slices);
  }
  std::ostringstream printed;
  reader->Print(printed);
  EXPECT_THAT(printed.str(), AllOf(HasSubstr("Directory: study"), HasSubstr("Series: 7")));
}

} // namespace
} // namespace hotv::test
