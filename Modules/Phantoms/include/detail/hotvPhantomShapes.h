#ifndef hotvPhantomShapes_h
#define hotvPhantomShapes_h

// Test images as functions on [-1, 1]^3, with values from 0 to 255. A two-dimensional image is the plane z = 0.
// Baselines and users' tests depend on these values, so a different shape needs a new name.

#include "detail/hotvVector3.h"

namespace hotv::detail
{

/** Towards the patient's left, back and head. */
using Place = Vector3;

/** Like a T1-weighted head under a smooth coil profile, with a lesion on the patient's left. */
double HeadPhantom(const Place& place);

/** The same head with a contrast agent: in the brain but for a wedge, and more in the lesion. */
double EnhancedHeadPhantom(const Place& place);

/** What MR sees at a place. */
struct HeadTissue
{
  double susceptibility = 0; ///< ppm, relative to the fluid
  double density = 0;
  bool isBrain = false;
  bool isAir = false;
  /** The diffusion tensor is diffusivity + fiber fiber', in 1e-3 mm^2/s. */
  double diffusivity = 0;
  Vector3 fiber = Vector3::Zero();
  double uptake = 0; ///< of glucose, relative to the white matter
};

/** The same head, with iron in its nuclei, a calcified lesion, veins and fibres. */
HeadTissue DescribeHead(const Place& place);

/** Ramps separated by jumps and by kinks: what second-order TGV models. */
double AffinePhantom(const Place& place);

/** Curved surfaces separated by jumps. */
double SmoothPhantom(const Place& place);

/** Hills and valleys with one round jump: what third-order TGV models. */
double WavesPhantom(const Place& place);

/** Patches of stripes on a ramp. */
double TexturePhantom(const Place& place);

} // namespace hotv::detail

#endif
