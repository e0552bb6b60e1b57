// The peer of deconvolution: prints the seconds that ITK's Richardson-Lucy filter takes, without reading and writing.
// Usage: hotv-benchmark-richardson-lucy IMAGE PSF ITERATIONS OUTPUT

#include "detail/hotvStopwatch.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"

#include <itkRichardsonLucyDeconvolutionImageFilter.h>

#include <iostream>

int main(int argc, char** argv)
try
{
  using Image = itk::Image<float, 3>;
  if (argc != 5)
    throw std::runtime_error("usage: hotv-benchmark-richardson-lucy IMAGE PSF ITERATIONS OUTPUT");
  const auto read = [](const char* name)
  {
    const auto reader = hotv::ImageReader<Image>::New();
    reader->SetFileName(name);
    reader->Update();
    return Image::Pointer(reader->GetOutput());
  };
  const auto filter = itk::RichardsonLucyDeconvolutionImageFilter<Image, Image, Image, float>::New();
  filter->SetInput(read(argv[1]));
  filter->SetKernelImage(read(argv[2]));
  filter->NormalizeOn();
  filter->SetNumberOfIterations(std::stoi(argv[3]));
  const hotv::detail::Stopwatch stopwatch;
  filter->Update();
  std::cout << stopwatch.GetSeconds() << '\n';

  const auto writer = hotv::ImageWriter<Image>::New();
  writer->SetInput(filter->GetOutput());
  writer->SetFileName(argv[4]);
  writer->SetOverwrite(true);
  writer->Write();
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
