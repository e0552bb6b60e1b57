#ifndef hotvCoupledTerms_h
#define hotvCoupledTerms_h

#include "hotvPrimalDual.h"

namespace hotv::detail
{

/** The dual variables lambda of the terms S(K u) of a problem, each a dual block after the regulariser's. */
class CoupledTerms
{
public:
  CoupledTerms(const Problem& problem, int threads);

  /** The sum of K* lambda. */
  const Field& GetForce() const { return m_Force; }

  /** Where the sweep leaves 2 u' - u for Step. */
  Field& GetExtrapolated() { return m_Image; }

  /** The dual half of an iteration, with a step for each term. */
  void Step(std::span<const double> steps, double relaxation);

  /** The terms' Fenchel-Young gaps at the sweep's image. */
  double MeasureGap(const Sweep& sweep);

  /** Appends how far each lambda has moved since the last call. */
  void MeasureMovement(std::vector<double>& moved);

private:
  struct State
  {
    Problem::Term term;
    Field dual;
    Field remembered;
    Field work;
  };

  int m_Threads;
  std::vector<State> m_States;
  Field m_Image;
  Field m_Force;
};

} // namespace hotv::detail

#endif
