#include "hotvEchoInputs.h"

#include "detail/hotvFileErrors.h"

namespace hotv
{

EchoInputs::EchoInputs(const EchoSources& sources)
{
  detail::WithFileErrors(sources.phase, [&] { Open(sources, {}, m_Readers); });
}

EchoInputs::EchoInputs(const EchoSources& sources, const detail::InputOptions& options, detail::InputFiles& files)
{
  Open(sources, options, files);
}

void EchoInputs::Open(const EchoSources& sources, detail::InputOptions options, detail::InputFiles& files)
{
  options.series = sources.series;
  m_Found = detail::FindEchoFiles({sources.phase, options}, sources.isOneEcho);
  if (!sources.magnitude.empty() || !sources.magnitudeSeries.empty())
    m_Found.magnitude =
        detail::FindPart({sources.magnitude.empty() ? sources.phase : sources.magnitude, {sources.magnitudeSeries}},
                         "magnitude", sources.isOneEcho);
  if (!sources.imaginary.empty())
    m_Found.imaginary = detail::FindPart({sources.imaginary, {}}, "imaginary", sources.isOneEcho);
  m_Phase = detail::OpenEchoes(files, m_Found.phase);
  m_Magnitude = detail::OpenEchoes(files, m_Found.magnitude, m_Phase);
  m_Imaginary = detail::OpenEchoes(files, m_Found.imaginary, m_Phase);
}

std::string EchoInputs::Describe() const
{
  const std::vector<detail::NamedInput>& other = m_Imaginary ? m_Found.imaginary : m_Found.magnitude;
  return detail::Describe(m_Found.phase) + (other.empty() ? "" : " with ") + detail::Describe(other);
}

} // namespace hotv
