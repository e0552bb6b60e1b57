#ifndef hotvAreaAverage_h
#define hotvAreaAverage_h

#include "hotvLinearOperator.h"
#include "hotvZoom.h"

namespace hotv::detail
{

/** Each voxel of a coarse grid as the mean of the fine voxels under it, weighted by their overlap. */
class AreaAverage final : public LinearOperator
{
public:
  /** Between a box of the coarse grid and the fine voxels that it touches. */
  AreaAverage(const Zoom& zoom, const Box& coarse, int components, int threads);

  Field MakeDomain() const override { return Field(m_Fine, m_Components); }
  Field MakeRange() const override { return Field(m_Coarse, m_Components); }
  void Forward(const Field& image, Field& measurements) const override;
  void AddAdjoint(const Field& measurements, Field& image) const override;
  double GetNorm() const override;

  /** Linear interpolation from the coarse grid. */
  Field Interpolate(const Field& coarse) const;

private:
  /** A sparse matrix along one axis: for each result, the sources and their factors. */
  using Matrix = std::vector<std::vector<std::pair<Index, float>>>;
  using Matrices = std::array<Matrix, MaximumAxes>;

  /** Adds the product of all axes' matrices with `from` to `to`. */
  void Apply(const Matrices& matrices, const Field& from, Field& to) const;

  Grid m_Coarse;
  Grid m_Fine;
  int m_Components;
  int m_Threads;
  Matrices m_Forward;
  Matrices m_Adjoint;
  Matrices m_Interpolation;
};

} // namespace hotv::detail

#endif
