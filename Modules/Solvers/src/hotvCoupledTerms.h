#ifndef hotvCoupledTerms_h
#define hotvCoupledTerms_h

#include "detail/hotvProblem.h"
#include "hotvImageMetric.h"

#include <functional>

namespace hotv::detail
{

/** The dual variables lambda of the terms S(K u) of a problem, each a dual block after the regulariser's. */
class CoupledTerms
{
public:
  /** A metric that is given applies the convolution among the operators, in the transforms that it takes anyway. */
  CoupledTerms(const Problem& problem, ImageMetric* metric, int threads);

  /** The sum of K* lambda. With a metric or a joint term it is whole only after MeasureGap. */
  const Field& GetForce() const { return m_Force; }

  /** Call this before iterating, and after any measurement. */
  void Synchronize(const Sweep& sweep);
  /** One iteration of the sweep and of the terms, with a dual step for each term. */
  void Iterate(Sweep& sweep, const DataTerm* pointwise, const Steps& steps, std::span<const double> termSteps);

  /** The terms' Fenchel-Young gaps at the sweep's image. */
  double MeasureGap(const Sweep& sweep);
  /** Appends how far each lambda has moved since the last call, and returns the image's change. */
  const Field& MeasureMovement(const Sweep& sweep, std::vector<double>& moved);

private:
  struct State
  {
    Problem::Term term;
    Field dual;
    Field remembered;
    Field work;
    bool isInMetric = false;
  };

  void ForValues(const Field& field, const std::function<void(Index, Index)>& work) const;
  void Clear(Field& field) const;
  /** Sets `change`, which may be `now`, to now - remembered, and remembers now. Returns the norm of the change. */
  double TakeChange(const Field& now, Field& remembered, Field& change) const;
  void Forward(State& state) const;
  void AddAdjoint(const State& state);
  void StepDual(State& state, double step, double relaxation);

  int m_Threads;
  ImageMetric* m_Metric;
  JointTerm* m_Joint;
  std::vector<State> m_States;
  Field m_Image;
  Field m_RememberedImage;
  Field m_Force;
  Field m_Blurred;       ///< K u of the term in the metric
  int m_BlurredAge = -1; ///< the iterations in which it has gathered rounding, once it is set
};

} // namespace hotv::detail

#endif
