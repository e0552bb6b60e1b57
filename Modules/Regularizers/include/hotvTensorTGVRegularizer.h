#ifndef hotvTensorTGVRegularizer_h
#define hotvTensorTGVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** TGV for fields of symmetric tensors, with symmetrised derivatives throughout. Order 1 is the total deformation TD.
 *
 * A voxel has the distinct entries of its tensor in ITK's order (xx, xy, xz, yy, yz, zz), or the entries of a vector
 * for rank 1. They refer to the axes of the grid, since the derivatives mix the two. A tensor may have more dimensions
 * than the image has axes, as on one slice of a volume. Distances between tensors, in the data term too, are in the
 * Frobenius norm, and the noise level is that of a diagonal entry. */
class TensorTGVRegularizer final : public detail::StencilRegularizer
{
public:
  /** Throws hotv::Error for an order out of range, or a rank other than 1 to 4. */
  explicit TensorTGVRegularizer(int order = 2, int rank = 2);

  int GetOrder() const { return m_Order; }
  int GetRank() const { return m_Rank; }
  std::string GetName() const override;
  int GetNumberOfWeights() const override { return m_Order; }

private:
  std::vector<float> GetComponentScales(int components) const override;
  detail::Stencil MakeStencil(const Space& space) const override;
  /** Of the tensors that have so many components. */
  int FindDimension(int components) const;

  int m_Order;
  int m_Rank;
};

} // namespace hotv

#endif
