#ifndef hotvBlurredProjector_h
#define hotvBlurredProjector_h

#include "detail/hotvProjector.h"

namespace hotv::detail
{

/** A Gaussian blur, with zeros around the volume, and then a projector. The image may have further components. */
class BlurredProjector final : public LinearOperator
{
public:
  /** The full width at half maximum is in the unit of the spacing, and may be 0. */
  BlurredProjector(Projector projector, double width, int threads);

  Field MakeDomain() const override { return m_Projector.MakeDomain(); }
  Field MakeRange() const override { return m_Projector.MakeRange(); }
  void Forward(const Field& image, Field& measurements) const override;
  void AddAdjoint(const Field& measurements, Field& image) const override;

private:
  Projector m_Projector;
  double m_Width;
  int m_Threads;
  mutable std::array<Field, 2> m_Work;
};

} // namespace hotv::detail

#endif
