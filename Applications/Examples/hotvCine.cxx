// Reconstructs a raw cine scan with ICTGV, and lets ITK cut out the field of view and take the magnitude.
// Usage: hotv-example-cine KSPACE OUT, where KSPACE is ISMRMRD, BART or NumPy, and OUT/ writes DICOM
#include "hotvImageWriter.h"
#include "hotvKSpaceInputs.h"
#include "hotvMRIReconstructionImageFilter.h"

#include <itkComplexToModulusImageFilter.h>
#include <itkRegionOfInterestImageFilter.h>

int main(int argc, char** argv)
try
{
  using Complex = itk::Image<std::complex<float>, 4>;
  using Film = itk::Image<float, 4>;
  if (argc != 3)
    return 2;
  hotv::KSpaceInputs scan({.samples = argv[1]});
  const auto mri = hotv::MRIReconstructionImageFilter<hotv::KSpaceInputs::ImageType, Complex>::New();
  scan.Connect(*mri); // a scan with frames gets ICTGV, and the sensitivities are estimated

  const auto view = itk::RegionOfInterestImageFilter<Complex, Complex>::New();
  view->SetInput(mri->GetOutput());
  view->SetRegionOfInterest(scan.GetFieldOfView());
  const auto magnitude = itk::ComplexToModulusImageFilter<Complex, Film>::New();
  magnitude->SetInput(view->GetOutput());

  const auto writer = hotv::ImageWriter<Film>::New();
  writer->SetInput(magnitude->GetOutput());
  writer->SetMetaDataSource(mri->GetOutput());
  writer->SetFileName(argv[2]);
  writer->Write();
  std::cout << mri->GetSummary() << '\n';
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
