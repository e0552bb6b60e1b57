#include "hotvSignalNoise.h"

#include "detail/hotvNoiseEstimation.h"
#include "detail/hotvNoiseLevels.h"

#include <Eigen/Dense>

namespace hotv::detail
{

namespace
{

/** More would cost time and memory, and tell little more. */
constexpr Index MostContrasts = 4;
/** Of the five that six directions leave, these hold the least anatomy. */
constexpr Index QuietContrasts = 2;

/** Leaves out the volumes that most of the sample lacks. */
std::vector<int> KeepPresent(std::vector<int> volumes, const ImageSample& sample)
{
  std::erase_if(volumes,
                [&](int volume)
                {
                  Index balance = 0;
                  for (const MaskedField& tile : sample.tiles)
                    for (Index i = 0; i < std::ssize(tile.mask); ++i)
                      if (tile.mask[i] != 0)
                        balance += IsMissing(tile.values.GetComponent(volume)[i]) ? -3 : 1;
                  return balance <= 0;
                });
  return volumes;
}

/** Orthonormal columns that are orthogonal to those given. */
Eigen::MatrixXd FindComplement(const Eigen::MatrixXd& columns)
{
  const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> parts(columns);
  return Eigen::MatrixXd(parts.householderQ()).rightCols(columns.rows() - parts.rank());
}

/** Of the second differences along the rows, between each two of these volumes. */
Eigen::MatrixXd MeasureDetail(const std::vector<int>& volumes, const ImageSample& sample)
{
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(std::ssize(volumes), std::ssize(volumes));
  Eigen::VectorXd bends(volumes.size());
  for (const MaskedField& tile : sample.tiles)
    for (Index i = 1; i + 1 < std::ssize(tile.mask); ++i)
    {
      const Index x = i % sample.tileSize[0];
      bool counts =
          x > 0 && x + 1 < sample.tileSize[0] && tile.mask[i - 1] != 0 && tile.mask[i] != 0 && tile.mask[i + 1] != 0;
      for (Index n = 0; n < bends.size() && counts; ++n)
      {
        const float* values = tile.values.GetComponent(volumes[n]) + i;
        counts = std::none_of(values - 1, values + 2, IsMissing);
        bends[n] = double{values[-1]} - 2 * values[0] + values[1];
      }
      if (counts)
        products.noalias() += bends * bends.transpose();
    }
  return products;
}

} // namespace

SignalNoise::SignalNoise(const GradientTable& table, const ImageSample& sample, int threads)
{
  ChooseContrasts(table, sample);
  if (m_Contrasts.cols() == 0)
    return;
  ImageSample contrasts = sample.Take(0);
  contrasts.components = static_cast<int>(m_Contrasts.cols());
  for (const MaskedField& tile : sample.tiles)
    if (MaskedField own = TakeContrasts(tile); own.CountInside() > 0)
      contrasts.tiles.push_back(std::move(own));
  m_Description = DescribeNoise(contrasts, {}, threads);
  if (m_Description.gain > 0) // a contrast has no brightness for the noise to follow
    m_Description = {.level = m_Description.level, .spectra = m_Description.spectra};
}

void SignalNoise::ChooseContrasts(const GradientTable& table, const ImageSample& sample)
{
  // The lowest shell that can cancel a tensor is farthest from the noise floor. Failing that, the fullest will do.
  constexpr std::size_t enough = 8;
  const auto rate = [&](const std::vector<int>& shell)
  { return std::pair(std::min(shell.size(), enough), shell.empty() ? 0 : -table.bValues[shell[0]]); };
  for (const std::vector<int>& shell : SignalModel(table, 1).ListShells())
    if (std::vector<int> present = KeepPresent(shell, sample);
        table.bValues[shell[0]] > LowB && rate(present) > rate(m_Shell))
      m_Shell = std::move(present);
  const auto count = std::ssize(m_Shell);
  if (count < 3)
    return;
  if (m_Shell.size() < enough)
  {
    const Eigen::MatrixXd free = FindComplement(Eigen::VectorXd::Ones(count));
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> detail(free.transpose() * MeasureDetail(m_Shell, sample) *
                                                                free);
    m_Contrasts = free * detail.eigenvectors().leftCols(QuietContrasts);
    return;
  }
  Eigen::MatrixXd forms(count, 6);
  for (Index n = 0; n < count; ++n)
  {
    const Eigen::Vector3d g = Eigen::Vector3d(table.directions[m_Shell[n]].data()).normalized();
    forms.row(n) << g[0] * g[0], g[1] * g[1], g[2] * g[2], g[0] * g[1], g[0] * g[2], g[1] * g[2];
  }
  const Eigen::MatrixXd free = FindComplement(forms);
  m_Contrasts = free.rightCols(std::min(MostContrasts, free.cols()));
}

MaskedField SignalNoise::TakeContrasts(const MaskedField& signals) const
{
  MaskedField contrasts{Field(signals.values.GetGrid(), static_cast<int>(m_Contrasts.cols())), signals.mask};
  const auto voxels = std::ssize(signals.mask);
  for (Index n = 0; n < std::ssize(m_Shell); ++n)
  {
    const float* values = signals.values.GetComponent(m_Shell[n]);
    for (Index i = 0; i < voxels; ++i)
      contrasts.mask[i] &= values[i] != MissingSample ? 1 : 0;
    for (int c = 0; c < m_Contrasts.cols(); ++c)
    {
      const auto factor = static_cast<float>(m_Contrasts(n, c));
      float* sums = contrasts.values.GetComponent(c);
      for (Index i = 0; i < voxels; ++i)
        sums[i] += factor * values[i];
    }
  }
  return contrasts;
}

Field SignalNoise::MapLevels(const MaskedField& signals, int threads) const
{
  return m_Description.variesByPlace ? GetRelativeLevels(TakeContrasts(signals), m_Description, threads) : Field();
}

} // namespace hotv::detail
