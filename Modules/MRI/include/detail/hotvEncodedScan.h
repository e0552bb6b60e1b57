#ifndef hotvEncodedScan_h
#define hotvEncodedScan_h

#include "hotvReconstructMRI.h"

namespace hotv::detail
{

/** A scan as the data term  sum of weights * |encoding(u) - values|^2 / 2,  for models that have more in them. */
struct EncodedScan
{
  LinearOperatorPointer encoding;
  double norm = 0;
  Field values;
  Field weights;          ///< one component, or none
  Mask seen;              ///< the voxels of one frame that any coil sees
  double brightness = 0;  ///< of the object in u
  double firstWeight = 0; ///< that a regulariser would get with this term alone
  Field phase;            ///< what estimated sensitivities have taken from u, if anything
  Summary found;          ///< the noise level, findings, notes and warnings
};

/** Multiplies each frame by that phase, if there is one. */
void RestorePhase(const Field& phase, Field& image);

/** Adds the misfit of an image to the summary, and a warning if that is doubtful. */
void NoteSampleMisfit(const EncodedScan& scan, const Field& image, Summary& summary);

/** It has one set of sensitivities. Throws hotv::Error as ReconstructMRI does. */
EncodedScan EncodeScan(KSpace scan, const MRIOptions& options);

} // namespace hotv::detail

#endif
