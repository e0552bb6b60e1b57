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
  /** The sensitivities have their sets along the fourth axis, and the image has two components for each set. Without
   * any there is one coil, of sensitivity one. */
  EncodingOperator(std::shared_ptr<const Sampling> sampling, const Field& sensitivities, int threads);

  Field MakeDomain() const override { return Field(m_Sampling->GetImageGrid(), 2 * GetSets()); }
  Field MakeRange() const override
  {
    return Field(Grid{{m_Sampling->GetCount(), 1, 1, 1}}, m_Maps.GetNumberOfComponents());
  }
  void Forward(const Field& image, Field& measurements) const override;
  void AddAdjoint(const Field& measurements, Field& image) const override;

private:
  int GetSets() const { return static_cast<int>(m_Maps.GetGrid().size[3]); }
  /** Calls `visit(offset in the image, offset in the work field, length)` for each stretch of the image. */
  template <typename Visit>
  void ForStretches(Visit visit) const;
  void AddCoil(int coil, const Field& work, Index frame, Field& image) const;

  std::shared_ptr<const Sampling> m_Sampling;
  Grid m_Frame;
  Field m_Maps;                      ///< the sensitivities times the sampling's factors
  mutable std::vector<Field> m_Work; ///< one for each thread
};

/** The sets of a scan's sensitivities, along the fourth axis. */
Field JoinSets(const KSpace& scan);

} // namespace hotv::detail

#endif
