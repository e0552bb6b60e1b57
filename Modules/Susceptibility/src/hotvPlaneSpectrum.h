#ifndef hotvPlaneSpectrum_h
#define hotvPlaneSpectrum_h

#include "detail/hotvFourierTransform.h"
#include "hotvDipoleKernels.h"

#include <functional>

namespace hotv::detail
{

/** The spectrum of a real field that is made and used a plane at a time, while that is in cache. To filter the field,
 * only the spectrum passes through memory, three times.
 *
 * The transform takes the lower half of the planes as real parts and the upper half as imaginary ones, with plane z
 * turned by the angle pi z / depth. That diagonalises convolutions which change sign around the last axis, at half the
 * cost of a complex transform. */
class PlaneSpectrum
{
public:
  /** Is called once with each plane's number and values, from several threads. */
  using PlaneWork = std::function<void(Index, float*)>;

  /** The grid has an even number of planes. */
  PlaneSpectrum(const Grid& grid, int threads);

  /** The numbers of frequencies. */
  const Coordinates& GetSize() const { return m_Size; }
  /** The angle by which a wave turns from voxel to voxel. */
  double GetFrequency(int axis, Index k) const;
  /** The first of a row of frequencies, in any array that is laid out like the real or the imaginary parts. */
  Index GetOffset(Index y, Index z) const { return (y * m_Size[2] + z) * m_Size[0]; }
  ComplexRow GetRow(Index y, Index z)
  {
    return {m_Values.GetComponent(0) + GetOffset(y, z), m_Values.GetComponent(1) + GetOffset(y, z)};
  }

  /** Transforms the planes that `make` fills, but not across them. */
  void Load(const PlaneWork& make);
  /** Completes the transform for the rows of one frequency y. */
  void Open(Index y);
  /** The inverses. */
  void Close(Index y);
  void Unload(const PlaneWork& use);

private:
  /** Calls `work(z, planes)` for the lower half of the planes, with room for two planes. */
  void ForPairs(const std::function<void(Index, ComplexRow)>& work) const;

  Coordinates m_Size;
  int m_Threads;
  FourierTransform m_WithinPlanes;
  FourierTransform m_AcrossPlanes;
  Field m_Values;
};

} // namespace hotv::detail

#endif
