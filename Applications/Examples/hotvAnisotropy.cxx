// Reconstructs diffusion tensors, and lets ITK compute their fractional anisotropy.
// Usage: hotv-example-anisotropy DWI OUT.nii.gz, where DWI is DICOM, or NIfTI with .bval and .bvec beside it
#include "hotvDiffusionTensorReconstructionImageFilter.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"

#include <itkUnaryGeneratorImageFilter.h>

int main(int argc, char** argv)
try
{
  using Scan = itk::Image<float, 4>;
  using Tensor = itk::DiffusionTensor3D<float>;
  using Map = itk::Image<float, 3>;
  if (argc != 3)
    return 2;
  const auto reader = hotv::ImageReader<Scan>::New();
  reader->SetFileName(argv[1]);

  const auto tensors = hotv::DiffusionTensorReconstructionImageFilter<Scan>::New();
  tensors->SetInput(reader->GetOutput()); // the gradient table comes with the image

  const auto anisotropy = itk::UnaryGeneratorImageFilter<itk::Image<Tensor, 3>, Map>::New();
  anisotropy->SetInput(tensors->GetOutput());
  anisotropy->SetFunctor([](const Tensor& tensor) { return static_cast<float>(tensor.GetFractionalAnisotropy()); });

  const auto writer = hotv::ImageWriter<Map>::New();
  writer->SetInput(anisotropy->GetOutput());
  writer->SetFileName(argv[2]);
  writer->Write();
  std::cout << tensors->GetSummary() << '\n';
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
