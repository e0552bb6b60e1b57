#ifndef hotvICTGVDenoisingImageFilter_h
#define hotvICTGVDenoisingImageFilter_h

#include "hotvICTGVRegularizer.h"
#include "hotvMultichannelDenoisingImageFilter.h"

namespace hotv
{

/** \brief Denoises a film, whose last axis is time, as a slow and a fast part. \sa ICTGVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ICTGVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(ICTGVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** How much more a step in time costs than one in space, in the slow and in the fast part. */
  void SetTimeRatios(const std::array<double, 2>& value) { this->Change(m_TimeRatios, value); }
  const std::array<double, 2>& GetTimeRatios() const { return m_TimeRatios; }

protected:
  ICTGVDenoisingImageFilter() { this->SetAxisRole(TInputImage::ImageDimension - 1, AxisRole::Time); }

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<ICTGVRegularizer>(m_TimeRatios, TInputImage::ImageDimension - 1,
                                              this->GetChannelCoupling());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "TimeRatios:";
    detail::Print(os, m_TimeRatios);
    os << '\n';
  }

private:
  std::array<double, 2> m_TimeRatios = ICTGVRegularizer::DefaultTimeRatios;
};

} // namespace hotv

#endif
