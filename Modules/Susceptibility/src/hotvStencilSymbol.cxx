#include "hotvStencilSymbol.h"

#include <cmath>

namespace hotv::detail
{

StencilSymbol::StencilSymbol(const CompactStencil& stencil, const PlaneSpectrum& spectrum) : m_Stencil(stencil)
{
  const Coordinates& size = spectrum.GetSize();
  for (Index x = 0; x < size[0]; ++x)
  {
    m_Cosines.push_back(static_cast<float>(std::cos(spectrum.GetFrequency(0, x)) - 1));
    m_Sines.push_back(static_cast<float>(std::sin(spectrum.GetFrequency(0, x))));
  }
  for (Index y = 0; y < size[1]; ++y)
    m_AlongY.push_back(std::polar(1.0, spectrum.GetFrequency(1, y)));
  for (Index z = 0; z < size[2]; ++z)
    m_AlongZ.push_back(std::polar(1.0, spectrum.GetFrequency(2, z)));
}

RowSymbol StencilSymbol::GetRow(Index y, Index z) const
{
  const auto& f = m_Stencil.factors;
  const std::complex<double> b = m_AlongY[y];
  const std::complex<double> c = m_AlongZ[z];
  const double both = b.real() * c.real();
  const double cross = b.imag() * c.imag();
  double constant = f[1] * b.real() + f[2] * c.real() + f[7] * (both - cross) + f[8] * (both + cross);
  for (const float factor : f)
    constant -= factor;
  const double cosine = f[0] + (f[3] + f[4]) * b.real() + (f[5] + f[6]) * c.real();
  const double sine = (f[4] - f[3]) * b.imag() + (f[6] - f[5]) * c.imag();
  return {static_cast<float>(2 * (constant + cosine)), static_cast<float>(2 * cosine), static_cast<float>(2 * sine),
          m_Cosines.data(), m_Sines.data()};
}

} // namespace hotv::detail
