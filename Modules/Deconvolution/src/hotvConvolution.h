#ifndef hotvConvolution_h
#define hotvConvolution_h

#include "detail/hotvFourierTransform.h"
#include "hotvLinearOperator.h"
#include "hotvPointSpreadFunction.h"

namespace hotv::detail
{

/** Periodic convolution, on a grid that is larger than an image by as much as the PSF reaches. So the voxels of the
 * image see nothing that has wrapped around. */
class Convolution final : public LinearOperator
{
public:
  Convolution(const PointSpreadFunction& psf, const Grid& image, int components, int threads);

  static Grid Enlarge(const PointSpreadFunction& psf, Grid image);
  /** Where the image lies in the larger grid. */
  const Box& GetFrame() const { return m_Frame; }
  /** The voxels that the image sees. The rest only rounds the grid up to a fast size. */
  const Box& GetScene() const { return m_Scene; }

  Field MakeDomain() const override { return Field(m_Grid, m_Components); }
  Field MakeRange() const override { return MakeDomain(); }
  void Forward(const Field& image, Field& measurements) const override
  {
    Apply(m_Transfer, image, measurements, false);
  }
  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    Apply(m_Transfer, measurements, image, true);
  }
  double GetNorm() const override { return m_Norm; }
  const Field* GetTransferFunction() const override { return &m_Transfer; }

  /** Divides by the transfer function, as far as its squared magnitude is above `floor`. */
  void Sharpen(Field& field, double floor) const;

private:
  void Apply(const Field& factors, const Field& from, Field& to, bool isAdjoint) const;

  Grid m_Grid;
  Box m_Frame;
  Box m_Scene;
  int m_Components;
  int m_Threads;
  double m_Norm = 0;
  FourierTransform m_Transform;
  Field m_Transfer;
  mutable Field m_Work;
};

} // namespace hotv::detail

#endif
