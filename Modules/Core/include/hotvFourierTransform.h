#ifndef hotvFourierTransform_h
#define hotvFourierTransform_h

#include "hotvBuffer.h"

#include <complex>
#include <memory>
#include <vector>

namespace hotv::detail
{

using Complex = std::complex<float>;

/** The discrete Fourier transform of the complex values on a grid, which it holds. Neither direction is normalised. The
 * result does not depend on the number of threads. */
class FourierTransform
{
public:
  FourierTransform(const Coordinates& size, int threads);
  ~FourierTransform();

  /** The least length from this one up whose transform is fast. */
  static Index RoundUp(Index length);
  static constexpr Index BytesPerVoxel = 2 * sizeof(Complex);

  const Grid& GetGrid() const { return m_Grid; }
  /** All zero at first. A transform moves them, so ask again after it. */
  Complex* GetValues() { return reinterpret_cast<Complex*>(m_Values.data()); }
  /** As many again, which a transform overwrites. Swap makes them the values. */
  Complex* GetSpare() { return reinterpret_cast<Complex*>(m_Spare.data()); }
  void Swap() { std::swap(m_Values, m_Spare); }

  void Forward() { Transform(false); }
  void Inverse() { Transform(true); }

private:
  struct Stage;
  void Transform(bool isInverse);

  Grid m_Grid;
  int m_Threads;
  Buffer m_Values;
  Buffer m_Spare;
  std::vector<std::unique_ptr<Stage>> m_Stages;
};

/** a b, without the care for infinities that keeps the standard product from being vectorised. */
inline Complex Multiply(Complex a, Complex b)
{
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

} // namespace hotv::detail

#endif
