// Succeeds if TV with a large weight flattens a spike to the image's mean.
#include "hotvTVDenoisingImageFilter.h"

int main()
{
  using Image = itk::Image<float, 2>;
  const auto image = Image::New();
  image->SetRegions(Image::SizeType{{4, 4}});
  image->Allocate(true);
  image->SetPixel({{1, 2}}, 32);
  const auto filter = hotv::TVDenoisingImageFilter<Image>::New();
  filter->SetInput(image);
  filter->SetWeights({100});
  filter->SetTolerance(1e-3);
  filter->Update();
  return std::abs(filter->GetOutput()->GetPixel({{1, 2}}) - 2) < 0.1 ? 0 : 1;
}
