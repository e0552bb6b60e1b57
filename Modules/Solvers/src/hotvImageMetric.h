#ifndef hotvImageMetric_h
#define hotvImageMetric_h

#include "detail/hotvFourierTransform.h"
#include "detail/hotvProblem.h"
#include "detail/hotvSweep.h"

namespace hotv::detail
{

/** The Fourier preconditioner of ADMM and Douglas-Rachford: the image's block of their linear subproblem,
 *
 *     M = ridge + sum over the dual blocks i of c_i A_i* A_i,
 *
 * with every operator made periodic. Dropping the differences that wrap around or cross a mask only lowers A* A, so M
 * bounds the true matrix, as convergence needs. An operator that is no convolution counts with its norm. */
class ImageMetric
{
public:
  /** The problem's terms know their norms. */
  ImageMetric(const Sweep& sweep, const Problem& problem, int threads);

  static Index EstimateMemory(const Grid& grid, int numberOfWeights);

  /** Whether Solve applies this term's operator. */
  bool Applies(const Problem::Term& term) const { return m_Convolution != nullptr && term.forward == m_Convolution; }

  /** One coefficient for each dual block, those of the terms last. */
  void SetCoefficients(const std::vector<double>& coefficients, double ridge);

  /** Replaces `force` by the descent inverse(M) force. */
  void Solve(Field& force);
  /** The same for inverse(M) (force + K* dual), with the K that it applies. `dual` is replaced by K descent. */
  void Solve(Field& force, Field& dual) const;

  /** For each dual block |A_i change| / |change|. Empty if nothing changed. */
  std::vector<double> MeasureGains(const Field& change);

private:
  /** A* A: one factor for each frequency, or else one for all. */
  struct Symbol
  {
    std::vector<float> factors;
    double constant = 0;
  };

  /** Sets a component of the padded field to scale times `values`, if given, and to zero around them. */
  void Pad(const float* values, int component, float scale);
  void Unpad(int component, float* values) const;
  void FilterPair(float* real, float* imaginary) const;

  Grid m_Grid;
  int m_Threads;
  const LinearOperator* m_Convolution = nullptr;

  FourierTransform m_Transform;
  Field m_Padded; ///< real and imaginary parts on the grid of the transform
  std::vector<Symbol> m_Symbols;
  std::vector<float> m_Inverse; ///< of M, with the transform's normalisation
};

} // namespace hotv::detail

#endif
