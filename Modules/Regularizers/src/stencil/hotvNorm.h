#ifndef hotvNorm_h
#define hotvNorm_h

#include "hotvGrid.h"

namespace hotv::detail
{

/** The function g that a regulariser applies to a group of derivatives at each voxel. */
struct Norm
{
  enum class Shape
  {
    Euclidean,
    Huber,
    Smooth,
    Nuclear, ///< of the matrix of components by channels; there are at most four components
    Spectral
  };

  Shape shape = Shape::Euclidean;
  double epsilon = 0; ///< of Huber and Smooth, in the unit of the image
  bool separatesChannels = false;

  bool IsFrobenius() const { return shape == Shape::Euclidean && !separatesChannels; }
};

/** A group's values at consecutive voxels: component d of channel c starts at `values + (d * channels + c) * stride`.
 * Each can be read and written up to a multiple of 16 voxels. */
struct GroupRun
{
  float* values;
  Index stride;
  int components;
  int channels;
  Index length;
};

/** Memory to bring into cache meanwhile. It need not exist. */
struct Fetch
{
  const float* first = nullptr;
  Index count = 0;
};

/** Replaces dual values, which are divided by their weight, by the prox of step g*. For a norm that is the projection
 * onto the unit ball of its dual. */
void Project(const Norm& norm, const GroupRun& run, float step, const Fetch& fetch = {});

/** The sum of g(z) + g*(v) - <z, v> over the voxels. The two runs have one shape. */
double MeasureAlignment(const Norm& norm, const GroupRun& z, const GroupRun& v);

} // namespace hotv::detail

#endif
