#ifndef hotvConvolution_h
#define hotvConvolution_h

#include "detail/hotvFourierTransform.h"
#include "hotvLinearOperator.h"
#include "hotvPointSpreadFunction.h"

namespace hotv::detail
{

/** Periodic convolution, on a grid that is larger than an image by a margin. Where that is as wide as the PSF, the
 * voxels of the image see nothing that has wrapped around. */
class Convolution final : public LinearOperator
{
public:
  /** `margin` is the most voxels to add along each axis, on both sides together. By default it has no limit. */
  Convolution(const PointSpreadFunction& psf, const Grid& image, int components, int threads,
              const std::optional<Coordinates>& margin = {});

  /** The margin of deconvolution. Only the haze of a wide PSF wraps around it, and the unknowns in it make up for that.
   */
  static Coordinates LimitMargin(const Grid& image);
  static Grid Enlarge(const PointSpreadFunction& psf, Grid image, const std::optional<Coordinates>& margin = {});
  const Grid& GetGrid() const { return m_Grid; }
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

  /** Divides by the magnitude of the transfer function, as far as its square is above `floor`. */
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
