#include "hotvImageMetric.h"

#include "hotvThreads.h"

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
                      for (Index row = begin; row < end; ++row)
                        work(grid.ToCoordinates(row * grid.size[0]));
                    });
}

} // namespace

ImageMetric::ImageMetric(const Sweep& sweep, const Problem& problem, int threads)
    : m_Grid(problem.grid.Normalized()), m_Threads(threads), m_Convolution(FindConvolution(problem)),
      m_Transform(m_Convolution != nullptr ? m_Grid.size : AddMargin(m_Grid.size), threads),
      m_Inverse(m_Transform.GetGrid().GetNumberOfVoxels())
{
  const auto norms = sweep.GetBlockNorms();
  for (int block = 0; block < std::ssize(norms); ++block)
    m_Symbols.push_back(
        {norms[block][0] > 0 ? sweep.GetImageSymbol(block, m_Transform.GetGrid().size) : std::vector<float>()});
  for (const Problem::Term& term : problem.terms)
  {
    Symbol& symbol = m_Symbols.emplace_back();
    if (Applies(term))
      for (const Complex factor : std::span(m_Convolution->GetTransferFunction(), m_Inverse.size()))
        symbol.factors.push_back(factor.real() * factor.real() + factor.imag() * factor.imag());
    else
      symbol.constant = term.norm * term.norm;
  }
}

Index ImageMetric::EstimateMemory(const Grid& grid, int numberOfWeights)
{
  return Grid{AddMargin(grid.size)}.GetNumberOfVoxels() *
         (FourierTransform::BytesPerVoxel + (numberOfWeights + 2) * Index{sizeof(float)});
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

void ImageMetric::Load(const float* real, const float* imaginary, float scale)
{
  const Grid& periodic = m_Transform.GetGrid();
  ForRows(periodic, m_Threads,
          [&](const Coordinates& start)
          {
            Complex* row = m_Transform.GetValues() + periodic.ToOffset(start);
            const Index length = m_Grid.Contains(start) ? m_Grid.size[0] : 0;
            const Index first = m_Grid.ToOffset(start);
            if (imaginary != nullptr)
              for (Index x = 0; x < length; ++x)
                row[x] = {scale * real[first + x], scale * imaginary[first + x]};
            else
              for (Index x = 0; x < length; ++x)
                row[x] = scale * real[first + x];
            std::fill(row + length, row + periodic.size[0], Complex());
          });
}

void ImageMetric::Store(float* real, float* imaginary)
{
  ForRows(m_Grid, m_Threads,
          [&](const Coordinates& start)
          {
            const Complex* row = m_Transform.GetValues() + m_Transform.GetGrid().ToOffset(start);
            const Index first = m_Grid.ToOffset(start);
            const Index length = m_Grid.size[0];
            for (Index x = 0; x < length; ++x)
              real[first + x] = row[x].real();
            if (imaginary != nullptr)
              for (Index x = 0; x < length; ++x)
                imaginary[first + x] = row[x].imag();
          });
}

/** From the spectrum of force + i dual to that of descent + i K descent. The spectrum of a real field is its own mirror
 * image, conjugated, which tells the two apart. */
void ImageMetric::FilterPair()
{
  const Grid& grid = m_Transform.GetGrid();
  ForRows(grid, m_Threads,
          [&](const Coordinates& start)
          {
            Coordinates mirrored{};
            for (int a = 1; a < MaximumAxes; ++a)
              mirrored[a] = (grid.size[a] - start[a]) % grid.size[a];
            const Index first = grid.ToOffset(start);
            const Index length = grid.size[0];
            const Complex* __restrict here = m_Transform.GetValues() + first;
            const Complex* __restrict there = m_Transform.GetValues() + grid.ToOffset(mirrored);
            const Complex* __restrict transfer = m_Convolution->GetTransferFunction() + first;
            const float* __restrict inverse = m_Inverse.data() + first;
            Complex* __restrict out = m_Transform.GetSpare() + first;
            const auto filter = [&](Index x, Complex opposite)
            {
              const Complex force{here[x].real() + opposite.real(), here[x].imag() - opposite.imag()};
              const Complex dual{here[x].imag() + opposite.imag(), opposite.real() - here[x].real()};
              const Complex descent = (force + Multiply(std::conj(transfer[x]), dual)) * (inverse[x] / 2);
              out[x] = Multiply(descent, {1 - transfer[x].imag(), transfer[x].real()});
            };
            filter(0, there[0]);
            for (Index x = 1; x < length; ++x)
              filter(x, there[length - x]);
          });
  m_Transform.Swap();
}

void ImageMetric::Solve(Field& force, const Field* dual, Field* blurred)
{
  // A complex transform carries two real fields: a component and its dual, or two components.
  const int components = force.GetNumberOfComponents();
  for (int c = 0; c < components; c += dual != nullptr ? 1 : 2)
  {
    float* next = c + 1 < components ? force.GetComponent(c + 1) : nullptr;
    Load(force.GetComponent(c), dual != nullptr ? dual->GetComponent(c) : next, 1);
    m_Transform.Forward();
    if (dual != nullptr)
      FilterPair();
    else
      ParallelForRanges(std::ssize(m_Inverse), Grain, m_Threads,
                        [&, values = m_Transform.GetValues()](Index begin, Index end)
                        {
                          for (Index i = begin; i < end; ++i)
                            values[i] *= m_Inverse[i];
                        });
    m_Transform.Inverse();
    Store(force.GetComponent(c), dual != nullptr ? blurred->GetComponent(c) : next);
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
    Load(change.GetComponent(c), nullptr, static_cast<float>(1 / norm));
    m_Transform.Forward();
    const Complex* values = m_Transform.GetValues();
    ParallelFor(std::ssize(m_Symbols), m_Threads,
                [&](Index block)
                {
                  const std::vector<float>& factors = m_Symbols[block].factors;
                  double sum = 0;
#pragma omp simd reduction(+ : sum)
                  for (std::size_t i = 0; i < factors.size(); ++i)
                    sum += factors[i] * (values[i].real() * values[i].real() + values[i].imag() * values[i].imag());
                  gains[block] += sum / count;
                });
  }
  for (std::size_t block = 0; block < gains.size(); ++block)
    gains[block] = std::sqrt(gains[block] + m_Symbols[block].constant);
  return gains;
}

} // namespace hotv::detail
