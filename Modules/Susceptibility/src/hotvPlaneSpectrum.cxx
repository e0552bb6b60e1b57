#include "hotvPlaneSpectrum.h"

#include "detail/hotvThreads.h"

#include <algorithm>
#include <numbers>

namespace hotv::detail
{
namespace
{

using std::numbers::pi;

/** A thread takes about so many pairs of planes at a time. Neighbours share what their stencils read. */
constexpr Index PairsAtOnce = 10;
/** In rows. The processor does not foresee where those of a plane lie in the spectrum. */
constexpr Index FetchAhead = 2;

std::complex<float> GetTurn(Index z, Index pairs, double scale)
{
  return std::complex<float>(std::polar(scale, pi * static_cast<double>(z) / static_cast<double>(2 * pairs)));
}

} // namespace

PlaneSpectrum::PlaneSpectrum(const Grid& grid, int threads)
    : m_Size{grid.size[0], grid.size[1], grid.size[2] / 2, 1}, m_Threads(threads),
      m_WithinPlanes({m_Size[0], m_Size[1], 1, 1}, 1),
      m_AcrossPlanes({m_Size[0], m_Size[2], 1, 1}, 1, {false, true, false, false}), m_Values(Grid{m_Size}, 2)
{
}

double PlaneSpectrum::GetFrequency(int axis, Index k) const
{
  return 2 * pi * (static_cast<double>(k) - (axis == 2 ? 0.25 : 0)) / static_cast<double>(m_Size[axis]);
}

void PlaneSpectrum::ForPairs(const std::function<void(Index, ComplexRow)>& work) const
{
  const Index threads = ResolveThreads(m_Threads);
  const Index tasks = threads * std::max<Index>(1, m_Size[2] / (threads * PairsAtOnce));
  ParallelFor(tasks, m_Threads,
              [&](Index task)
              {
                Buffer real(m_Size[0] * m_Size[1]);
                Buffer imaginary(m_Size[0] * m_Size[1]);
                for (Index z = task * m_Size[2] / tasks; z < (task + 1) * m_Size[2] / tasks; ++z)
                  work(z, {real.data(), imaginary.data()});
              });
}

void PlaneSpectrum::Load(const PlaneWork& make)
{
  ForPairs(
      [&](Index z, ComplexRow planes)
      {
        make(z, planes.real);
        make(z + m_Size[2], planes.imaginary);
        m_WithinPlanes.Forward(planes.real, planes.imaginary);
        const std::complex<float> turn = GetTurn(z, m_Size[2], 1);
        for (Index y = 0; y < m_Size[1]; ++y)
          TurnRow(turn, planes.Skip(y * m_Size[0]), GetRow(y, z), GetRow(std::min(y + FetchAhead, m_Size[1] - 1), z),
                  m_Size[0]);
      });
}

void PlaneSpectrum::Open(Index y)
{
  m_AcrossPlanes.Forward(GetRow(y, 0).real, GetRow(y, 0).imaginary);
}

void PlaneSpectrum::Close(Index y)
{
  m_AcrossPlanes.Inverse(GetRow(y, 0).real, GetRow(y, 0).imaginary);
}

void PlaneSpectrum::Unload(const PlaneWork& use)
{
  ForPairs(
      [&](Index z, ComplexRow planes)
      {
        const std::complex<float> turn =
            GetTurn(-z, m_Size[2], 1 / static_cast<double>(m_Values.GetGrid().GetNumberOfVoxels()));
        for (Index y = 0; y < m_Size[1]; ++y)
          TurnRow(turn, GetRow(y, z), planes.Skip(y * m_Size[0]), GetRow(std::min(y + FetchAhead, m_Size[1] - 1), z),
                  m_Size[0]);
        m_WithinPlanes.Inverse(planes.real, planes.imaginary);
        use(z, planes.real);
        use(z + m_Size[2], planes.imaginary);
      });
}

} // namespace hotv::detail
