// Maps susceptibility from gradient echoes, lets ITK turn ppm into ppb, and adds the map to the patient's study.
// Usage: hotv-example-susceptibility STUDY/ OUT/, where both are DICOM folders; image files work too
#include "hotvEchoInputs.h"
#include "hotvImageWriter.h"
#include "hotvSusceptibilityImageFilter.h"

#include <itkShiftScaleImageFilter.h>

int main(int argc, char** argv)
try
{
  using Map = itk::Image<float, 3>;
  if (argc != 3)
    return 2;
  const hotv::EchoInputs scan({.phase = argv[1]}); // finds the magnitude and all echoes
  const auto mapper = hotv::SusceptibilityImageFilter<hotv::EchoInputs::ImageType, Map>::New();
  scan.Connect(*mapper);

  const auto scale = itk::ShiftScaleImageFilter<Map, Map>::New();
  scale->SetInput(mapper->GetOutput());
  scale->SetScale(1000);

  const auto writer = hotv::ImageWriter<Map>::New();
  writer->SetInput(scale->GetOutput());
  writer->SetMetaDataSource(mapper->GetOutput()); // ITK's filter drops the patient and the method
  writer->SetDerivedImage({{.name = "QSM", .units = "ppb", .window = {-150, 250}, .method = "scaled to ppb"}});
  writer->SetFileName(argv[2]);
  writer->Write();
  std::cout << scan.Describe() << ": " << mapper->GetSummary() << '\n';
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
