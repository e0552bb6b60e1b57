#include "hotvConvolution.h"

#include "detail/hotvThreads.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

/** A margin is limited to this share of the image's length, but not to fewer voxels than these. */
constexpr Index LengthOverMargin = 4;
constexpr Index NarrowestMargin = 16;

} // namespace

Coordinates Convolution::LimitMargin(const Grid& image)
{
  Coordinates margin{};
  for (int a = 0; a < MaximumAxes; ++a)
    margin[a] = std::max(NarrowestMargin, image.size[a] / LengthOverMargin);
  return margin;
}

Grid Convolution::Enlarge(const PointSpreadFunction& psf, Grid image, const std::optional<Coordinates>& margin)
{
  for (int a = 0; a < MaximumAxes; ++a)
    if (const Index reach = psf.GetValues().GetGrid().size[a] - 1; image.size[a] > 1)
      image.size[a] = FourierTransform::RoundUp(image.size[a] + (margin ? std::min(reach, (*margin)[a]) : reach));
  return image;
}

Convolution::Convolution(const PointSpreadFunction& psf, const Grid& image, int components, int threads,
                         const std::optional<Coordinates>& margin)
    : m_Grid(Enlarge(psf, image, margin)), m_Frame{{}, image.size}, m_Components(components), m_Threads(threads),
      m_Transform(m_Grid.size, threads), m_Transfer(m_Grid, 2), m_Work(m_Grid, 2)
{
  const Grid& kernel = psf.GetValues().GetGrid();
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const Index reach = kernel.size[a] - 1;
    m_Scene.size[a] = std::min(image.size[a] + reach, m_Grid.size[a]);
    m_Frame.start[a] = (reach - psf.GetCenter()[a]) * (m_Scene.size[a] - image.size[a]) / std::max<Index>(1, reach);
  }
  ForEachVoxel(kernel.size,
               [&](const Coordinates& at)
               {
                 Coordinates wrapped{};
                 for (int a = 0; a < MaximumAxes; ++a)
                   wrapped[a] = ((at[a] - psf.GetCenter()[a]) % m_Grid.size[a] + m_Grid.size[a]) % m_Grid.size[a];
                 m_Transfer.GetComponent(0)[m_Grid.ToOffset(wrapped)] +=
                     psf.GetValues().GetValues()[kernel.ToOffset(at)];
               });
  float* real = m_Transfer.GetComponent(0);
  float* imaginary = m_Transfer.GetComponent(1);
  m_Transform.Forward(real, imaginary);
  float largest = 0;
  for (Index i = 0; i < m_Grid.GetNumberOfVoxels(); ++i)
    largest = std::max(largest, real[i] * real[i] + imaginary[i] * imaginary[i]);
  m_Norm = std::sqrt(largest);
}

void Convolution::Sharpen(Field& field, double floor) const
{
  Field factors = m_Transfer;
  for (Index i = 0; i < m_Grid.GetNumberOfVoxels(); ++i)
  {
    float& real = factors.GetComponent(0)[i];
    float& imaginary = factors.GetComponent(1)[i];
    real = 1 / std::sqrt(real * real + imaginary * imaginary + static_cast<float>(floor));
    imaginary = 0;
  }
  Apply(factors, field, field, false);
}

void Convolution::Apply(const Field& factors, const Field& from, Field& to, bool isAdjoint) const
{
  const Index voxels = m_Grid.GetNumberOfVoxels();
  const auto forRanges = [&](const std::function<void(Index, Index)>& work)
  { ParallelForRanges(voxels, 32768, m_Threads, work); };
  float* real = m_Work.GetComponent(0);
  float* imaginary = m_Work.GetComponent(1);
  const float scale = 1 / static_cast<float>(voxels);
  const float imaginaryScale = isAdjoint ? -scale : scale;
  for (int c = 0; c < from.GetNumberOfComponents(); ++c)
  {
    forRanges(
        [&](Index begin, Index end)
        {
          std::copy(from.GetComponent(c) + begin, from.GetComponent(c) + end, real + begin);
          std::fill(imaginary + begin, imaginary + end, 0.0F);
        });
    m_Transform.Forward(real, imaginary);
    forRanges(
        [=, transfer = factors.GetComponent(0)](Index begin, Index end)
        {
#pragma omp simd
          for (Index i = begin; i < end; ++i)
          {
            const float a = scale * transfer[i];
            const float b = imaginaryScale * transfer[voxels + i];
            const float product = a * real[i] - b * imaginary[i];
            imaginary[i] = a * imaginary[i] + b * real[i];
            real[i] = product;
          }
        });
    m_Transform.Inverse(real, imaginary);
    forRanges(
        [=, out = to.GetComponent(c)](Index begin, Index end)
        {
          if (isAdjoint)
            std::transform(real + begin, real + end, out + begin, out + begin, std::plus<>());
          else
            std::copy(real + begin, real + end, out + begin);
        });
  }
}

} // namespace hotv::detail
