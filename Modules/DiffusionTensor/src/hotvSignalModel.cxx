#include "hotvSignalModel.h"

#include "detail/hotvNoiseDataTerm.h"
#include "detail/hotvRandom.h"
#include "detail/hotvStatistics.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace hotv::detail
{
namespace
{

/** Of tissue, in mm^2/s. A fit leans on it where samples are missing. */
constexpr double UsualDiffusivity = 0.8e-3;

/** Of a magnitude, in noise levels. */
struct Moments
{
  double mean;
  double slope; ///< of the mean, in the logarithm of the signal
  double variance;
};

Moments GetMoments(double signal, bool isRician)
{
  if (!isRician)
    return {signal, signal, 1};
  if (signal > 8)
    return {signal + 0.5 / signal, signal - 0.5 / signal, 1 - 0.5 / (signal * signal)};
  const auto meanAt = [](double value) -> double { return GetRicianMean(static_cast<float>(value)); };
  const double mean = meanAt(signal);
  return {mean, (meanAt(1.05 * signal) - meanAt(0.95 * signal)) / 0.1, 2 + signal * signal - mean * mean};
}

} // namespace

SignalModel::SignalModel(const GradientTable& table, int threads) : m_Threads(threads)
{
  constexpr double root = std::numbers::sqrt2;
  std::vector<double> shells;
  for (int n = 0; n < std::ssize(table.bValues); ++n)
  {
    const double b = table.bValues[n];
    const Eigen::Vector3d g = Eigen::Vector3d(table.directions[n].data()).normalized();
    if (b > LowB && !(g.norm() > 0.5))
      continue;
    const auto shell =
        std::ranges::find_if(shells, [&](double other) { return std::abs(b - other) <= LowB; }) - shells.begin();
    if (shell == std::ssize(shells))
      shells.push_back(b);
    Vector7 row;
    row << g[0] * g[0], root * g[0] * g[1], root * g[0] * g[2], g[1] * g[1], root * g[1] * g[2], g[2] * g[2], 0;
    row = row.allFinite() ? Vector7(-b * row) : Vector7::Zero();
    row[6] = 1;
    m_Volumes.push_back({n, static_cast<int>(shell), row});
  }
  m_Shells = static_cast<int>(shells.size());
}

double SignalModel::GetConditioning() const
{
  Matrix6 normal = Matrix6::Zero();
  for (const Volume& volume : m_Volumes)
    if (const Vector6 row = volume.row.head<6>(); IsWeighted(volume))
      normal += row * row.transpose() / row.squaredNorm();
  const Vector6 values = Eigen::SelfAdjointEigenSolver<Matrix6>(normal, Eigen::EigenvaluesOnly).eigenvalues();
  return values[0] > 0 ? std::sqrt(values[0] / values[5]) : 0;
}

std::vector<std::vector<int>> SignalModel::ListShells() const
{
  std::vector<std::vector<int>> shells(m_Shells);
  for (const Volume& volume : m_Volumes)
    shells[volume.shell].push_back(volume.number);
  return shells;
}

bool SignalModel::IsDetermined(const Field& signals, Index voxel) const
{
  const auto has = [&](const Volume& volume) { return !IsMissing(signals.GetComponent(volume.number)[voxel]); };
  if (std::ranges::all_of(m_Volumes, has))
    return true;
  Matrix7 normal = Matrix7::Zero();
  for (const Volume& volume : m_Volumes)
    if (has(volume))
    {
      Vector7 row = volume.row * UsualDiffusivity;
      row[6] = 1;
      normal.noalias() += row * row.transpose();
    }
  return normal.ldlt().vectorD().minCoeff() > 1e-3;
}

Field SignalModel::Fit(const Field& signals, const Mask& mask) const
{
  Field tensors(signals.GetGrid(), 6);
  ForInside(mask, m_Threads,
            [&](Index i)
            {
              double least = std::numeric_limits<double>::infinity();
              for (const Volume& volume : m_Volumes)
                if (const double signal = signals.GetComponent(volume.number)[i]; signal > 0 && std::isfinite(signal))
                  least = std::min(least, signal);
              if (std::isinf(least))
                return;
              thread_local std::vector<double> logarithms;
              logarithms.clear();
              for (const Volume& volume : m_Volumes)
                logarithms.push_back(std::log(std::max(signals.GetComponent(volume.number)[i] / least, 0.5)));

              const bool isDetermined = IsDetermined(signals, i);
              Vector7 fit = Vector7::Zero();
              for (int round = 0; round < 3; ++round)
              {
                Matrix7 normal = Matrix7::Zero();
                Vector7 right = Vector7::Zero();
                if (!isDetermined)
                {
                  constexpr double lean = 1e-3 / (UsualDiffusivity * UsualDiffusivity);
                  normal.diagonal().head<6>().array() += lean;
                  right[0] = right[3] = right[5] = lean * UsualDiffusivity;
                }
                for (std::size_t n = 0; n < m_Volumes.size(); ++n)
                {
                  if (IsMissing(signals.GetComponent(m_Volumes[n].number)[i]))
                    continue;
                  const Vector7& row = m_Volumes[n].row;
                  const Vector7 weighted = row * std::exp(2 * std::clamp(row.dot(fit) - fit[6], -8.0, 2.0));
                  normal.noalias() += weighted * row.transpose();
                  right += weighted * logarithms[n];
                }
                fit = normal.llt().solve(right);
              }
              if (fit.allFinite())
                Store(fit.head<6>(), tensors, i);
            });
  return tensors;
}

double SignalModel::Predict(const Field& signals, Index voxel, const Vector6& tensor,
                            std::vector<double>& predicted) const
{
  predicted.clear();
  double product = 0;
  double squares = 0;
  for (const Volume& volume : m_Volumes)
  {
    const float signal = signals.GetComponent(volume.number)[voxel];
    if (IsMissing(signal))
    {
      predicted.push_back(0);
      continue;
    }
    const double decay = predicted.emplace_back(GetDecay(volume, tensor));
    product += decay * signal;
    squares += decay * decay;
  }
  const double unweighted = squares > 0 ? std::max(product / squares, 0.0) : 0;
  for (double& signal : predicted)
    signal *= unweighted;
  return unweighted;
}

Field SignalModel::FitUnweighted(const Field& signals, const Mask& mask, const Field& tensors) const
{
  Field result(signals.GetGrid());
  ForInside(mask, m_Threads,
            [&](Index i)
            {
              thread_local std::vector<double> predicted;
              result.GetComponent(0)[i] = static_cast<float>(Predict(signals, i, Load(tensors, i), predicted));
            });
  return result;
}

std::optional<double> SignalModel::EstimateNoise(const MaskedField& signals, const Field& tensors) const
{
  // Tissue does not decay as one exponential over several shells, so each may have a level of its own.
  const auto countSpare = [&](Index i)
  {
    const auto has = [&](const Volume& volume) { return !IsMissing(signals.values.GetComponent(volume.number)[i]); };
    return static_cast<double>(std::ranges::count_if(m_Volumes, has) - 5 - m_Shells);
  };
  std::vector<double> predicted;
  const auto getSquares = [&](Index i)
  {
    Predict(signals.values, i, Load(tensors, i), predicted);
    std::vector<std::array<double, 2>> shells(m_Shells);
    double squares = 0;
    for (std::size_t n = 0; n < m_Volumes.size(); ++n)
    {
      const double residual = signals.values.GetComponent(m_Volumes[n].number)[i] - predicted[n];
      squares += residual * residual;
      shells[m_Volumes[n].shell][0] += residual * predicted[n];
      shells[m_Volumes[n].shell][1] += predicted[n] * predicted[n];
    }
    for (const auto& [product, norm] : shells)
      squares -= norm > 0 ? product * product / norm : 0;
    const double spare = countSpare(i);
    return std::sqrt(std::max(squares, 0.0) /
                     (spare * std::pow(1 - 2 / (9 * spare), 3))); // by the median of chi-squared
  };
  std::vector<float> levels = SampleValues(
      std::ssize(signals.mask), [&](Index i) { return signals.mask[i] != 0 && countSpare(i) >= 2; }, getSquares);
  return levels.empty() ? std::nullopt : std::optional<double>(SelectQuantile(levels, 0.5));
}

void SignalModel::Linearize(const MaskedField& signals, const Field& tensors, const Noise& noise, double scale,
                            Quadratic& result, Field* probe) const
{
  if (result.curvature.GetNumberOfComponents() == 0)
    result = {Field(tensors.GetGrid(), 6), Field(tensors.GetGrid(), Quadratic::Entries)};
  const auto linearize = [&](Index i)
  {
    thread_local std::vector<double> predicted;
    const Vector6 tensor = Load(tensors, i);
    Predict(signals.values, i, tensor, predicted);
    Random random(static_cast<std::uint64_t>(i) * 0x2545F4914F6CDD1DU);
    Matrix7 normal = Matrix7::Zero();
    Vector7 pull = Vector7::Zero();
    Vector7 draw = Vector7::Zero();
    const double level = noise.GetLevel(i);
    for (std::size_t n = 0; n < m_Volumes.size(); ++n)
    {
      if (IsMissing(signals.values.GetComponent(m_Volumes[n].number)[i]))
        continue;
      const Vector7& row = m_Volumes[n].row;
      const double signal = predicted[n] / level;
      const auto [mean, slope, variance] = GetMoments(signal, noise.isRician);
      const double residual = signals.values.GetComponent(m_Volumes[n].number)[i] / level - mean;
      // A signal that is far above its prediction, or lost in the noise, would send a plain step far too far.
      const double curvature = slope * std::max({slope, residual - 2, 0.5}) / variance;
      normal.noalias() += (curvature * row) * row.transpose();
      pull += slope * residual / variance * row;
      if (probe != nullptr && noise.draw.GetNumberOfComponents() > 0)
        draw += noise.draw.GetComponent(m_Volumes[n].number)[i] * slope / std::sqrt(variance) * row;
      else if (probe != nullptr)
        draw += ((random.NextBits() & 1U) != 0 ? slope : -slope) / std::sqrt(variance) * row;
    }
    const Vector6 coupling = normal.col(6).head<6>() / (normal(6, 6) + 1e-30);
    const Matrix6 curvature = scale * (normal.topLeftCorner<6, 6>() - coupling * normal.row(6).head<6>());
    result.SetCurvature(i, curvature);
    Store(curvature * tensor + scale * (pull.head<6>() - coupling * pull[6]), result.pull, i);
    if (probe != nullptr)
      Store(scale * (draw.head<6>() - coupling * draw[6]), *probe, i);
  };
  ForInside(signals.mask, m_Threads, linearize);
}

SignalModel::Contrasts SignalModel::GetContrasts() const
{
  const auto count = std::ssize(m_Volumes);
  Eigen::VectorXd bValues(count);
  Eigen::MatrixXd directions = Eigen::MatrixXd::Zero(count, 6);
  for (Index n = 0; n < count; ++n)
    if (bValues[n] = m_Volumes[n].row.head<6>().norm(); IsWeighted(m_Volumes[n]))
      directions.row(n) = m_Volumes[n].row.head<6>() / bValues[n];
  const Eigen::VectorXd weighted = directions.rowwise().squaredNorm();

  Eigen::MatrixXd contrasts(count, 0);
  const auto add = [&](Eigen::VectorXd sum)
  {
    constexpr double leastNew = 0.05; // the b-values of one shell differ by less
    sum.normalize();
    sum -= contrasts * (contrasts.transpose() * sum);
    if (sum.norm() < leastNew || contrasts.cols() == MostContrasts)
      return;
    contrasts.conservativeResize(count, contrasts.cols() + 1);
    contrasts.rightCols<1>() = sum.normalized();
  };
  add(1 - weighted.array());
  add(weighted);
  add(weighted.cwiseProduct(bValues));
  const Index isotropic = contrasts.cols();
  for (Index n = 0; n < count; ++n)
    add(directions * directions.row(n).transpose());
  return {contrasts, static_cast<int>(contrasts.cols() - isotropic)};
}

std::pair<Field, Field> SignalModel::TakeContrasts(const MaskedField& signals, const Field& tensors,
                                                   const Noise& noise) const
{
  const Eigen::MatrixXd contrasts = GetContrasts().sums;
  Field measured(tensors.GetGrid(), static_cast<int>(contrasts.cols()));
  Field expected = measured;
  const auto take = [&](Index i)
  {
    thread_local std::vector<double> predicted;
    const Vector6 tensor = Load(tensors, i);
    const double unweighted = Predict(signals.values, i, tensor, predicted);
    const double level = noise.GetLevel(i);
    std::array<std::array<double, 2>, MostContrasts> sums{};
    for (Index n = 0; n < contrasts.rows(); ++n)
    {
      const float signal = signals.values.GetComponent(m_Volumes[n].number)[i];
      const double own = IsMissing(signal) ? unweighted * GetDecay(m_Volumes[n], tensor) : predicted[n];
      const double mean = level * GetMoments(own / level, noise.isRician).mean;
      for (int c = 0; c < contrasts.cols(); ++c)
      {
        sums[c][0] += contrasts(n, c) * (IsMissing(signal) ? mean : signal);
        sums[c][1] += contrasts(n, c) * mean;
      }
    }
    for (int c = 0; c < contrasts.cols(); ++c)
    {
      measured.GetComponent(c)[i] = static_cast<float>(sums[c][0]);
      expected.GetComponent(c)[i] = static_cast<float>(sums[c][1]);
    }
  };
  ForInside(signals.mask, m_Threads, take);
  return {std::move(measured), std::move(expected)};
}

void SignalModel::FollowContrasts(const MaskedField& signals, const Field& change, const Noise& noise,
                                  Field& tensors) const
{
  const Eigen::MatrixXd contrasts = GetContrasts().sums;
  const auto follow = [&](Index i)
  {
    thread_local std::vector<double> predicted;
    const Vector6 tensor = Load(tensors, i);
    const double unweighted = Predict(signals.values, i, tensor, predicted);
    const double level = noise.GetLevel(i);
    Matrix7 normal = Matrix7::Zero();
    Vector7 pull = Vector7::Zero();
    for (Index n = 0; n < contrasts.rows(); ++n)
    {
      double wanted = 0;
      for (int c = 0; c < contrasts.cols(); ++c)
        wanted += contrasts(n, c) * change.GetComponent(c)[i] / level;
      const double signal = (predicted[n] > 0 ? predicted[n] : unweighted * GetDecay(m_Volumes[n], tensor)) / level;
      // The step is damped where a signal is lost in the noise, since its logarithm would run away.
      normal.noalias() += (signal * signal + 1) * m_Volumes[n].row * m_Volumes[n].row.transpose();
      pull += signal * wanted * m_Volumes[n].row;
    }
    Store(tensor + normal.llt().solve(pull).head<6>(), tensors, i);
  };
  ForInside(signals.mask, m_Threads, follow);
}

} // namespace hotv::detail
