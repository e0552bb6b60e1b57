#ifndef hotvGaussianDataTerm_h
#define hotvGaussianDataTerm_h

#include "detail/hotvDataTerm.h"

namespace hotv::detail
{

/** S(x) = |x - f|^2 / 2. The data f must be finite and outlive the term. */
class GaussianDataTerm final : public DataTerm
{
public:
  explicit GaussianDataTerm(const Field& data) : m_Data(data) {}

  void Prox(const Run<float>& run, float step) const override;
  double Gap(const Run<const float>& x, const Run<const float>& slope) const override;
  double GetCurvature() const override { return 1; }
  const Field* GetQuadraticTarget() const override { return &m_Data; }

private:
  const Field& m_Data;
};

} // namespace hotv::detail

#endif
