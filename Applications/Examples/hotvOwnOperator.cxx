// Removes a ghost: the camera adds half of the scene, 5 pixels to the right. Usage: hotv-example-own-operator IN OUT
#include "hotvImageReader.h"
#include "hotvImageWriter.h"
#include "hotvReconstructionImageFilter.h"

struct Ghost : hotv::LinearOperator
{
  hotv::Grid grid;
  hotv::Field MakeDomain() const override { return hotv::Field(grid); }
  hotv::Field MakeRange() const override { return hotv::Field(grid); }
  void Forward(const hotv::Field& image, hotv::Field& measured) const override
  {
    const float* u = image.GetComponent(0);
    for (hotv::Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
      measured.GetComponent(0)[i] = u[i] + (i % grid.size[0] >= 5 ? u[i - 5] / 2 : 0);
  }
  void AddAdjoint(const hotv::Field& measured, hotv::Field& image) const override
  {
    const float* f = measured.GetComponent(0);
    for (hotv::Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
      image.GetComponent(0)[i] += f[i] + (i % grid.size[0] + 5 < grid.size[0] ? f[i + 5] / 2 : 0);
  }
};

int main(int argc, char** argv)
{
  using Image = itk::Image<float, 2>;
  if (argc != 3)
    return 2;
  const auto reader = hotv::ImageReader<Image>::New();
  reader->SetFileName(argv[1]);
  reader->Update();
  const auto size = reader->GetOutput()->GetLargestPossibleRegion().GetSize();

  const auto ghost = std::make_shared<Ghost>();
  ghost->grid.size = {hotv::Index(size[0]), hotv::Index(size[1]), 1, 1};
  std::cout << "Adjoint error: " << hotv::MeasureAdjointError(*ghost) << '\n';

  const auto filter = hotv::ReconstructionImageFilter<Image>::New();
  filter->SetInput(reader->GetOutput());
  filter->SetOperator(ghost); // its norm, the noise and the weights are found from the data
  const auto writer = hotv::ImageWriter<Image>::New();
  writer->SetInput(filter->GetOutput());
  writer->SetFileName(argv[2]);
  writer->Write();
  std::cout << filter->GetSummary() << '\n';
}
