#ifndef hotvDirectionalICTGVDenoisingImageFilter_h
#define hotvDirectionalICTGVDenoisingImageFilter_h

#include "hotvDirectionalICTGVRegularizer.h"
#include "hotvMultichannelDenoisingImageFilter.h"

namespace hotv
{

/** \brief Denoises an image with lines or fibres. \sa DirectionalICTGVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class DirectionalICTGVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(DirectionalICTGVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** Along the image's axes. With none, the default, the main one is found. */
  void SetDirections(const std::vector<AxisVector>& value) { this->Change(m_Directions, value); }
  const std::vector<AxisVector>& GetDirections() const { return m_Directions; }

  /** The factor of the differences across a direction. */
  itkSetMacro(Anisotropy, double);
  itkGetConstMacro(Anisotropy, double);

protected:
  DirectionalICTGVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<DirectionalICTGVRegularizer>(m_Directions, m_Anisotropy, this->GetChannelCoupling());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Directions:";
    detail::Print(os, m_Directions);
    os << '\n';
    os << indent << "Anisotropy: " << m_Anisotropy << '\n';
  }

private:
  std::vector<AxisVector> m_Directions;
  double m_Anisotropy = DirectionalICTGVRegularizer::DefaultAnisotropy;
};

} // namespace hotv

#endif
