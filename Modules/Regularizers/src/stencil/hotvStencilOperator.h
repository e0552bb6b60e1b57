#ifndef hotvStencilOperator_h
#define hotvStencilOperator_h

#include "hotvField.h"
#include "hotvStencil.h"

#include <functional>

namespace hotv::detail
{

/** A stencil's D and its adjoint on whole fields, one difference at a time. Channels run fastest among components. */
class StencilOperator
{
public:
  /** The grid is a normalised one. */
  StencilOperator(const Stencil& stencil, const Grid& grid, int channels, const Mask* mask, int threads);

  void Forward(const Field& primal, Field& dual) const;
  /** Each dual block may have a factor. */
  void Adjoint(const Field& dual, Field& primal, const std::vector<double>& factors = {}) const;

private:
  /** Calls `work(begin, end)` on ranges that cover the voxels i for which i + shift is one too. */
  void ForVoxels(Index shift, const std::function<void(Index, Index)>& work) const;

  Stencil m_Stencil;
  Grid m_Grid;
  int m_Channels;
  int m_Threads;
  Field m_Exists; ///< 1 where a dual component exists, else 0
};

} // namespace hotv::detail

#endif
