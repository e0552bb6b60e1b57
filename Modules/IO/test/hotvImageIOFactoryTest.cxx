#include "hotvImageIOFactory.h"

#include "hotvAcquisition.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <itkImageFileReader.h>
#include <itkImageFileWriter.h>
#include <itkPNGImageIOFactory.h>

namespace hotv::test
{

namespace
{

using ::testing::HasSubstr;

class ImageIOFactory : public InTemporaryFolder
{
protected:
  ~ImageIOFactory() override { UnregisterImageIOFactory(); }
};

TEST_F(ImageIOFactory, GivesITKsReaderAndWriterTheFormats)
{
  const Image::Pointer image = MakeImage({5, 4, 3});
  MakeOblique(*image);
  Acquisition acquisition;
  acquisition.modality = "MR";
  SetAcquisition(image->GetMetaDataDictionary(), acquisition);
  test::WriteImage(image, "in/");
  using Volume = itk::Image<short, 3>;
  EXPECT_THROW(itk::ReadImage<Volume>("in"), itk::ExceptionObject);

  RegisterImageIOFactory();
  const Volume::Pointer volume = itk::ReadImage<Volume>("in");
  EXPECT_EQ(volume->GetPixel({{4, 3, 2}}), 59);
  for (const char* name : {"out/", "out.nii.gz", "out.nrrd"})
  {
    itk::WriteImage(volume, name);
    EXPECT_TRUE(AreAlike(ReadImage(name), image)) << name;
  }
  EXPECT_EQ(GetAcquisition(ReadImage("out/")->GetMetaDataDictionary()).value_or(Acquisition()).modality, "MR");

  EXPECT_THAT(GetError([] { itk::ReadImage<itk::Image<short, 2>>("in"); }), HasSubstr("in: has 3 axes"));
  WriteFile("bad.nii", "no image");
  EXPECT_THAT(GetError([] { itk::ReadImage<Volume>("bad.nii"); }), HasSubstr("bad.nii: "));
  UnregisterImageIOFactory();
  EXPECT_THROW(itk::ReadImage<Volume>("in"), itk::ExceptionObject);
}

TEST_F(ImageIOFactory, StandsWhereItIsAskedTo)
{
  const auto own = itk::PNGImageIOFactory::New();
  itk::ObjectFactoryBase::RegisterFactory(own);
  test::WriteImage(MakeImage({4, 4}), "in.png");
  const auto getReader = []
  {
    const auto reader = itk::ImageFileReader<itk::Image<float, 2>>::New();
    reader->SetFileName("in.png");
    reader->Update();
    EXPECT_EQ(reader->GetOutput()->GetPixel({{3, 3}}), 15);
    return std::string(reader->GetImageIO()->GetNameOfClass());
  };
  RegisterImageIOFactory(Precedence::BeforeITK);
  EXPECT_EQ(getReader(), "HOTVImageIO");
  RegisterImageIOFactory();
  EXPECT_EQ(getReader(), "PNGImageIO");
  itk::ObjectFactoryBase::UnRegisterFactory(own);
}

} // namespace

} // namespace hotv::test
