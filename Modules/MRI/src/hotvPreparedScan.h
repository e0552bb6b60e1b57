#ifndef hotvPreparedScan_h
#define hotvPreparedScan_h

#include "hotvKSpaceFit.h"
#include "hotvReconstructMRI.h"

namespace hotv::detail
{

/** A scan in its virtual coils, with its noise, its true trajectory and its sensitivities. */
struct PreparedScan
{
  /** The scan is valid. Where there may be a cost of phase, given sensitivities take on the image's smooth phase, as
   * estimated ones do. A joint model, which has more in it, has no such cost and one set of sensitivities. */
  PreparedScan(KSpace given, const MRIOptions& options, bool isJoint);

  /** It uses the samples up. */
  SampleTerm MakeTerm();
  /** Adds what the images of the sets leave unexplained of Cartesian samples, as the coils see it. */
  void PutSamplesBack(const SampleTerm& term, Field& image) const;
  /** From the images of the sets, and their parts, to the one that is returned. */
  void Combine(Field& image, std::vector<Field>* parts) const;

  KSpace scan;
  int threads;
  Summary found; ///< the noise level, findings, notes and warnings
  /** Of the object as the coils see it, and the RMS sensitivity over it. */
  double brightness = 0;
  double gain = 0;
  Field phase; ///< what the sensitivities have taken from the image, if anything

private:
  void MeasureObject(const Field& coilImages);
  void FollowPhase(const Field& coilImages);

  bool m_CompressesColumns;
  double m_LargestSensitivity = 0;
};

} // namespace hotv::detail

#endif
