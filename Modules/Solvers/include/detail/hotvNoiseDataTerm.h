#ifndef hotvNoiseDataTerm_h
#define hotvNoiseDataTerm_h

#include "detail/hotvDataTerm.h"
#include "hotvNoiseType.h"

#include <limits>

namespace hotv::detail
{

/** The closed range that values are held to. */
struct Bounds
{
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();

  bool IsOpen() const { return lower == Bounds().lower && upper == Bounds().upper; }
};

/** The data term of any kind of noise, with a weight for each voxel and bounds on the values. */
class NoiseDataTerm final : public DataTerm
{
public:
  struct Settings
  {
    NoiseType noise = NoiseType::Gaussian;
    double level = 0;     ///< of Rician and bounded noise
    double curvature = 1; ///< see GetCurvature
    Bounds bounds;
  };

  /** The data must be finite. Weights have one component or none; a constraint holds where they are not zero. Both
   * must outlive the term. */
  NoiseDataTerm(const Field& data, const Field& weights, const Settings& settings);

  void Prox(const Run<float>& run, float step) const override;
  double GetCurvature() const override { return m_Settings.curvature; }
  bool IsQuadratic() const override { return m_Settings.noise == NoiseType::Gaussian; }
  bool IsCurved() const override;
  double Gap(const Run<const float>& x, const Run<const float>& slope) const override;

private:
  const Field& m_Data;
  const Field& m_Weights;
  Settings m_Settings;
};

/** The bounds alone, on fields of so many components. */
class BoundsTerm final : public DataTerm
{
public:
  BoundsTerm(const Bounds& bounds, int components, double curvature)
      : m_Bounds(bounds), m_Components(components), m_Curvature(curvature)
  {
  }

  void Prox(const Run<float>& run, float step) const override;
  double GetCurvature() const override { return m_Curvature; }
  double Gap(const Run<const float>& x, const Run<const float>& slope) const override;

private:
  Bounds m_Bounds;
  int m_Components;
  double m_Curvature;
};

/** The Fenchel-Young gap is infinite off a constraint. This measure is finite, vanishes at the same points, and equals
 * the gap for a quadratic of the term's curvature: how far a proximal step along the slope moves x. */
double MeasureProximalGap(const DataTerm& term, int components, const Run<const float>& x,
                          const Run<const float>& slope);

/** The mean magnitude of a signal in complex Gaussian noise, both in units of the noise level. */
float GetRicianMean(float signal);

} // namespace hotv::detail

#endif
