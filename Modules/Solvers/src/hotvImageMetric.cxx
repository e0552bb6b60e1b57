#include "hotvImageMetric.h"

#include "detail/hotvThreads.h"

#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

constexpr Index Grain = 32768;

const LinearOperator* FindConvolution(const Problem& problem)
{
  for (const Problem::Term& term : problem.terms)
    if (term.forward != nullptr && term.forward->GetTransferFunction() != nullptr)
      return term.forward;
  return nullptr;
}

/** A margin lets opposite borders differ without the stiffness of a jump between them. */
Coordinates AddMargin(Coordinates size)
{
  for (Index& length : size)
    length = length > 1 ? FourierTransform::RoundUp(length + 4 + length / 32) : 1;
  return size;
}

/** Calls `work(first voxel)` for each row, from several threads. */
template <typename Work>
void ForRows(const Grid& grid, int threads, Work work)
{
  ParallelForRanges(grid.GetNumberOfRows(), Grain / grid.size[0] + 1, threads,
                    [&](Index begin, Index end)
                    {
                      Coordinates start = grid.ToCoordinates(begin * grid.size[0]);
                      for (Index row = begin; row < end; ++row)
                      {
                        work(std::as_const(start));
                        for (int a = 1; a < MaximumAxes && ++start[a] == grid.size[a]; ++a)
                          start[a] = 0;
                      }
                    });
}

} // namespace

ImageMetric::ImageMetric(const Sweep& sweep, const Problem& problem, int threads)
    : m_Grid(problem.grid.Normalized()), m_Threads(threads), m_Convolution(FindConvolution(problem)),
      m_Transform(m_Convolution != nullptr ? m_Grid.size : AddMargin(m_Grid.size), threads),
      m_Padded(m_Transform.GetGrid(), 2), m_Inverse(m_Transform.GetGrid().GetNumberOfVoxels())
{
  const auto norms = sweep.GetBlockNorms();
  for (int block = 0; block < std::ssize(norms); ++block)
    m_Symbols.push_back(
        {norms[block][0] > 0 ? sweep.GetImageSymbol(block, m_Transform.GetGrid().size) : std::vector<float>()});
  for (const Problem::Term& term : problem.terms)
  {
    Symbol& symbol = m_Symbols.emplace_back();
    if (Applies(term))
    {
      const Field& transfer = *m_Convolution->GetTransferFunction();
      symbol.factors.resize(m_Inverse.size());
      std::transform(transfer.GetComponent(0), transfer.GetComponent(1), transfer.GetComponent(1),
                     symbol.factors.begin(),
                     [](float real, float imaginary) { return real * real + imaginary * imaginary; });
    }
    else
      symbol.constant = term.norm * term.norm;
  }
}

Index ImageMetric::EstimateMemory(const Grid& grid, int numberOfWeights)
{
  return Grid{AddMargin(grid.size)}.GetNumberOfVoxels() * (numberOfWeights + 4) * Index{sizeof(float)};
}

void ImageMetric::SetCoefficients(const std::vector<double>& coefficients, double ridge)
{
  double constant = ridge;
  for (std::size_t block = 0; block < m_Symbols.size(); ++block)
    constant += coefficients[block] * m_Symbols[block].constant;
  const auto count = static_cast<float>(m_Inverse.size());
  ParallelForRanges(std::ssize(m_Inverse), Grain, m_Threads,
                    [&](Index begin, Index end)
                    {
                      float* inverse = m_Inverse.data();
                      std::fill(inverse + begin, inverse + end, static_cast<float>(constant));
                      for (std::size_t block = 0; block < m_Symbols.size(); ++block)
                        if (const std::vector<float>& factors = m_Symbols[block].factors; !factors.empty())
                          for (Index i = begin; i < end; ++i)
                            inverse[i] += static_cast<float>(coefficients[block]) * factors[i];
                      for (Index i = begin; i < end; ++i)
                        inverse[i] = 1 / inverse[i] / count;
                    });
}

void ImageMetric::Pad(const float* values, int component, float scale)
{
  const Grid& periodic = m_Transform.GetGrid();
  ForRows(periodic, m_Threads,
          [&](const Coordinates& start)
          {
            float* row = m_Padded.GetComponent(component) + periodic.ToOffset(start);
            const Index length = values != nullptr && m_Grid.Contains(start) ? m_Grid.size[0] : 0;
            const Index first = m_Grid.ToOffset(start);
            for (Index x = 0; x < length; ++x)
              row[x] = scale * values[first + x];
            std::fill(row + length, row + periodic.size[0], 0.0F);
          });
}

void ImageMetric::Unpad(int component, float* values) const
{
  ForRows(m_Grid, m_Threads,
          [&](const Coordinates& start)
          {
            std::copy_n(m_Padded.GetComponent(component) + m_Transform.GetGrid().ToOffset(start), m_Grid.size[0],
                        values + m_Grid.ToOffset(start));
          });
}

/** From the spectrum of force + i dual to that of descent + i K descent. The spectrum of a real field is its own mirror
 * image, conjugated, which tells the two apart. */
void ImageMetric::FilterPair(float* real, float* imaginary) const
{
  const Index length = m_Grid.size[0];
  const Field& transfer = *m_Convolution->GetTransferFunction();
  ForRows(m_Grid, m_Threads,
          [&](const Coordinates& start)
          {
            Coordinates mirrored{};
            for (int a = 1; a < MaximumAxes; ++a)
              mirrored[a] = start[a] > 0 ? m_Grid.size[a] - start[a] : 0;
            const Index here = m_Grid.ToOffset(start);
            const Index there = m_Grid.ToOffset(mirrored);
            // Either row of a pair could serve both. Taking turns shares the work among the threads.
            if (const Index lower = std::min(here, there);
                here != (lower / Grain % 2 == 0 ? lower : std::max(here, there)))
              return;
            const auto filter = [=, a = transfer.GetComponent(0), b = transfer.GetComponent(1),
                                 inverse = m_Inverse.data()](Index i, Index j)
            {
              const float dualReal = imaginary[i] + imaginary[j];
              const float dualImaginary = real[j] - real[i];
              const float x = (real[i] + real[j] + a[i] * dualReal + b[i] * dualImaginary) * inverse[i] / 2;
              const float y = (imaginary[i] - imaginary[j] + a[i] * dualImaginary - b[i] * dualReal) * inverse[i] / 2;
              const float blurredReal = a[i] * x - b[i] * y;
              const float blurredImaginary = a[i] * y + b[i] * x;
              real[i] = x - blurredImaginary;
              imaginary[i] = y + blurredReal;
              real[j] = x + blurredImaginary;
              imaginary[j] = blurredReal - y;
            };
            filter(here, there);
            const Index end = here == there ? length / 2 + 1 : length;
#pragma omp simd
            for (Index x = 1; x < end; ++x)
              filter(here + x, there + length - x);
          });
}

// A complex transform carries two real fields: a component and its dual, or two components.

void ImageMetric::Solve(Field& force, Field& dual) const
{
  for (int c = 0; c < force.GetNumberOfComponents(); ++c)
  {
    m_Transform.Forward(force.GetComponent(c), dual.GetComponent(c));
    FilterPair(force.GetComponent(c), dual.GetComponent(c));
    m_Transform.Inverse(force.GetComponent(c), dual.GetComponent(c));
  }
}

void ImageMetric::Solve(Field& force)
{
  float* real = m_Padded.GetComponent(0);
  float* imaginary = m_Padded.GetComponent(1);
  for (int c = 0; c < force.GetNumberOfComponents(); c += 2)
  {
    float* next = c + 1 < force.GetNumberOfComponents() ? force.GetComponent(c + 1) : nullptr;
    Pad(force.GetComponent(c), 0, 1);
    Pad(next, 1, 1);
    m_Transform.Forward(real, imaginary);
    ParallelForRanges(std::ssize(m_Inverse), Grain, m_Threads,
                      [&](Index begin, Index end)
                      {
                        for (float* part : {real, imaginary})
                          for (Index i = begin; i < end; ++i)
                            part[i] *= m_Inverse[i];
                      });
    m_Transform.Inverse(real, imaginary);
    Unpad(0, force.GetComponent(c));
    if (next != nullptr)
      Unpad(1, next);
  }
}

std::vector<double> ImageMetric::MeasureGains(const Field& change)
{
  const double norm = std::sqrt(Dot(change, change));
  if (!(norm > 1e-30))
    return {};
  std::vector<double> gains(m_Symbols.size());
  const auto count = static_cast<double>(m_Inverse.size());
  for (int c = 0; c < change.GetNumberOfComponents(); ++c)
  {
    float* real = m_Padded.GetComponent(0);
    float* imaginary = m_Padded.GetComponent(1);
    Pad(change.GetComponent(c), 0, static_cast<float>(1 / norm));
    Pad(nullptr, 1, 1);
    m_Transform.Forward(real, imaginary);
    ParallelFor(std::ssize(m_Symbols), m_Threads,
                [&](Index block)
                {
                  const std::vector<float>& factors = m_Symbols[block].factors;
                  double sum = 0;
#pragma omp simd reduction(+ : sum)
                  for (std::size_t i = 0; i < factors.size(); ++i)
                    sum += factors[i] * (real[i] * real[i] + imaginary[i] * imaginary[i]);
                  gains[block] += sum / count;
                });
  }
  for (std::size_t block = 0; block < gains.size(); ++block)
    gains[block] = std::sqrt(gains[block] + m_Symbols[block].constant);
  return gains;
}

} // namespace hotv::detail
