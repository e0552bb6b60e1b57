#ifndef hotvDataTerm_h
#define hotvDataTerm_h

#include "hotvField.h"

namespace hotv::detail
{

/** A run of consecutive voxels of a field, held wherever the caller keeps them: component c of voxel `first + i` is
 * `values[c * stride + i]`. */
template <typename T>
struct Run
{
  T* values;
  Index stride;
  Index first;
  Index length;
};

/** A convex function S that is a sum over voxels, each of which it sees with all its components. It serves for the
 * image itself (denoising, constraints) and behind a forward operator. Calls may come from several threads at once. */
class DataTerm
{
public:
  virtual ~DataTerm() = default;

  /** Replaces v by the minimiser of |x - v|^2 / 2 + step S(x). */
  virtual void Prox(const Run<float>& run, float step) const = 0;

  /** The Fenchel-Young gap S(x) + S*(slope) - <x, slope>, which is zero just where `slope` is a subgradient at x. */
  virtual double Gap(const Run<const float>& x, const Run<const float>& slope) const = 0;

  /** A typical second derivative: slopes over distances. It sets the first steps and the unit of the gap. */
  virtual double GetCurvature() const = 0;

  /** Whether S is a weighted squared distance, bounds apart. */
  virtual bool IsQuadratic() const { return GetQuadraticTarget() != nullptr; }
  /** Whether S is curved at every voxel. Where it is not, only the regulariser moves the image, and slowly. */
  virtual bool IsCurved() const { return IsQuadratic(); }

  /** f if S(x) = |x - f|^2 / 2, whose prox the tuned kernels have built in; else null. */
  virtual const Field* GetQuadraticTarget() const { return nullptr; }
};

} // namespace hotv::detail

#endif
