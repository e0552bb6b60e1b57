#include "hotvGradientDelays.h"

#include "detail/hotvStatistics.h"
#include "hotvSampling.h"

#include <Eigen/Dense>

#include <optional>

// Near the centre the spokes oversample k-space, which is smooth since the object is bounded. The samples there are
// taken for a Gaussian process, and Gauss-Newton steps find the delays under which they are likeliest.

namespace hotv::detail
{
namespace
{

using Eigen::Matrix3d;
using Eigen::MatrixXd;
using Eigen::Vector3d;
using Eigen::VectorXd;

/** So many samples are compared, up to this many cycles from the echo. */
constexpr Index Samples = 600;
constexpr double Reach = 2;
/** The correlation length in cycles, which allows for an object somewhat larger than the field of view. */
constexpr double Smoothness = 0.5;
/** The share of the samples' power that may be noise, or change from spoke to spoke. */
constexpr double Disagreement = 1e-4;
/** Under so small a share, spokes that miss each other make false optima, above all in a volume. So the first rounds
 * allow this share, and each of them less by this factor. */
constexpr double FirstDisagreement = 0.1;
constexpr double Tightening = 0.3;
constexpr int MostRounds = 20;
/** Delays count if they leave at most this share of the disagreement. */
constexpr double Improvement = 0.8;

constexpr std::array<std::array<int, 2>, 6> Entries{{{0, 0}, {1, 1}, {0, 1}, {2, 2}, {0, 2}, {1, 2}}};

struct Spoke
{
  Index first;    ///< its offset among the samples
  Vector3d start; ///< of its first sample
  Vector3d step;

  /** The sample, with a fraction, that is nearest to the centre. */
  double GetMiddle() const { return -start.dot(step) / step.squaredNorm(); }
};

Vector3d GetPoint(const Field& trajectory, Index sample)
{
  Vector3d point = Vector3d::Zero();
  for (int a = 0; a < trajectory.GetNumberOfComponents(); ++a)
    point[a] = trajectory.GetComponent(a)[sample % trajectory.GetGrid().GetNumberOfVoxels()];
  return point;
}

/** The readout that begins at this offset, if its measured samples are evenly spaced on a line. */
std::optional<Spoke> FindSpoke(const Field& trajectory, std::span<const std::uint8_t> measured, Index first)
{
  const Index low = std::find(measured.begin(), measured.end(), 1) - measured.begin();
  const Index high = measured.rend() - std::find(measured.rbegin(), measured.rend(), 1) - 1;
  if (high - low < 8)
    return std::nullopt;
  const Vector3d step =
      (GetPoint(trajectory, first + high) - GetPoint(trajectory, first + low)) / static_cast<double>(high - low);
  Spoke spoke{first, GetPoint(trajectory, first + low) - static_cast<double>(low) * step, step};
  for (Index i = low; i <= high; ++i)
    if (measured[i] == 0 ||
        !((GetPoint(trajectory, first + i) - spoke.start - static_cast<double>(i) * step).norm() < 0.05 * step.norm()))
      return std::nullopt;
  return spoke;
}

/** Those through the centre, from as few frames about the middle one as have enough of them. */
std::vector<Spoke> FindCentralSpokes(const KSpace& scan, const Mask& measured)
{
  const Grid& grid = scan.samples.GetGrid();
  const Index rows = grid.size[1] * grid.size[2];
  std::vector<Spoke> spokes;
  for (Index n = 0; n < grid.size[3] && spokes.size() < 40; ++n)
    for (Index row = 0; row < rows; ++row)
    {
      const Index first = ((grid.size[3] / 2 + n) % grid.size[3] * rows + row) * grid.size[0];
      const auto own = std::span(measured).subspan(first, grid.size[0]);
      const std::optional<Spoke> spoke = FindSpoke(scan.trajectory, own, first);
      if (!spoke || (spoke->start + spoke->GetMiddle() * spoke->step).norm() >= 0.9)
        continue;
      const auto isMeasured = [&](double at)
      { return at >= 0 && at < static_cast<double>(own.size()) && own[static_cast<Index>(at)] != 0; };
      const double side = 2 * Reach / spoke->step.norm();
      if (isMeasured(spoke->GetMiddle() - side) && isMeasured(spoke->GetMiddle() + side))
        spokes.push_back(*spoke);
    }
  return spokes;
}

/** The delay in samples that all directions share, roughly: from where the echoes peak. */
double FindCommonDelay(const Field& samples, const std::vector<Spoke>& spokes)
{
  std::vector<float> delays;
  delays.reserve(spokes.size());
  for (const Spoke& spoke : spokes)
  {
    VectorXd power = VectorXd::Zero(samples.GetGrid().size[0]);
    for (int c = 0; c < samples.GetNumberOfComponents(); ++c)
      power += Eigen::Map<const Eigen::VectorXf>(samples.GetComponent(c) + spoke.first, power.size())
                   .cast<double>()
                   .cwiseAbs2();
    const VectorXd places = VectorXd::LinSpaced(power.size(), 0, static_cast<double>(power.size() - 1));
    const VectorXd peak = (power / power.maxCoeff()).cwiseAbs2();
    delays.push_back(static_cast<float>(spoke.GetMiddle() - peak.dot(places) / peak.sum()));
  }
  return GetQuantile(delays, 0.5);
}

class Crossing
{
public:
  Crossing(const KSpace& scan, const std::vector<Spoke>& spokes, double delay)
  {
    const Index length = scan.samples.GetGrid().size[0];
    const double spacing = spokes[0].step.norm();
    const Index stride = std::max(1L, std::lround(0.4 / spacing));
    const Index side = std::max(2L, std::lround(Reach / spacing / static_cast<double>(stride)));
    const Index count = std::min(std::ssize(spokes), Samples / (2 * side + 1));
    const Index total = count * (2 * side + 1);
    m_Points.resize(3, total);
    m_Steps.resize(3, total);
    m_Values.resize(total, scan.samples.GetNumberOfComponents());
    for (Index n = 0, next = 0; n < count; ++n)
      for (Index j = -side; j <= side; ++j, ++next)
      {
        const Spoke& spoke = spokes[n * std::ssize(spokes) / count];
        const Index i = std::clamp<Index>(std::lround(spoke.GetMiddle() - delay) + j * stride, 0, length - 1);
        m_Points.col(next) = spoke.start + static_cast<double>(i) * spoke.step;
        m_Steps.col(next) = spoke.step;
        for (int c = 0; c < m_Values.cols(); ++c)
          m_Values(next, c) = scan.samples.GetComponent(c)[spoke.first + i];
      }
    m_Values /= m_Values.norm();
  }

  int CountEntries() const { return m_Steps.row(2).norm() > 0.1 * m_Steps.norm() ? 6 : 3; }

  /** Returns the disagreement under these delays, and takes a step toward better ones. */
  double Improve(Matrix3d& delays, double allowed) const
  {
    const Index count = m_Points.cols();
    const Eigen::Matrix3Xd points = m_Points + delays * m_Steps;
    MatrixXd kernel(count, count);
    for (Index i = 0; i < count; ++i)
      kernel.col(i) =
          ((points.colwise() - points.col(i)).colwise().squaredNorm() / (-2 * Smoothness * Smoothness)).array().exp();
    const Eigen::LLT<MatrixXd> covariance(kernel + allowed * MatrixXd::Identity(count, count));
    const MatrixXd coefficients = covariance.solve(m_Values);
    const MatrixXd fitted = kernel * coefficients;
    std::array<MatrixXd, 3> slopes;
    for (int a = 0; a < 3; ++a)
      slopes[a] = (kernel * (points.row(a).asDiagonal() * coefficients) - points.row(a).asDiagonal() * fitted) /
                  (Smoothness * Smoothness);

    const int entries = CountEntries();
    MatrixXd changes(m_Values.size(), entries);
    for (int e = 0; e < entries; ++e)
    {
      const int a = Entries[e][0];
      const int b = Entries[e][1];
      MatrixXd change = m_Steps.row(b).asDiagonal() * slopes[a];
      if (a != b)
        change += m_Steps.row(a).asDiagonal() * slopes[b];
      changes.col(e) = MatrixXd(covariance.matrixL().solve(change)).reshaped();
    }
    const VectorXd whitened = MatrixXd(covariance.matrixL().solve(m_Values)).reshaped();
    VectorXd step = (changes.transpose() * changes).ldlt().solve(changes.transpose() * whitened);
    step /= std::max(1.0, step.cwiseAbs().maxCoeff() * m_Steps.col(0).norm() / Smoothness);
    for (int e = 0; e < entries; ++e)
      delays(Entries[e][1], Entries[e][0]) = delays(Entries[e][0], Entries[e][1]) += step[e];
    return (m_Values - fitted).squaredNorm();
  }

private:
  Eigen::Matrix3Xd m_Points;
  Eigen::Matrix3Xd m_Steps;
  MatrixXd m_Values; ///< a column for each part of each coil
};

void MoveTrajectory(KSpace& scan, const Mask& measured, const Matrix3d& delays)
{
  const Field nominal = scan.trajectory;
  const Index length = nominal.GetGrid().size[0];
  const Index period = nominal.GetGrid().GetNumberOfVoxels();
  for (Index first = 0; first < std::ssize(measured); first += length)
  {
    const std::optional<Spoke> spoke = FindSpoke(nominal, std::span(measured).subspan(first, length), first);
    for (Index i = first; i < first + length && spoke; ++i)
    {
      const Vector3d point = GetPoint(nominal, i) + delays * spoke->step;
      for (int a = 0; a < nominal.GetNumberOfComponents(); ++a)
      {
        const double limit = scan.image.size[a] > 1 ? static_cast<double>(scan.image.size[a] + 1) / 2 : 0.5;
        scan.trajectory.GetComponent(a)[i % period] = static_cast<float>(std::clamp(point[a], -limit, limit));
        for (int c = 0; c < scan.samples.GetNumberOfComponents() && std::abs(point[a]) > limit; ++c)
          scan.samples.GetComponent(c)[i] = 0;
      }
    }
  }
}

} // namespace

std::vector<double> CorrectGradientDelays(KSpace& scan)
{
  if (scan.IsCartesian())
    return {};
  const Mask measured = FindMeasured(scan.samples);
  const std::vector<Spoke> spokes = FindCentralSpokes(scan, measured);
  if (spokes.size() < 7)
    return {};
  const double common = FindCommonDelay(scan.samples, spokes);
  const Crossing crossing(scan, spokes, common);
  const int entries = crossing.CountEntries();
  Matrix3d delays = Matrix3d::Zero();
  const double before = crossing.Improve(delays, Disagreement);
  delays = Vector3d(common, common, entries > 3 ? common : 0).asDiagonal();
  double after = before;
  for (int round = 0; round < MostRounds; ++round)
  {
    const Matrix3d last = delays;
    const double allowed = FirstDisagreement * std::pow(Tightening, round);
    after = crossing.Improve(delays, std::max(allowed, Disagreement));
    if (allowed <= Disagreement && !((delays - last).norm() > 2e-3))
      break;
  }
  std::vector<double> found(entries);
  if (!(after < Improvement * before && delays.norm() * spokes[0].step.norm() > 0.01))
    return found;
  MoveTrajectory(scan, measured, delays);
  for (int e = 0; e < entries; ++e)
    found[e] = std::round(1000 * delays(Entries[e][0], Entries[e][1])) / 1000;
  return found;
}

} // namespace hotv::detail
