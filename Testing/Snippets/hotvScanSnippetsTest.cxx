#include "hotvDiffusionTensorReconstructionImageFilter.h"
#include "hotvEchoInputs.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"
#include "hotvKSpaceInputs.h"
#include "hotvMRIReconstructionImageFilter.h"
#include "hotvMRPETImageFilter.h"
#include "hotvPhantomImageSource.h"
#include "hotvReadGradients.h"
#include "hotvSimulateStudy.h"
#include "hotvSusceptibilityImageFilter.h"
#include "hotvTensorMapImageFilter.h"
#include "hotvTensorsToVolumesImageFilter.h"
#include "hotvTestFiles.h"
#include "hotvTestFilters.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"
#include "hotvTiltSeriesReader.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

/** Each snippet must give what the program gives for the same files. */
class ScanSnippets : public InTemporaryFolder
{
protected:
  static void Call(const std::vector<std::string>& words) { ASSERT_TRUE(Succeeds(RunHOTV(words))); }

  template <typename TImage>
  static void ExpectFile(TImage* image, const std::string& name, double maxError = 0)
  {
    image->Update();
    const Field expected = ToField(ReadImage(name).GetPointer());
    const Field own = ToField(image);
    ASSERT_EQ(own.GetValues().size(), expected.GetValues().size()) << name;
    EXPECT_GT(Dot(expected, expected), 0) << name;
    EXPECT_LE(GetLargestDifference(own, expected), maxError) << name;
  }
};

TEST_F(ScanSnippets, KSpaceFromFilesAndFromMemory)
{
  Call({"phantom", "cine", "raw/", "--size", "64,64,8"});
  Call({"mri", "raw/kspace.cfl", "given.nii", "--sensitivities", "raw/sensitivities.cfl", "--values", "complex"});
  Call({"mri", "raw/kspace.cfl", "estimated.nii", "--values", "complex"});
  {
#include "kspace-files.inc"
    ExpectFile(filter->GetOutput(), "given.nii");
    EXPECT_EQ(scan.GetFieldOfView(), filter->GetOutput()->GetLargestPossibleRegion());
  }
  // A .cfl file has the axes x, y, z, coil and time.
  const auto kspace = ToImage<itk::Image<std::complex<float>, 4>>(Field(Grid{{64, 64, 8, 8}}, 2));
  std::ranges::copy(ReadFile("raw/kspace.cfl"), reinterpret_cast<char*>(kspace->GetBufferPointer()));
#include "kspace-memory.inc"
  ExpectFile(filter->GetOutput(), "estimated.nii");
}

TEST_F(ScanSnippets, PhantomsInMemory)
{
  Call({"phantom", "head", "head.nii", "--size", "32,32,16", "--sigma", "10"});
  Call({"phantom", "mri", "raw/", "--size", "48,48"});
  Call({"mri", "raw/kspace.cfl", "image.nii", "--values", "complex"});
#include "phantoms.inc"
  ExpectFile(head->GetOutput(), "head.nii");
  ExpectFile(filter->GetOutput(), "image.nii");
  ExpectFile(study.at("truth").GetPointer(), "raw/truth.nii.gz");
}

TEST_F(ScanSnippets, SusceptibilityFromAStudy)
{
  Call({"phantom", "qsm", "study/", "--size", "36,36,28", "--format", "dicom"});
  Call({"qsm", "study/", "program.nii"});
#include "qsm.inc"
  ExpectFile(ReadImage("chi.nii.gz").GetPointer(), "program.nii");
  EXPECT_NE(scan.GetMagnitude(), nullptr);
}

TEST_F(ScanSnippets, TensorsAndTheirMaps)
{
  Call({"phantom", "dti", "scan/", "--size", "20,20,12"});
  const auto oblique = ReadImage("scan/dwi.nii.gz");
  MakeOblique(*oblique);
  WriteImage(oblique, "dwi.nii");
  Call({"dti", "dwi.nii", "maps/", "--layout", "mrtrix"});
  const auto reader = ImageReader<itk::Image<float, 4>>::New();
  reader->SetFileName("dwi.nii");
#include "tensors.inc"
  ExpectFile(diffusivity->GetOutput(), "maps/md.nii.gz");
  ExpectFile(volumes->GetOutput(), "maps/tensor.nii.gz");

  std::filesystem::rename("dwi.bval", "bvals");
  std::filesystem::rename("dwi.bvec", "bvecs");
  reader->Modified();
#include "gradients.inc"
  ExpectFile(volumes->GetOutput(), "maps/tensor.nii.gz");
  EXPECT_THAT(GetError([&] { ReadGradients(reader->GetOutput()); }),
              ::testing::HasSubstr("dwi.nii: has no gradient table"));
}

TEST_F(ScanSnippets, TomographyFromAFileAndFromMemory)
{
  using ImageType = Image;
  Call({"phantom", "tilt-series", "needle/", "--size", "24,24,4"});
  std::filesystem::rename("needle/haadf.mrc", "tilts.mrc");
  std::filesystem::rename("needle/haadf.rawtlt", "tilts.rawtlt");
  Call({"tomography", "tilts.mrc", "program.nii"});
#include "tomography.inc"
  ExpectFile(filter->GetOutput(), "program.nii");
  filter->SetInput(SimulateStudy("tilt-series", {.size = {24, 24, 4}}).at("haadf"));
  ExpectFile(filter->GetOutput(), "program.nii");
}

TEST_F(ScanSnippets, KSpaceBesideCounts)
{
  Call({"phantom", "mr-pet", "both/", "--size", "32,32,2"});
  Call({"mr-pet", "both/kspace.cfl", "both/counts.nii.gz", "joint/"});
  KSpaceInputs scan({.samples = "both/kspace.cfl"});
  const auto filter = MRPETImageFilter<Image>::New();
  EXPECT_EQ(GetError([&] { scan.Connect(*filter); }), "the filter needs its counts before its k-space");
  filter->SetInput(ReadImage("both/counts.nii.gz"));
  scan.Connect(*filter);
  ExpectFile(filter->GetMagnitudeOutput(), "joint/mr.nii.gz");
  ExpectFile(filter->GetOutput(), "joint/pet.nii.gz");
}

} // namespace

} // namespace hotv::test
