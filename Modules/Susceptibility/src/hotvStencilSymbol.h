#ifndef hotvStencilSymbol_h
#define hotvStencilSymbol_h

#include "hotvPlaneSpectrum.h"

namespace hotv::detail
{

/** The factors of a stencil at the frequencies of a PlaneSpectrum. */
class StencilSymbol
{
public:
  StencilSymbol(const CompactStencil& stencil, const PlaneSpectrum& spectrum);

  RowSymbol GetRow(Index y, Index z) const;

private:
  CompactStencil m_Stencil;
  std::vector<float> m_Cosines;
  std::vector<float> m_Sines;
  /** The unit numbers whose angles are the frequencies. */
  std::vector<std::complex<double>> m_AlongY;
  std::vector<std::complex<double>> m_AlongZ;
};

} // namespace hotv::detail

#endif
