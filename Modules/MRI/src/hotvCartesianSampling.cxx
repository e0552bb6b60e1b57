#include "detail/hotvFourierTransform.h"
#include "detail/hotvThreads.h"
#include "hotvSampling.h"

#include <numbers>

// The centred transform at index k is the plain one at k - c, turned by the angle 2 pi (k - c) c / n, where c = n / 2.

namespace hotv::detail
{
namespace
{

using Axes = std::array<bool, 3>;

/** Between the indices of the centred transform and those of the plain one. */
class Centering
{
public:
  Centering(const Grid& grid, const Axes& axes) : m_Frame{{grid.size[0], grid.size[1], grid.size[2], 1}}
  {
    for (int a = 0; a < 3; ++a)
    {
      const Index length = grid.size[a];
      const Index center = axes[a] ? length / 2 : 0;
      m_Scale /= axes[a] ? std::sqrt(static_cast<float>(length)) : 1;
      for (Index k = 0; k < length; ++k)
      {
        const Index plain = (k - center + length) % length;
        m_Offsets[a].push_back(plain * m_Frame.GetStride(a));
        m_Turns[a].emplace_back(std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(plain * center % length) /
                                                    static_cast<double>(length)));
      }
    }
  }

  const Grid& GetFrame() const { return m_Frame; }
  float GetScale() const { return m_Scale; }
  Index GetOffset(const Coordinates& at) const
  {
    return m_Offsets[0][at[0]] + m_Offsets[1][at[1]] + m_Offsets[2][at[2]];
  }
  std::complex<float> GetTurn(const Coordinates& at) const
  {
    return m_Turns[0][at[0]] * m_Turns[1][at[1]] * m_Turns[2][at[2]];
  }

private:
  Grid m_Frame;
  float m_Scale = 1;
  std::array<std::vector<Index>, 3> m_Offsets;
  std::array<std::vector<std::complex<float>>, 3> m_Turns;
};

/** Those along which the pattern changes. */
Axes FindSparseAxes(const Grid& grid, const Mask& measured)
{
  Axes axes{};
  Index i = 0;
  const std::array strides{grid.GetStride(0), grid.GetStride(1), grid.GetStride(2)};
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 for (int a = 0; a < 3; ++a)
                   axes[a] = axes[a] || (at[a] > 0 && measured[i] != measured[i - strides[a]]);
                 ++i;
               });
  return axes;
}

class CartesianSampling final : public Sampling
{
public:
  CartesianSampling(const Grid& grid, const Mask& measured, SampleForm form)
      : m_Axes(form == SampleForm::Fast ? FindSparseAxes(grid, measured) : Axes{true, true, true}),
        m_Measured(measured), m_Centering(grid, m_Axes),
        m_Transform(m_Centering.GetFrame().size, 1, {m_Axes[0], m_Axes[1], m_Axes[2]}), m_Runs(grid.size[3])
  {
    m_Image = grid;
    m_HasImageRows = !m_Axes[0];
    m_Work = m_Centering.GetFrame();
    for (int a = 0; a < 3; ++a)
      m_Factors[a].assign(grid.size[a], a == 0 ? m_Centering.GetScale() : 1);
    Index i = 0;
    for (std::vector<Run>& runs : m_Runs)
    {
      Index count = m_Firsts.back();
      ForEachVoxel(m_Work.size,
                   [&](const Coordinates& at)
                   {
                     if (measured[i++] == 0)
                       return;
                     const Index offset = m_Centering.GetOffset(at);
                     if (runs.empty() || runs.back().offset + runs.back().length != offset)
                       runs.push_back({offset, 0});
                     ++runs.back().length;
                     ++count;
                     if (form == SampleForm::Plain)
                       m_Turns.push_back(m_Centering.GetTurn(at));
                   });
      m_Firsts.push_back(count);
    }
  }

  Field Gather(const Field& samples) const override
  {
    Field values(Grid{{GetCount(), 1, 1, 1}}, samples.GetNumberOfComponents());
    Field frame(m_Work, 2);
    const Index voxels = m_Work.GetNumberOfVoxels();
    for (int coil = 0; 2 * coil < samples.GetNumberOfComponents(); ++coil)
      for (Index t = 0, next = 0; t < m_Image.size[3]; ++t)
      {
        for (int part = 0; part < 2; ++part)
          std::copy_n(samples.GetComponent(2 * coil + part) + t * voxels, voxels, frame.GetComponent(part));
        TransformCentered(frame, {!m_Axes[0], !m_Axes[1], !m_Axes[2]}, true, 1);
        Index i = 0;
        ForEachVoxel(m_Work.size,
                     [&](const Coordinates& at)
                     {
                       if (m_Measured[t * voxels + i] != 0)
                         GetCoil(values, coil)
                             .Set(next++,
                                  GetCoil(frame)[i] * (m_Turns.empty() ? std::conj(m_Centering.GetTurn(at)) : 1));
                       ++i;
                     });
      }
    return values;
  }

  void Forward(Index frame, Field& work, Target values) const override
  {
    m_Transform.Forward(work.GetComponent(0), work.GetComponent(1));
    Target next = values;
    for (const auto& [offset, length] : m_Runs[frame])
      next = {std::copy_n(work.GetComponent(0) + offset, length, next.real),
              std::copy_n(work.GetComponent(1) + offset, length, next.imaginary)};
    for (Index i = 0; !m_Turns.empty() && i < next.real - values.real; ++i)
      values.Set(i, values[i] * m_Turns[GetFirst(frame) + i]);
  }

  void Adjoint(Index frame, Source values, Field& work) const override
  {
    std::ranges::fill(work.GetValues(), 0.0F);
    Index done = 0;
    for (const auto& [offset, length] : m_Runs[frame])
    {
      const Target to = GetCoil(work) + offset;
      std::copy_n(values.real + done, length, to.real);
      std::copy_n(values.imaginary + done, length, to.imaginary);
      for (Index i = 0; !m_Turns.empty() && i < length; ++i)
        to.Set(i, to[i] * std::conj(m_Turns[GetFirst(frame) + done + i]));
      done += length;
    }
    m_Transform.Inverse(work.GetComponent(0), work.GetComponent(1));
  }

private:
  struct Run
  {
    Index offset;
    Index length;
  };

  Axes m_Axes;
  Mask m_Measured;
  Centering m_Centering;
  FourierTransform m_Transform;
  std::vector<std::vector<Run>> m_Runs;
  std::vector<std::complex<float>> m_Turns; ///< of each value, in the plain form; otherwise the data are turned
};

} // namespace

Mask FindMeasured(const Field& samples)
{
  Mask measured(samples.GetGrid().GetNumberOfVoxels());
  for (int c = 0; c < samples.GetNumberOfComponents(); ++c)
    std::transform(measured.begin(), measured.end(), samples.GetComponent(c), measured.begin(),
                   [](std::uint8_t already, float value) { return already | (value != 0 ? 1 : 0); });
  return measured;
}

std::unique_ptr<Sampling> MakeCartesianSampling(const Grid& grid, const Mask& measured, SampleForm form)
{
  return std::make_unique<CartesianSampling>(grid, measured, form);
}

void TransformCentered(Field& coils, const std::array<bool, 3>& axes, bool isInverse, int threads)
{
  const Grid& grid = coils.GetGrid();
  const Centering centering(grid, axes);
  const Grid& frame = centering.GetFrame();
  const FourierTransform transform(frame.size, 1, {axes[0], axes[1], axes[2]});
  ParallelFor(coils.GetNumberOfComponents() / 2 * grid.size[3], threads,
              [&](Index n)
              {
                Target values =
                    GetCoil(coils, static_cast<int>(n / grid.size[3])) + n % grid.size[3] * frame.GetNumberOfVoxels();
                // Exchanging the parts before and after makes it the inverse.
                if (isInverse)
                  std::swap(values.real, values.imaginary);
                Field plain(frame, 2);
                std::copy_n(values.real, frame.GetNumberOfVoxels(), plain.GetComponent(0));
                std::copy_n(values.imaginary, frame.GetNumberOfVoxels(), plain.GetComponent(1));
                transform.Forward(plain.GetComponent(0), plain.GetComponent(1));
                Index i = 0;
                ForEachVoxel(frame.size,
                             [&](const Coordinates& at) {
                               values.Set(i++, GetCoil(plain)[centering.GetOffset(at)] * centering.GetTurn(at) *
                                                   centering.GetScale());
                             });
              });
}

} // namespace hotv::detail
