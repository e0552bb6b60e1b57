#include "hotvEspirit.h"

#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvCoilBasis.h"
#include "hotvSampling.h"

#include <Eigen/Eigenvalues>

#include <numbers>
#include <numeric>

namespace hotv::detail
{
namespace
{

using Matrix = Eigen::MatrixXcf;

/** Of the largest eigenvalue of the patches, the share from which on they are signal. */
constexpr float SignalShare = 5e-4F;
/** Above this eigenvalue a voxel holds signal, and so it does above this share of the object's brightness. */
constexpr float Crop = 0.9F;
constexpr float Dimmest = 0.1F;
/** The object folds over if this share of it has a second eigenvalue that is as near to one as this. */
constexpr double FoldedShare = 0.01;
constexpr float Folded = 0.97F;
constexpr int PowerIterations = 12;

/** Where a patch of this size has all its samples. */
std::vector<Coordinates> FindPlaces(const Grid& grid, const Mask& measured, const Coordinates& patch)
{
  std::vector<Coordinates> places;
  ForEachVoxel({grid.size[0] - patch[0] + 1, grid.size[1] - patch[1] + 1, grid.size[2] - patch[2] + 1, 1},
               [&](const Coordinates& place)
               {
                 bool isFull = true;
                 ForEachVoxel(patch, [&](const Coordinates& at)
                              { isFull = isFull && measured[grid.ToOffset(Add(place, at))] != 0; });
                 if (isFull)
                   places.push_back(place);
               });
  return places;
}

/** The largest patch of which there are clearly more than the signal has dimensions. Those are about the samples of a
 * patch that the sensitivities' own spectrum has widened. With fewer, parts of the object would have no eigenvector. */
Grid ChoosePatch(const Grid& grid, const Mask& measured, const Coordinates& block)
{
  constexpr double widening = 4;
  Grid patch;
  for (Index width = grid.GetNumberOfAxes() == 3 ? 4 : 6; width >= 3; --width)
  {
    double dimensions = 1;
    for (int a = 0; a < 3; ++a)
    {
      patch.size[a] = std::min(width, block[a] / 2 + 1);
      dimensions *= block[a] > 1 ? static_cast<double>(patch.size[a]) + widening : 1;
    }
    if (static_cast<double>(FindPlaces(grid, measured, patch.size).size()) >= 1.5 * dimensions)
      break;
  }
  return patch;
}

/** An orthonormal basis of the patches, with a row for each coil at each point of a patch. */
Matrix FindPatchBasis(const Field& center, const Grid& patch, const std::vector<Coordinates>& places, double noise)
{
  const int coils = center.GetNumberOfComponents() / 2;
  Matrix patches(patch.GetNumberOfVoxels() * coils, std::ssize(places));
  std::complex<float>* next = patches.data();
  for (const Coordinates& place : places)
    ForEachVoxel(patch.size,
                 [&](const Coordinates& at)
                 {
                   for (int c = 0; c < coils; ++c)
                     *next++ = GetCoil(center, c)[center.GetGrid().ToOffset(Add(place, at))];
                 });
  float scale = 0;
  for (const std::complex<float> value : std::span(patches.data(), patches.size()))
    scale = std::max(scale, std::abs(value));
  patches /= scale;
  const bool isWide = patches.cols() >= patches.rows();
  const Eigen::SelfAdjointEigenSolver<Matrix> eigen(isWide ? Matrix(patches * patches.adjoint())
                                                           : Matrix(patches.adjoint() * patches));
  const Eigen::VectorXf& values = eigen.eigenvalues();
  // The eigenvalues of noise end at this edge (Marchenko and Pastur). If they are most, it is a few times their median.
  const double edge = 2 * std::pow(noise / scale * (std::sqrt(patches.rows()) + std::sqrt(patches.cols())), 2);
  const float ofNoise = std::min(static_cast<float>(edge), 4 * values[values.size() / 2]);
  const float floor = std::clamp(ofNoise, SignalShare * values.maxCoeff(), 0.02F * values.maxCoeff());
  const Matrix kept = eigen.eigenvectors().rightCols((values.array() > floor).count());
  return isWide ? kept : Matrix(Matrix(patches * kept).colwise().normalized());
}

/** exp(2 pi i shift position / length), with a row for each shift between two points of a patch. */
Matrix GetWaves(Index width, Index length)
{
  Matrix waves(2 * width - 1, length);
  for (Index shift = 1 - width; shift < width; ++shift)
    for (Index x = 0; x < length; ++x)
    {
      const Index cycles = shift * (x - length / 2) % length;
      waves(shift + width - 1, x) =
          std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(cycles) / static_cast<double>(length));
    }
  return waves;
}

/** Iterates from `vector` toward the leading eigenvector, and returns its eigenvalue. */
float FindLeading(const Eigen::Ref<const Matrix>& matrix, Eigen::VectorXcf& vector, Eigen::VectorXcf& work)
{
  vector.stableNormalize();
  float value = 0;
  for (int n = 0; n < PowerIterations; ++n)
  {
    work.noalias() = matrix * vector;
    value = work.norm();
    vector = work / std::max(value, 1e-20F);
  }
  return value;
}

/** The two leading eigenvectors of each voxel. */
class Eigenmaps
{
public:
  explicit Eigenmaps(const Field& images)
      : m_Sets{images, Field(images.GetGrid(), images.GetNumberOfComponents())},
        m_IsFolded(images.GetGrid().GetNumberOfVoxels())
  {
    Field magnitude(images.GetGrid());
    const std::span<float> values = magnitude.GetValues();
    for (std::size_t i = 0; i < images.GetValues().size(); ++i)
      values[i % values.size()] = std::hypot(values[i % values.size()], images.GetValues()[i]);
    const double brightness = Dot(magnitude, magnitude) / std::accumulate(values.begin(), values.end(), 0.0);
    m_IsBright.resize(values.size());
    std::ranges::transform(values, m_IsBright.begin(), [&](float value) { return value > Dimmest * brightness; });
  }

  void Find(const Eigen::Map<const Matrix>& matrix, Index voxel, Eigen::VectorXcf& vector, Eigen::VectorXcf& work)
  {
    for (int c = 0; c < vector.size(); ++c)
      vector[c] = GetCoil(m_Sets[0], c)[voxel];
    const float first = FindLeading(matrix, vector, work);
    const bool hasSignal = first > Crop || m_IsBright[voxel] != 0;
    for (int c = 0; c < vector.size(); ++c)
      GetCoil(m_Sets[0], c).Set(voxel, hasSignal ? vector[c] : 0);
    if (!hasSignal || matrix.squaredNorm() - first * first < Crop * Crop)
      return;
    const Matrix across = Matrix::Identity(vector.size(), vector.size()) - vector * vector.adjoint();
    const Matrix rest = across.lazyProduct(matrix - matrix * vector * vector.adjoint());
    Index strongest = 0;
    rest.diagonal().real().maxCoeff(&strongest);
    vector = rest.col(strongest);
    const float second = FindLeading(rest, vector, work);
    for (int c = 0; c < vector.size() && second > Crop; ++c)
      GetCoil(m_Sets[1], c).Set(voxel, vector[c]);
    m_IsFolded[voxel] = second > Folded ? m_IsBright[voxel] : 0;
  }

  std::vector<Field> Take()
  {
    const auto count = [](const Mask& mask) { return static_cast<double>(std::ranges::count(mask, 1)); };
    if (count(m_IsFolded) > FoldedShare * count(m_IsBright))
      TurnCoils(m_Sets[1], GetReferencePhase(m_Sets[1]), true);
    else
      m_Sets.pop_back();
    return std::move(m_Sets);
  }

private:
  std::vector<Field> m_Sets;
  Mask m_IsBright;
  Mask m_IsFolded;
};

} // namespace

std::vector<Field> FindEspiritMaps(const Field& center, const Coordinates& block, double noise, const Field& images,
                                   int threads)
{
  const Grid& grid = images.GetGrid();
  const Index coils = images.GetNumberOfComponents() / 2;
  const Mask measured = FindMeasured(center);
  const Grid patch = ChoosePatch(center.GetGrid(), measured, block);
  Grid shifts;
  for (int a = 0; a < 3; ++a)
    shifts.size[a] = 2 * patch.size[a] - 1;
  const Matrix basis = FindPatchBasis(center, patch, FindPlaces(center.GetGrid(), measured, patch.size), noise);
  const Matrix projection = basis * basis.adjoint() / static_cast<float>(patch.GetNumberOfVoxels());

  // In the image the projection is a matrix at each voxel: a trigonometric polynomial, summed one axis at a time.
  Matrix coefficients = Matrix::Zero(coils * coils, shifts.GetNumberOfVoxels());
  for (Index p = 0; p < patch.GetNumberOfVoxels(); ++p)
    for (Index q = 0; q < patch.GetNumberOfVoxels(); ++q)
    {
      Coordinates shift{};
      for (int a = 0; a < 3; ++a)
        shift[a] = patch.ToCoordinates(p)[a] - patch.ToCoordinates(q)[a] + patch.size[a] - 1;
      coefficients.col(shifts.ToOffset(shift)).reshaped(coils, coils) +=
          projection.block(p * coils, q * coils, coils, coils);
    }
  std::array<Matrix, 3> waves;
  for (int a = 0; a < 3; ++a)
    waves[a] = GetWaves(patch.size[a], grid.size[a]);
  const auto sumLastAxis = [&](const Matrix& terms, int axis, Index position) -> Matrix
  {
    return Eigen::Map<const Matrix>(terms.data(), terms.size() / shifts.size[axis], shifts.size[axis]) *
           waves[axis].col(position);
  };
  Eigenmaps maps(images);
  for (Index z = 0; z < grid.size[2]; ++z)
  {
    const Matrix plane = sumLastAxis(coefficients, 2, z);
    ParallelFor(grid.size[1], threads,
                [&](Index y)
                {
                  const Matrix line = sumLastAxis(plane, 1, y);
                  const Matrix row = Eigen::Map<const Matrix>(line.data(), coils * coils, shifts.size[0]) * waves[0];
                  Eigen::VectorXcf vector(coils);
                  Eigen::VectorXcf work(coils);
                  for (Index x = 0; x < grid.size[0]; ++x)
                    maps.Find({row.col(x).data(), coils, coils}, grid.ToOffset({x, y, z}), vector, work);
                });
  }
  return maps.Take();
}

} // namespace hotv::detail
