#include "hotvTexture.h"

#include "detail/hotvFourierTransform.h"
#include "hotvError.h"

#include <Eigen/Eigenvalues>

#include <cmath>
#include <numbers>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** The spectra of this many tiles are enough. */
constexpr std::size_t MostTiles = 128;

void RequireTiles(const std::string& what, std::span<const MaskedField> tiles)
{
  if (tiles.empty())
    throw Error("there is no image in which to find the " + what + " of a texture, so it must be given");
}

/** The power of the tiles at each frequency, on a grid twice as fine as their own. */
class Spectrum
{
public:
  explicit Spectrum(std::span<const MaskedField> tiles) : m_Tile(tiles[0].values.GetGrid())
  {
    for (int a = 0; a < MaximumAxes; ++a)
      m_Grid.size[a] = m_Tile.size[a] > 1 ? FourierTransform::RoundUp(2 * m_Tile.size[a]) : 1;
    const FourierTransform transform(m_Grid.size, 1);
    const std::vector<float> window = MakeWindow();
    m_Power.resize(m_Grid.GetNumberOfVoxels());
    for (const MaskedField& tile : tiles.first(std::min(tiles.size(), MostTiles)))
      for (int c = 0; c < tile.values.GetNumberOfComponents(); ++c)
      {
        const float* values = tile.values.GetComponent(c);
        double sum = 0;
        double weight = 1e-30;
        for (Index i = 0; i < std::ssize(window); ++i)
        {
          sum += tile.IsInside(i) ? window[i] * values[i] : 0;
          weight += tile.IsInside(i) ? window[i] : 0;
        }
        Field padded(m_Grid, 2);
        float* real = padded.GetComponent(0);
        float* imaginary = padded.GetComponent(1);
        for (Index i = 0; i < std::ssize(window); ++i)
          if (tile.IsInside(i))
            real[m_Grid.ToOffset(m_Tile.ToCoordinates(i))] = window[i] * static_cast<float>(values[i] - sum / weight);
        transform.Forward(real, imaginary);
        for (std::size_t i = 0; i < m_Power.size(); ++i)
          m_Power[i] += double{real[i]} * real[i] + double{imaginary[i]} * imaginary[i];
      }
  }

  const Grid& GetGrid() const { return m_Grid; }

  /** Frequencies wrap around. */
  double At(Coordinates at) const
  {
    for (int a = 0; a < MaximumAxes; ++a)
      at[a] = (at[a] % m_Grid.size[a] + m_Grid.size[a]) % m_Grid.size[a];
    return m_Power[m_Grid.ToOffset(at)] + 1e-300;
  }

  /** The top of the parabola through the logarithms around a peak, in cycles a voxel. */
  AxisVector Refine(const Coordinates& at) const
  {
    AxisVector frequency{};
    for (int a = 0; a < MaximumAxes; ++a)
    {
      const auto logAt = [&](Index step)
      {
        Coordinates there = at;
        there[a] += step;
        return std::log(At(there));
      };
      const double bend = 2 * logAt(0) - logAt(-1) - logAt(1);
      const double position = static_cast<double>(at[a]) + (bend > 0 ? (logAt(1) - logAt(-1)) / (2 * bend) : 0);
      frequency[a] = std::clamp(position / static_cast<double>(m_Grid.size[a]), -0.5, 0.5);
    }
    return frequency;
  }

private:
  std::vector<float> MakeWindow() const
  {
    std::vector<float> window;
    ForEachVoxel(m_Tile.size,
                 [&](const Coordinates& at)
                 {
                   double value = 1;
                   for (int a = 0; a < MaximumAxes; ++a)
                     value *= std::pow(std::sin(std::numbers::pi * (static_cast<double>(at[a]) + 0.5) /
                                                static_cast<double>(m_Tile.size[a])),
                                       2);
                   window.push_back(static_cast<float>(value));
                 });
    return window;
  }

  Grid m_Tile;
  Grid m_Grid;
  std::vector<double> m_Power;
};

struct Peak
{
  Coordinates at;
  double power;
  /** Over the power beside it. An edge is a ridge from the origin, so that is taken along the radius. */
  double prominence;
};

std::vector<Peak> FindPeaks(const Spectrum& spectrum)
{
  // The window's main lobe is four of these steps in radius.
  constexpr double lobe = 4.5;
  const Grid& grid = spectrum.GetGrid();
  Coordinates around{};
  for (int a = 0; a < MaximumAxes; ++a)
    around[a] = grid.size[a] > 1 ? 3 : 1;
  std::vector<Peak> peaks;
  ForEachVoxel(grid.size,
               [&](Coordinates at)
               {
                 AxisVector steps{};
                 for (int a = 0; a < MaximumAxes; ++a)
                 {
                   at[a] -= (grid.size[a] - 1) / 2;
                   steps[a] = static_cast<double>(at[a]);
                 }
                 const double radius = GetLength(steps);
                 if (radius < lobe || at < Coordinates{})
                   return;
                 const double power = spectrum.At(at);
                 bool isHighest = true;
                 ForEachVoxel(around,
                              [&](Coordinates step)
                              {
                                for (int a = 0; a < MaximumAxes; ++a)
                                  step[a] -= around[a] / 2;
                                isHighest = isHighest && spectrum.At(Add(at, step)) <= power;
                              });
                 if (!isHighest)
                   return;
                 double beside = 0;
                 for (const double sign : {-1, 1})
                 {
                   Coordinates there{};
                   for (int a = 0; a < MaximumAxes; ++a)
                     there[a] = std::lround(steps[a] * (1 + sign * lobe / radius));
                   beside += spectrum.At(there) / 2;
                 }
                 peaks.push_back({at, power, power / beside});
               });
  return peaks;
}

} // namespace

double GetLength(const AxisVector& vector)
{
  return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
}

std::vector<double> Flatten(const std::vector<AxisVector>& vectors)
{
  std::vector<double> entries;
  for (const AxisVector& vector : vectors)
    entries.insert(entries.end(), vector.begin(), vector.end());
  return entries;
}

void CheckVectors(const std::string& what, const std::vector<AxisVector>& vectors, int most)
{
  if (std::ssize(vectors) > most)
    throw Error("at most " + std::to_string(most) + " parts can have a " + what);
  for (const AxisVector& vector : vectors)
    if (!(std::isfinite(GetLength(vector)) && GetLength(vector) > 0))
      throw Error("a " + what + " must be finite and not zero");
}

AxisVector FindDirection(std::span<const MaskedField> tiles)
{
  RequireTiles("direction", tiles);
  const Grid& grid = tiles[0].values.GetGrid();
  std::vector<int> axes;
  Coordinates cell{1, 1, 1, 1};
  Coordinates cells = grid.size;
  for (int a = 0; a < MaximumAxes; ++a)
    if (grid.size[a] > 1)
    {
      axes.push_back(a);
      cell[a] = 2;
      --cells[a];
    }

  // The structure tensor, of gradients at the centres of cells. Noise adds to its diagonal alone, alike for all axes
  // before the spacing is divided out; the differences of the cell's highest order measure that.
  const auto count = std::ssize(axes);
  Eigen::MatrixXd tensor = Eigen::MatrixXd::Zero(count, count);
  Eigen::VectorXd gradient(count);
  double noise = 0;
  for (const MaskedField& tile : tiles.first(std::min(tiles.size(), MostTiles)))
    for (int c = 0; c < tile.values.GetNumberOfComponents(); ++c)
      ForEachVoxel(cells,
                   [&](const Coordinates& at)
                   {
                     gradient.setZero();
                     double twist = 0;
                     bool isInside = true;
                     ForEachVoxel(cell,
                                  [&](const Coordinates& corner)
                                  {
                                    const Index i = grid.ToOffset(Add(at, corner));
                                    const double value = tile.values.GetComponent(c)[i];
                                    isInside = isInside && tile.IsInside(i);
                                    for (Index k = 0; k < count; ++k)
                                      gradient[k] += corner[axes[k]] == 1 ? value : -value;
                                    twist += (corner[0] + corner[1] + corner[2] + corner[3]) % 2 == 1 ? value : -value;
                                  });
                     if (isInside)
                     {
                       tensor.noalias() += gradient * gradient.transpose();
                       noise += twist * twist;
                     }
                   });
  tensor.diagonal().array() -= noise;
  for (Index k = 0; k < count; ++k)
  {
    tensor.row(k) /= grid.spacing[axes[k]];
    tensor.col(k) /= grid.spacing[axes[k]];
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(tensor);
  AxisVector direction{};
  for (Index k = 0; k < count; ++k)
    direction[axes[k]] = solver.eigenvectors()(k, 0);
  return direction;
}

std::vector<AxisVector> FindFrequencies(std::span<const MaskedField> tiles, int most)
{
  RequireTiles("frequency", tiles);
  const Spectrum spectrum(tiles);
  std::vector<Peak> peaks = FindPeaks(spectrum);
  if (peaks.empty())
    throw Error("the image is too small or too smooth to find the frequency of a texture, so it must be given");

  // Noise alone makes peaks too, the higher the fewer tiles there are to average.
  const double chance = 2.5 + 30 / std::pow(static_cast<double>(std::min(tiles.size(), MostTiles)), 1.5);
  const double needed = std::min(chance, std::ranges::max(peaks, {}, &Peak::prominence).prominence);
  std::erase_if(peaks, [&](const Peak& peak) { return peak.prominence < needed; });
  std::ranges::stable_sort(peaks, std::greater<>(), &Peak::power);
  std::vector<AxisVector> frequencies;
  for (const Peak& peak : peaks)
    if (std::ssize(frequencies) < most && peak.power >= 0.01 * peaks[0].power)
      frequencies.push_back(spectrum.Refine(peak.at));
  return frequencies;
}

} // namespace hotv::detail
