#include "hotvConvolution.h"

#include "hotvThreads.h"

namespace hotv::detail
{

Grid Convolution::Enlarge(const PointSpreadFunction& psf, Grid image)
{
  for (int a = 0; a < MaximumAxes; ++a)
    if (image.size[a] > 1)
      image.size[a] = FourierTransform::RoundUp(image.size[a] + psf.GetValues().GetGrid().size[a] - 1);
  return image;
}

Convolution::Convolution(const PointSpreadFunction& psf, const Grid& image, int components, int threads)
    : m_Grid(Enlarge(psf, image)), m_Frame{{}, image.size}, m_Components(components), m_Threads(threads),
      m_Transform(m_Grid.size, threads)
{
  const Grid& kernel = psf.GetValues().GetGrid();
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const Index spare = m_Grid.size[a] - (image.size[a] + kernel.size[a] - 1);
    m_Frame.start[a] = kernel.size[a] - 1 - psf.GetCenter()[a] + spare / 2;
  }
  ForEachVoxel(kernel.size,
               [&](const Coordinates& at)
               {
                 Coordinates wrapped{};
                 for (int a = 0; a < MaximumAxes; ++a)
                   wrapped[a] = (at[a] - psf.GetCenter()[a] + m_Grid.size[a]) % m_Grid.size[a];
                 m_Transform.GetValues()[m_Grid.ToOffset(wrapped)] = psf.GetValues().GetValues()[kernel.ToOffset(at)];
               });
  m_Transform.Forward();
  m_Transfer.assign(m_Transform.GetValues(), m_Transform.GetValues() + m_Grid.GetNumberOfVoxels());
  float largest = 0;
  for (const Complex factor : m_Transfer)
    largest = std::max(largest, Multiply(factor, std::conj(factor)).real());
  m_Norm = std::sqrt(largest);
}

void Convolution::Apply(const Field& from, Field& to, bool isAdjoint) const
{
  const Index voxels = m_Grid.GetNumberOfVoxels();
  const auto forVoxels = [&](auto rule)
  {
    ParallelForRanges(voxels, 32768, m_Threads,
                      [rule, values = m_Transform.GetValues()](Index begin, Index end)
                      {
                        for (Index i = begin; i < end; ++i)
                          rule(i, values[i]);
                      });
  };
  const float scale = 1 / static_cast<float>(voxels);
  const float imaginaryScale = isAdjoint ? -scale : scale;
  for (int c = 0; c < from.GetNumberOfComponents(); ++c)
  {
    forVoxels([in = from.GetComponent(c)](Index i, Complex& value) { value = in[i]; });
    m_Transform.Forward();
    forVoxels(
        [=, transfer = m_Transfer.data()](Index i, Complex& value) {
          value = Multiply(value, {scale * transfer[i].real(), imaginaryScale * transfer[i].imag()});
        });
    m_Transform.Inverse();
    if (isAdjoint)
      forVoxels([out = to.GetComponent(c)](Index i, const Complex& value) { out[i] += value.real(); });
    else
      forVoxels([out = to.GetComponent(c)](Index i, const Complex& value) { out[i] = value.real(); });
  }
}

} // namespace hotv::detail
