#ifndef hotvModulation_h
#define hotvModulation_h

#include "hotvField.h"
#include "hotvNorm.h"

namespace hotv::detail
{

/** A symmetric map A at each voxel, which a group of derivatives z passes before its norm: |A z|. The dual fields are
 * stored as A v, so the adjoint of the stencil serves as it is. */
struct Modulation
{
  static constexpr Index LongestRun = 512;

  /** If it has components, A is a positive number: for group g, component g modulo their number. */
  Field factors = {};
  /** Or else, for the first group, A = 1 - n n' with |n| < 1. */
  Field normals = {};

  bool Affects(std::size_t group) const
  {
    return factors.GetNumberOfComponents() > 0 || (group == 0 && normals.GetNumberOfComponents() > 0);
  }

  /** Multiplies a run, which begins at this voxel, by A or its inverse. */
  void Apply(std::size_t group, const GroupRun& run, Index first, bool isInverse) const;

  /** From the stored dual plus a step of derivatives, to the next stored dual. `stored` has the run's shape. */
  void Project(std::size_t group, const Norm& norm, const GroupRun& run, const GroupRun& stored, Index first,
               float step) const;
};

} // namespace hotv::detail

#endif
