#include "detail/hotvBlurredProjector.h"

#include "detail/hotvGaussianBlur.h"

namespace hotv::detail
{

BlurredProjector::BlurredProjector(Projector projector, double width, int threads)
    : m_Projector(std::move(projector)), m_Width(width), m_Threads(threads)
{
  if (width > 0)
    m_Work.fill(MakeDomain());
}

void BlurredProjector::Forward(const Field& image, Field& measurements) const
{
  if (m_Width > 0)
    BlurByGaussian(image, m_Width, m_Work[0], m_Work[1], m_Threads);
  m_Projector.Forward(m_Width > 0 ? m_Work[0] : image, measurements);
}

void BlurredProjector::AddAdjoint(const Field& measurements, Field& image) const
{
  if (m_Width == 0)
    return m_Projector.AddAdjoint(measurements, image);
  std::ranges::fill(m_Work[1].GetValues(), 0.0F);
  m_Projector.AddAdjoint(measurements, m_Work[1]);
  BlurByGaussian(m_Work[1], m_Width, m_Work[0], m_Work[1], m_Threads);
  std::ranges::transform(m_Work[0].GetValues(), image.GetValues(), image.GetComponent(0), std::plus<>());
}

} // namespace hotv::detail
