#include "detail/hotvCompanionFilter.h"

#include "detail/hotvMessages.h"
#include "detail/hotvPixelAccess.h"

namespace hotv::detail
{

template <typename TValue>
Index CompanionFilter<TValue>::Connect(const GeneralImage::Pointer& image, const std::string& name)
{
  m_Name = name;
  if (std::is_same_v<TValue, float> && image->GetNumberOfComponentsPerPixel() != 1)
    Refuse(name, "has several components, and a voxel has one data weight");
  if (!CanStream(*image))
    image->Update();
  this->SetInput(image);
  return image->GetNumberOfComponentsPerPixel() * Index{sizeof(float)} + Index{sizeof(TValue)};
}

template <typename TValue>
void CompanionFilter<TValue>::GenerateData()
{
  this->AllocateOutputs();
  auto& output = *this->GetOutput();
  const Box box = ToBox(output.GetRequestedRegion(), output.GetLargestPossibleRegion());
  const PixelBuffer<const float> values(*this->GetInput());
  TValue* next = output.GetBufferPointer();
  ForEachVoxel(box.size,
               [&](const Coordinates& at)
               {
                 const float* pixel = values.At(Add(box.start, at));
                 if constexpr (!std::is_same_v<TValue, float>)
                   *next++ = std::any_of(pixel, pixel + std::min<Index>(values.components, 3),
                                         [](float value) { return std::abs(value) > 0; });
                 else if (std::isfinite(*pixel) && *pixel >= 0)
                   *next++ = *pixel;
                 else
                   Refuse(m_Name, "has data weights that are negative or not finite");
               });
}

template class CompanionFilter<std::uint8_t>;
template class CompanionFilter<float>;

} // namespace hotv::detail
