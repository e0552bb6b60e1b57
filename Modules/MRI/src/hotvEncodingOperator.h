#ifndef hotvEncodingOperator_h
#define hotvEncodingOperator_h

#include "hotvSampling.h"

namespace hotv::detail
{

/** From a complex image with its frames to the values of a sampling, for each coil. The result does not depend on the
 * number of threads. */
class EncodingOperator final : public LinearOperator
{
public:
  /** Without sensitivities there is one coil, of sensitivity one. */
  EncodingOperator(std::shared_ptr<const Sampling> sampling, const Field& sensitivities, int threads);

  Field MakeDomain() const override { return Field(m_Sampling->GetImageGrid(), 2); }
  Field MakeRange() const override
  {
    return Field(Grid{{m_Sampling->GetCount(), 1, 1, 1}}, m_Maps.GetNumberOfComponents());
  }
  void Forward(const Field& image, Field& measurements) const override;
  void AddAdjoint(const Field& measurements, Field& image) const override;

private:
  /** Calls `visit(offset in the image, offset in the work field, length)` for each stretch of the image. */
  template <typename Visit>
  void ForStretches(Visit visit) const;
  void AddCoil(int coil, const Field& work, Target image) const;

  std::shared_ptr<const Sampling> m_Sampling;
  Field m_Maps;                      ///< the sensitivities times the sampling's factors
  mutable std::vector<Field> m_Work; ///< one for each thread
};

} // namespace hotv::detail

#endif
