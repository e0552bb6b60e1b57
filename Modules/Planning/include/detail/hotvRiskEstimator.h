#ifndef hotvRiskEstimator_h
#define hotvRiskEstimator_h

#include "detail/hotvMinimizer.h"

namespace hotv::detail
{

/** Throws hotv::Error if so many minimisers of a task take more than SolverOptions::maximumSearchMemory. */
void RequireSearchMemory(const ModelPlan& plan, const Task& task, const Field& start, int copies);

/** Estimates how well the result for given weights predicts the data without their noise, not knowing the truth. It
 * solves a small task, each time from the last result. */
class RiskEstimator
{
public:
  struct Trial
  {
    Task task;
    Field start;
    /** The voxels of the data that are judged. */
    Mask counted;
    /** If given, errors are judged after this linear map. */
    std::function<void(Field&)> view = {};
    double tolerance = 0.015;
    int iterations = 200;
  };

  /** Stein's unbiased risk estimate, with the divergence taken from a random probe (Monte-Carlo SURE). For noise of
   * covariance C and a prediction p with Jacobian J the risk is |p - f|^2 + 2 tr(J C) - tr(C), and a probe b of
   * covariance C has b'J b = tr(J C) on average. `probe` is noise of the data's colour, in noise levels. */
  RiskEstimator(const ModelPlan& plan, Trial trial, Field probe);

  /** Cross-validation: the counted data are held out, and compared with their prediction. It needs no model of the
   * noise but that it is independent. */
  RiskEstimator(const ModelPlan& plan, Trial trial);

  /** In squared noise levels, or for impulse noise in noise levels. */
  double Evaluate(const std::vector<double>& weights);

  /** For cross-validation: the geometric mean of the errors on the data that were held out and on the others. */
  double EstimateNoiseLevel(const std::vector<double>& weights);

  /** For Stein's estimate, where the noise may be stronger than it seems: from now on, whatever other weights follow
   * the noise more than these do counts so many times. Returns the part of the risk that following the noise makes up
   * at these weights. */
  double DistrustWeakerThan(const std::vector<double>& weights, double factor);

  /** Any figure of the result for these weights. The data must lie on the image's grid. */
  double MeasureResult(const std::vector<double>& weights, const std::function<double(const Field&)>& figure);

  /** For Stein's estimate: the RMS noise of the result at the counted voxels, which must lie on the image's grid. */
  double MeasureResultNoise(const std::vector<double>& weights);

private:
  /** Solves with these weights and measures the result, unless the plan's RiskRecord has that figure. */
  double Measure(const std::vector<double>& weights, const std::function<double(const RiskEstimator&)>& figure);
  double MeasureRisk() const;
  double MeasureNoiseLevel() const;
  double MeasureResponse() const;
  /** tr(J C), for the trial's view. */
  double MeasureDivergence() const { return MeasureDivergenceAt(m_Minimizer->Predict()); }
  double MeasureDivergenceAt(const Field& predicted) const;

  double CountValues() const;
  /** error - from, in noise levels and as the trial views it. */
  Field Judge(Field error, const Field* from) const;
  float GetWeight(Index voxel) const
  {
    return m_Weights.GetNumberOfComponents() > 0 ? m_Weights.GetComponent(0)[voxel] : 1;
  }

  const ModelPlan& m_Plan;
  Trial m_Trial;
  SolverOptions m_Options;
  Field m_Weights; ///< of the data, before any are held out
  Field m_Probe;
  double m_TrustedDivergence = 0;
  double m_Distrust = 1;
  Task m_Perturbed;
  std::optional<Minimizer> m_Minimizer;
  std::optional<Minimizer> m_Twin;
};

} // namespace hotv::detail

#endif
