#ifndef hotvDipoleKernels_h
#define hotvDipoleKernels_h

#include "hotvCompactStencil.h"
#include "hotvVoxelRuns.h"

#include <complex>

// The loops of the dipole constraint, compiled for each instruction set. Those over runs work in whole
// vectors, so their arrays must reach a vector further than the stencil does.

namespace hotv::detail
{

/** result += stencil(values) */
void AddStencil(const CompactStencil& stencil, const float* values, std::span<const VoxelRun> runs, float* result);

/** result[i - first] += wave(image) - laplacian(misfit), where the image may be null for zero. */
void AddImbalance(const CompactStencil& wave, const float* image, const CompactStencil& laplacian, const float* misfit,
                  std::span<const VoxelRun> runs, float* result, Index first);

struct MisfitStep
{
  CompactStencil laplacian;
  const float* multiplier;
  const float* weights;
  float* misfit;
  float* extrapolated;
  float step;
  float relaxation;
};
/** Relaxes the misfit psi toward its last proximal step psi', and leaves 2 psi' - psi for the next. */
void StepMisfit(const MisfitStep& pass, std::span<const VoxelRun> runs);

struct SlackStep
{
  const float* multiplier;
  const std::uint8_t* isKnown;
  float* target; ///< which is the slack where it is not known
  float shared;  ///< stands for the multiplier where the target is known
  float step;
  float relaxation;
};
/** Steps the slack, and sets `violation` to minus the extrapolated target. */
void StepSlack(const SlackStep& pass, float* violation, Index count);

/** Adds `factor` times `change` to the multiplier, and returns its new sum over the known voxels. */
float MoveMultiplier(float* multiplier, float factor, const float* change, const std::uint8_t* isKnown, Index count);

struct ComplexRow
{
  float* real;
  float* imaginary;

  ComplexRow Skip(Index count) const { return {real + count, imaginary + count}; }
};
/** Multiplies a row by a number, and fetches another meanwhile. */
void TurnRow(std::complex<float> factor, ComplexRow from, ComplexRow to, ComplexRow upcoming, Index length);

/** The symbol of a stencil along a row of frequencies is constant + cosine * cosines + sine * sines. */
struct RowSymbol
{
  float constant;
  float cosine;
  float sine;
  const float* cosines; ///< cos(k) - 1, which keeps the digits of low frequencies
  const float* sines;
};

/** The inverse step of the multiplier is  wave^2 / share + misfitStep * laplacian^2 + slackStep. */
struct RowMetric
{
  RowSymbol wave;
  RowSymbol laplacian;
  float misfitStep;
  float slackStep;
};
/** Turns a row of the violation's spectrum into that of the multiplier's change. */
void DivideRow(const RowMetric& metric, float share, ComplexRow violation, Index length);

struct JointStep
{
  RowMetric metric;
  const float* stiffness; ///< the regulariser's part of the image's inverse step
  /** The constraint's part is this factor times the stiffness, plus the least share. */
  float factor;
  float leastShare;
  float relaxation;
  ComplexRow image;
  ComplexRow multiplier;
};
/** Steps a row of the spectra of the image and the multiplier. It turns the regulariser's force into the image's
 * descent, and the violation without the image's part into the multiplier's change. */
void StepJointly(const JointStep& pass, ComplexRow force, ComplexRow violation, Index length);

} // namespace hotv::detail

#endif
