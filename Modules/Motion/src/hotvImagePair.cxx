#include "hotvImagePair.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvSampleStatistics.h"
#include "hotvError.h"

namespace hotv::detail
{
namespace
{

MaskedField Prepare(const Field& given)
{
  const int channels = given.GetNumberOfComponents();
  MaskedField image{Field(given.GetGrid(), channels == 4 ? 3 : channels), {}};
  std::copy_n(given.GetComponent(0), image.values.GetValues().size(), image.values.GetComponent(0));
  MarkHoles(image, {});
  FillHoles(image.values, image.weights);
  return image;
}

} // namespace

ImagePair::ImagePair(const Field& givenFirst, const Field& givenSecond, bool isRelative)
{
  const Coordinates& size = givenFirst.GetGrid().size;
  if (size != givenSecond.GetGrid().size || givenFirst.GetNumberOfComponents() != givenSecond.GetNumberOfComponents())
    throw Error("the two images differ in size or channels");
  if (givenFirst.GetNumberOfComponents() == 0 || size[0] < 2 || size[1] < 2 || size[3] > 1)
    throw Error("the images must have two or three axes");
  std::array images{Prepare(givenFirst), Prepare(givenSecond)};
  const std::array moments{GetMoments({&images[0], 1}), GetMoments({&images[isRelative ? 1 : 0], 1})};
  for (const int n : {0, 1})
    for (float& value : images[n].values.GetValues())
      value = static_cast<float>((value - moments[n].mean) / (moments[n].spread > 0 ? moments[n].spread : 1));
  first = std::move(images[0].values);
  second = std::move(images[1].values);
}

} // namespace hotv::detail
