#ifndef Images_h
#define Images_h

#include <itkImage.h>
#include <itkImageRegionIterator.h>

#include <cmath>
#include <random>

namespace client
{

using Picture = itk::Image<float, 2>;
using Volume = itk::Image<float, 3>;

/** With the pixels `value(index)`. */
template <typename TImage, typename TFunction>
typename TImage::Pointer Draw(const typename TImage::SizeType& size, TFunction value)
{
  auto image = TImage::New();
  image->SetRegions(size);
  image->Allocate();
  for (itk::ImageRegionIterator<TImage> at(image, image->GetBufferedRegion()); !at.IsAtEnd(); ++at)
    at.Set(value(at.GetIndex()));
  return image;
}

/** A step from 50 to 150 along the first axis, with Gaussian noise. */
template <typename TImage>
typename TImage::Pointer DrawStep(unsigned side, float sigma, unsigned seed = 1)
{
  std::mt19937 engine(seed);
  std::normal_distribution<float> normal;
  return Draw<TImage>(TImage::SizeType::Filled(side),
                      [&](const auto& at) { return (2 * at[0] < side ? 50.0F : 150.0F) + sigma * normal(engine); });
}

/** The RMS difference of two images of numbers. */
template <typename TImage>
double GetDistance(const TImage* a, const TImage* b)
{
  const std::size_t count = a->GetBufferedRegion().GetNumberOfPixels();
  double sum = 0;
  for (std::size_t i = 0; i < count; ++i)
    sum += std::pow(a->GetBufferPointer()[i] - b->GetBufferPointer()[i], 2);
  return std::sqrt(sum / static_cast<double>(count));
}

/** Updates a filter, and returns how far its output is from the step without noise. */
template <typename TFilter>
double MissStep(const TFilter& filter)
{
  using Image = typename TFilter::ObjectType::OutputImageType;
  filter->Update();
  const Image* result = filter->GetOutput();
  return GetDistance<Image>(result, DrawStep<Image>(result->GetBufferedRegion().GetSize(0), 0));
}

} // namespace client

#endif
