#ifndef hotvSignalModel_h
#define hotvSignalModel_h

#include "hotvDiffusionTensors.h"
#include "hotvExtractBrain.h"
#include "hotvTensorAlgebra.h"

namespace hotv::detail
{

/** Stands for a sample that is left out. It is finite, so that it passes through the sampling of tiles. */
inline constexpr float MissingSample = -std::numeric_limits<float>::min();

inline bool IsMissing(float signal)
{
  return signal == MissingSample || !std::isfinite(signal);
}

/** S = S0 exp(-b g' D g), voxel by voxel. Samples that are missing are left out, and masks are not empty. Weighted
 * volumes without a direction, such as a scanner's trace images, take no part. */
class SignalModel
{
public:
  SignalModel(const GradientTable& table, int threads);

  /** How far the directions are from leaving a tensor undetermined: 0 if they do, and about 0.5 if they are even. */
  double GetConditioning() const;

  /** The volumes that take part, by shells of about one b-value. */
  std::vector<std::vector<int>> ListShells() const;

  /** Whether the samples that a voxel has are enough for a tensor. */
  bool IsDetermined(const Field& signals, Index voxel) const;

  /** By least squares on the logarithms, weighted by the fit's own squared signals. They need not be definite. */
  Field Fit(const Field& signals, const Mask& mask) const;

  /** From what the fit leaves. Absent if there are too few volumes to spare. */
  std::optional<double> EstimateNoise(const MaskedField& signals, const Field& tensors) const;

  struct Noise
  {
    double level = 0;
    bool isRician = false;
    /** If it has a component, a factor on the level at each voxel. */
    Field local = {};
    /** For the probe: a draw of the noise at level one, with a component for each volume. Without any it is white. */
    Field draw = {};

    double GetLevel(Index voxel) const
    {
      return level * (local.GetNumberOfComponents() > 0 ? local.GetComponent(0)[voxel] : 1);
    }
  };
  /** The Gauss-Newton model of the squared misfit of the signals about these tensors, with S0 at its best, times
   * `scale`. `probe`, if given, receives what a draw of the noise would add to the pull. */
  void Linearize(const MaskedField& signals, const Field& tensors, const Noise& noise, double scale, Quadratic& result,
                 Field* probe = nullptr) const;

  /** Orthonormal sums of the volumes that take part, a column for each: of the unweighted ones, of the weighted ones,
   * and those that tell b-values and directions apart. They hold all that a tensor says, to first order, and do not
   * depend on the frame of the directions. */
  struct Contrasts
  {
    Eigen::MatrixXd sums;
    /** So many of them, which come last, tell directions apart. Only the space that they span has a meaning. */
    int directional;
  };
  Contrasts GetContrasts() const;
  static constexpr int MostDirectional = 5;
  static constexpr int MostContrasts = 8;
  /** The contrasts of the signals, and of the mean signals that these tensors would give. A sample that is missing
   * counts as its prediction. */
  std::pair<Field, Field> TakeContrasts(const MaskedField& signals, const Field& tensors, const Noise& noise) const;
  /** Moves the tensors by one Gauss-Newton step, so that their contrasts change by this much. */
  void FollowContrasts(const MaskedField& signals, const Field& change, const Noise& noise, Field& tensors) const;

  Field FitUnweighted(const Field& signals, const Mask& mask, const Field& tensors) const;

private:
  using Vector7 = Eigen::Matrix<double, 7, 1>;
  using Matrix7 = Eigen::Matrix<double, 7, 7>;

  struct Volume
  {
    int number;
    int shell;
    Vector7 row; ///< of log S in the tensor and log S0
  };

  static bool IsWeighted(const Volume& volume) { return volume.row.head<6>().norm() > LowB * (1 + 1e-9); }
  static double GetDecay(const Volume& volume, const Vector6& tensor)
  {
    return std::exp(std::clamp(volume.row.head<6>().dot(tensor), -30.0, 2.0));
  }

  /** Sets the signals that a tensor would give, with zero for those that are missing, and returns their S0. */
  double Predict(const Field& signals, Index voxel, const Vector6& tensor, std::vector<double>& predicted) const;

  std::vector<Volume> m_Volumes;
  int m_Shells = 0;
  int m_Threads;
};

} // namespace hotv::detail

#endif
