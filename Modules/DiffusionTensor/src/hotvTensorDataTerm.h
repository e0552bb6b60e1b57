#ifndef hotvTensorDataTerm_h
#define hotvTensorDataTerm_h

#include "detail/hotvDataTerm.h"
#include "hotvTensorAlgebra.h"

namespace hotv::detail
{

/** A quadratic on the cone of positive semi-definite tensors. */
class TensorDataTerm final : public DataTerm
{
public:
  /** The quadratic must outlive the term, and may change between two runs of a solver. */
  explicit TensorDataTerm(const Quadratic& quadratic) : m_Quadratic(quadratic) {}

  void Prox(const Run<float>& run, float step) const override;
  /** Exact where H is the identity and the cone is not touched. It is zero just where the true gap is. */
  double Gap(const Run<const float>& x, const Run<const float>& slope) const override;
  double GetCurvature() const override { return 1; }
  bool IsQuadratic() const override { return true; }

private:
  const Quadratic& m_Quadratic;
};

} // namespace hotv::detail

#endif
