#ifndef hotvDipoleKernels_h
#define hotvDipoleKernels_h

#include "hotvCompactStencil.h"

// The loops of DipoleConstraint, compiled for each instruction set. They run over the voxels [begin, end) of flat
// arrays, which must reach as far as the stencil does.

namespace hotv::detail
{

/** result += stencil(values) where `weights` is not negative. */
void AddStencilInside(const CompactStencil& stencil, const float* values, const float* weights, float* result,
                      Index begin, Index end);

struct MisfitStep
{
  const CompactStencil& laplacian;
  const float* multiplier;
  const float* weights; ///< negative outside the domain
  float* misfit;
  float* extrapolated;
  float* image; ///< cleared outside the domain
  float step;
  float relaxation;
};
/** The relaxed proximal step of the misfit psi, with 2 psi' - psi. */
void StepMisfit(const MisfitStep& pass, Index begin, Index end);

/** result[i - begin] += wave(image) - laplacian(misfit), which is zero where `isReached` is. */
void AddImbalance(const CompactStencil& wave, const float* image, const CompactStencil& laplacian, const float* misfit,
                  const std::uint8_t* isReached, float* result, Index begin, Index end);

/** The symbols of both stencils along a row of frequencies are constant + cosine * (cos(k) - 1) + sine * sin(k). */
struct RowSymbol
{
  float constant;
  float cosine;
  float sine;
};
struct RowFilter
{
  RowSymbol wave;
  RowSymbol laplacian;
  float ridge;
  const float* cosines;
  const float* sines;
};
/** Divides a row of a spectrum by wave^2 + laplacian^2 + ridge. */
void DivideRow(const RowFilter& filter, float* real, float* imaginary, Index length);

} // namespace hotv::detail

#endif
