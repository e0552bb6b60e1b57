#ifndef hotvTensorMapImageFilter_h
#define hotvTensorMapImageFilter_h

#include "detail/hotvMessages.h"
#include "detail/hotvVoxelMapImageFilter.h"

namespace hotv
{

/** \brief Makes a map, such as the fractional anisotropy, of diffusion tensors in ITK's physical coordinates.
 *
 * A map of three values needs pixels of three components, or a fourth axis for three volumes. The output keeps the
 * patient and the method, and says what it holds, so a writer can make a DICOM series of it. It streams.
 */
template <typename TInputImage, typename TOutputImage = itk::Image<float, 3>>
class TensorMapImageFilter : public detail::VoxelMapImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(TensorMapImageFilter, detail::VoxelMapImageFilter, TInputImage, TOutputImage);

  /** The fractional anisotropy by default. */
  itkSetMacro(Kind, TensorMapKind);
  itkGetConstMacro(Kind, TensorMapKind);

  /** Gives the principal direction in the frame of this layout. By default it is in ITK's physical coordinates. */
  void SetLayout(const std::optional<TensorLayout>& layout)
  {
    if (std::exchange(m_Layout, layout) != layout)
      this->Modified();
  }
  const std::optional<TensorLayout>& GetLayout() const { return m_Layout; }

protected:
  TensorMapImageFilter() = default;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Kind: " << m_Kind << '\n';
    os << indent << "Layout: " << (m_Layout ? detail::Text(*m_Layout) : "physical") << '\n';
  }

private:
  detail::VoxelMap MakeMap() const override
  {
    constexpr Matrix3 physical{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    return detail::MakeTensorMap(m_Kind, m_Layout ? this->GetFrameOf(*m_Layout) : physical);
  }
  std::string GetMapName() const override { return detail::Text(m_Kind); }

  TensorMapKind m_Kind = TensorMapKind::FractionalAnisotropy;
  std::optional<TensorLayout> m_Layout;
};

} // namespace hotv

#endif
