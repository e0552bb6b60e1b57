#ifndef hotvOscillationTGVDenoisingImageFilter_h
#define hotvOscillationTGVDenoisingImageFilter_h

#include "hotvMultichannelDenoisingImageFilter.h"
#include "hotvOscillationRegularizers.h"

namespace hotv
{

/** \brief Denoises an oscillation about zero. \sa OscillationTGVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class OscillationTGVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(OscillationTGVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** In cycles a voxel. With zero, the default, the strongest is found. */
  void SetFrequency(const AxisVector& value) { this->Change(m_Frequency, value); }
  const AxisVector& GetFrequency() const { return m_Frequency; }

protected:
  OscillationTGVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<OscillationTGVRegularizer>(
        m_Frequency == AxisVector{} ? std::nullopt : std::optional(m_Frequency), this->GetChannelCoupling());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Frequency:";
    detail::Print(os, m_Frequency);
    os << '\n';
  }

private:
  AxisVector m_Frequency{};
};

} // namespace hotv

#endif
