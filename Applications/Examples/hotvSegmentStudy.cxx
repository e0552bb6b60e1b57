// Reads a DICOM series, denoises it, thresholds it and writes NIfTI, one slab at a time.
// Usage: hotv-example-segment DICOM-FOLDER THRESHOLD OUT.nii.gz
#include "hotvDICOMSeriesReader.h"
#include "hotvImageWriter.h"
#include "hotvTGVDenoisingImageFilter.h"

#include <itkBinaryThresholdImageFilter.h>

int main(int argc, char** argv)
try
{
  using Image = itk::Image<float, 3>;
  using Labels = itk::Image<std::uint8_t, 3>;
  if (argc != 4)
    return 2;
  const auto reader = hotv::DICOMSeriesReader<Image>::New();
  reader->SetDirectory(argv[1]);

  const auto denoiser = hotv::TGVDenoisingImageFilter<Image>::New();
  denoiser->SetInput(reader->GetOutput()); // the weights are chosen once, for all slabs

  const auto threshold = itk::BinaryThresholdImageFilter<Image, Labels>::New();
  threshold->SetInput(denoiser->GetOutput());
  threshold->SetLowerThreshold(std::stof(argv[2]));
  threshold->SetInsideValue(1);

  const auto writer = hotv::ImageWriter<Labels>::New();
  writer->SetInput(threshold->GetOutput());
  writer->SetFileName(argv[3]);
  writer->SetNumberOfStreamDivisions(4);
  writer->Write();
  std::cout << denoiser->GetSummary() << '\n';
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
