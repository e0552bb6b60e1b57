#ifndef hotvOscillationICTGVDenoisingImageFilter_h
#define hotvOscillationICTGVDenoisingImageFilter_h

#include "hotvMultichannelDenoisingImageFilter.h"
#include "hotvOscillationRegularizers.h"

namespace hotv
{

/** \brief Denoises an image with textures, as a cartoon and a texture. \sa OscillationICTGVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class OscillationICTGVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(OscillationICTGVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** In cycles a voxel. With none, the default, they are found. */
  void SetFrequencies(const std::vector<AxisVector>& value) { this->Change(m_Frequencies, value); }
  const std::vector<AxisVector>& GetFrequencies() const { return m_Frequencies; }

protected:
  OscillationICTGVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<OscillationICTGVRegularizer>(m_Frequencies, this->GetChannelCoupling());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Frequencies:";
    detail::Print(os, m_Frequencies);
    os << '\n';
  }

private:
  std::vector<AxisVector> m_Frequencies;
};

} // namespace hotv

#endif
