#include "hotvAcquisition.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTestFiles.h"
#include "hotvTestFilters.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <itkAbsImageFilter.h>
#include <itkDiffusionTensor3D.h>

namespace hotv::test
{

namespace
{

using ::testing::FloatNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;
using Volume = itk::Image<float, 3>;
using TensorImage = itk::Image<itk::DiffusionTensor3D<float>, 3>;

class WrittenMetaData : public InTemporaryFolder
{
protected:
  WrittenMetaData()
  {
    const auto phase = ToImage<Volume>(AddNoise(MakeRamps({{16, 16, 6, 1}}), 8));
    Acquisition acquisition;
    acquisition.modality = "MR";
    acquisition.part = "phase";
    acquisition.echoTimes = {0.02};
    SetAcquisition(phase->GetMetaDataDictionary(), acquisition);
    writer->SetInput(phase);
    Write("in.nii");
    reader->SetFileName("in.nii");
    filter->SetInput(reader->GetOutput());
    stock->SetInput(filter->GetOutput());
  }

  void Write(const std::string& name) const
  {
    writer->SetFileName(name);
    writer->Update();
  }

  static Acquisition ReadAcquisition(const std::string& name)
  {
    return GetAcquisition(ReadImage(name)->GetMetaDataDictionary()).value_or(Acquisition());
  }

  ImageReader<Volume>::Pointer reader = ImageReader<Volume>::New();
  TGVDenoisingImageFilter<Volume>::Pointer filter = TGVDenoisingImageFilter<Volume>::New();
  itk::AbsImageFilter<Volume, Volume>::Pointer stock = itk::AbsImageFilter<Volume, Volume>::New();
  ImageWriter<Volume>::Pointer writer = ImageWriter<Volume>::New();
};

TEST_F(WrittenMetaData, HaveTheMethodOfAnEarlierUpdate)
{
  filter->Update();
  writer->SetInput(filter->GetOutput());
  Write("out/");
  EXPECT_THAT(ReadAcquisition("out/").seriesDescription, HasSubstr("TGV2 denoised"));
}

TEST_F(WrittenMetaData, PassAStockFilter)
{
  writer->SetInput(stock->GetOutput());
  writer->SetMetaDataSource(filter->GetOutput());
  Write("same.nii");
  EXPECT_EQ(ReadAcquisition("same.nii").part, "phase");
  EXPECT_THAT(ReadFile("same.nii"), HasSubstr("TGV2 denoising"));

  writer->SetDerivedImage({{.name = "T2_MAP", .units = "ms", .method = "a fit", .order = 2}});
  Write("map/");
  const Acquisition map = ReadAcquisition("map/");
  EXPECT_EQ(map.part, "");
  EXPECT_EQ(map.units, "ms");
  EXPECT_EQ(map.modality, "MR");
  EXPECT_EQ(map.seriesNumber, "3");
  EXPECT_THAT(map.seriesDescription, HasSubstr("T2_MAP"));
  EXPECT_THAT(ReadFile("map/" + ListFolder("map")[0]),
              ::testing::AllOf(HasSubstr("TGV2 denoising"), HasSubstr("; a fit")));

  for (const DerivedImage& wrong :
       {DerivedImage{"t2"}, {"A\\B"}, {"T2", "m\\s"}, {"T2", "", {1, 0}}, {"T2", "", {}, "", 10}})
  {
    writer->SetDerivedImage(wrong);
    EXPECT_THAT(GetError([&] { Write("wrong/"); }), HasSubstr("of a derived image"));
  }
  EXPECT_FALSE(std::filesystem::exists("wrong"));
}

TEST_F(WrittenMetaData, ExceptionsNameTheirPlace)
{
  const auto getPlace = [](itk::ProcessObject& object) -> std::string
  {
    try
    {
      object.Update();
    }
    catch (const itk::ExceptionObject& error)
    {
      return error.GetLine() > 0 ? std::filesystem::path(error.GetFile()).filename().string() : "no line";
    }
    return "no error";
  };
  filter->SetStrength(-1);
  EXPECT_EQ(getPlace(*filter), "hotvModelOptions.cxx");
  WriteFile("text.nrrd", "no image");
  reader->SetFileName("text.nrrd");
  EXPECT_EQ(getPlace(*reader), "hotvFileChecks.cxx");
}

class TensorFiles : public InTemporaryFolder
{
protected:
  /** The grid's axes run to the back, the head and the right. */
  static void Write(const std::string& name)
  {
    Field entries({{2, 2, 2, 1}}, 6);
    for (int c = 0; c < 6; ++c)
      std::fill_n(entries.GetComponent(c), 8, Physical[c]);
    const auto image = ToImage<TensorImage>(entries);
    TensorImage::DirectionType direction;
    direction(1, 0) = direction(2, 1) = 1;
    direction(0, 2) = -1;
    image->SetDirection(direction);
    Write(image, name);
  }

  static void Write(const TensorImage* image, const std::string& name)
  {
    const auto writer = ImageWriter<TensorImage>::New();
    writer->SetInput(image);
    writer->SetFileName(name);
    writer->Update();
  }

  static TensorImage::Pointer Read(const std::string& name, bool turns = true)
  {
    const auto reader = ImageReader<TensorImage>::New();
    reader->SetFileName(name);
    reader->SetTurnTensors(turns);
    reader->Update();
    return reader->GetOutput();
  }

  static std::vector<float> GetLast(const TensorImage* image)
  {
    const auto& tensor = image->GetPixel({{1, 1, 1}});
    return {tensor.Begin(), tensor.End()};
  }

  static constexpr std::array<float, 6> Physical{10, 1, 2, 20, 3, 30};
  static constexpr std::array<float, 6> AlongGrid{20, 3, -1, 30, -2, 10};
};

TEST_F(TensorFiles, NIfTIHasTheAxesOfTheGrid)
{
  Write("t.nii");
  EXPECT_THAT(GetLast(Read("t.nii", false)), Pointwise(FloatNear(1e-5F), AlongGrid));
  EXPECT_THAT(GetLast(Read("t.nii")), Pointwise(FloatNear(1e-5F), Physical));
}

TEST_F(TensorFiles, KeepTheirMeaningFromFormatToFormat)
{
  int count = 0;
  for (const char* first : {"t.nii", "t.nrrd"})
  {
    Write(first);
    for (const char* ending : {".nii.gz", ".nrrd"})
      for (const bool turns : {true, false})
      {
        const std::string name = std::to_string(++count) + ending;
        Write(Read(first, turns), name);
        EXPECT_THAT(GetLast(Read(name)), Pointwise(FloatNear(1e-5F), Physical)) << first << ending << turns;
      }
  }
}

} // namespace

} // namespace hotv::test
