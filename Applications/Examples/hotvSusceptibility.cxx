// Maps susceptibility from gradient echoes, and lets ITK turn ppm into ppb.
// Usage: hotv-example-susceptibility PHASE MAGNITUDE OUT, where each is a file or a DICOM folder, and OUT/ writes DICOM
#include "hotvImageReader.h"
#include "hotvImageWriter.h"
#include "hotvSusceptibilityImageFilter.h"

#include <itkShiftScaleImageFilter.h>

int main(int argc, char** argv)
try
{
  using Echoes = itk::Image<float, 4>;
  using Map = itk::Image<float, 3>;
  if (argc != 4)
    return 2;
  const auto phase = hotv::ImageReader<Echoes>::New();
  phase->SetFileName(argv[1]);
  const auto magnitude = hotv::ImageReader<Echoes>::New();
  magnitude->SetFileName(argv[2]);

  const auto mapper = hotv::SusceptibilityImageFilter<Echoes>::New();
  mapper->SetInput(phase->GetOutput()); // echo times and the field strength come with the image
  mapper->SetMagnitudeImage(magnitude->GetOutput());

  const auto scale = itk::ShiftScaleImageFilter<Map, Map>::New();
  scale->SetInput(mapper->GetOutput());
  scale->SetScale(1000);

  const auto writer = hotv::ImageWriter<Map>::New();
  writer->SetInput(scale->GetOutput());
  writer->SetMetaDataSource(mapper->GetOutput()); // ITK's filter drops the patient and the method
  writer->SetDerivedImage({{.name = "QSM", .units = "ppb", .window = {-150, 250}, .method = "scaled to ppb"}});
  writer->SetFileName(argv[3]);
  writer->Write();
  std::cout << mapper->GetSummary() << '\n';
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
