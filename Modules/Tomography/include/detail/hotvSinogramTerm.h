#ifndef hotvSinogramTerm_h
#define hotvSinogramTerm_h

#include "detail/hotvBlurredProjector.h"
#include "detail/hotvPreconditionedTerm.h"
#include "hotvReconstructTomography.h"

namespace hotv::detail
{

/** The data term S(K u) of sinograms, written as S(z) with the constraint K u = z.
 *
 * K K* falls with the frequency along the detector, from the angles times a ray's length down to that length, so one
 * number as the dual step would leave all detail waiting for the mean. With z split off, the constraint's multiplier
 * can take a ramp filter as its step, whatever S is, and each iteration is much like a filtered back-projection. The
 * detector is widened to a fast length, with bins in which z is free. */
class SinogramTerm final : public PreconditionedTerm
{
public:
  /** The plan and the sinograms must outlive it. The image is that part of the volume, with the channels, divided by
   * their scales, as its first components. */
  SinogramTerm(const TomographyPlan& plan, const Sinograms& sinograms, const Box& part, int threads);

  static Index EstimateMemory(const Grid& sinograms, int channels);

  double GetCurvature() const override;
  void Step(Field& extrapolated, double step, double relaxation) override;
  void AddForce(Field& force) const override { m_Projector.AddAdjoint(m_Multiplier, force); }
  double MeasureGap(Field& image) override;

  /** Adds the misfit of an image to the summary, and a warning if that is doubtful. It uses the image up. */
  void NoteRayMisfit(Field& image, Summary& summary);

private:
  /** Replaces the ray sums of one row by their prox. */
  void Prox(int channel, Index row, float* sums, double step) const;
  /** Calls `work(row, offset of the row in the fields)` for the rows of a channel. */
  void ForRows(int channel, const std::function<void(Index, Index)>& work) const;

  const TomographyPlan& m_Plan;
  const Sinograms& m_Sinograms;
  int m_Threads;
  BlurredProjector m_Projector;
  std::vector<float> m_Bound; ///< on K K*, at each frequency
  Field m_Sums;               ///< z
  Field m_Multiplier;
  Field m_Work;
};

} // namespace hotv::detail

#endif
