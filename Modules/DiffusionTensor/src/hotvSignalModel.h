#ifndef hotvSignalModel_h
#define hotvSignalModel_h

#include "hotvDiffusionTensors.h"
#include "hotvExtractBrain.h"
#include "hotvTensorAlgebra.h"

namespace hotv::detail
{

/** S = S0 exp(-b g' D g), voxel by voxel. Signals are finite, and masks are not empty. Weighted volumes without a
 * direction, such as a scanner's trace images, take no part. */
class SignalModel
{
public:
  SignalModel(const GradientTable& table, int threads);

  /** How far the directions are from leaving a tensor undetermined: 0 if they do, and about 0.5 if they are even. */
  double GetConditioning() const;

  /** By least squares on the logarithms, weighted by the fit's own squared signals. They need not be definite. */
  Field Fit(const Field& signals, const Mask& mask) const;

  /** From what the fit leaves. Absent if there are too few volumes to spare. */
  std::optional<double> EstimateNoise(const MaskedField& signals, const Field& tensors) const;

  struct Noise
  {
    double level = 0;
    bool isRician = false;
  };
  /** The Gauss-Newton model of the squared misfit of the signals about these tensors, with S0 at its best, times
   * `scale`. `probe`, if given, receives what a draw of the noise would add to the pull. */
  void Linearize(const MaskedField& signals, const Field& tensors, const Noise& noise, double scale, Quadratic& result,
                 Field* probe = nullptr) const;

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

  /** Sets the signals that a tensor would give, and returns their S0. */
  double Predict(const Field& signals, Index voxel, const Vector6& tensor, std::vector<double>& predicted) const;

  std::vector<Volume> m_Volumes;
  int m_Shells = 0;
  int m_Threads;
};

} // namespace hotv::detail

#endif
