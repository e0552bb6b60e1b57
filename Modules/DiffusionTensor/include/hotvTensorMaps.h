#ifndef hotvTensorMaps_h
#define hotvTensorMaps_h

#include "hotvField.h"

#include <iosfwd>

namespace hotv
{

/** xx, xy, xz, yy, yz, zz: the order of itk::DiffusionTensor3D. */
using Tensor = std::array<float, 6>;
/** Row by row. */
using Matrix3 = std::array<std::array<double, 3>, 3>;

/** All zero for a zero tensor. Diffusivities are in the tensor's unit. */
struct TensorMeasures
{
  float fractionalAnisotropy = 0;
  float meanDiffusivity = 0;
  float axialDiffusivity = 0;
  float radialDiffusivity = 0;
  /** A unit vector in the tensor's frame, whose largest entry is positive. */
  std::array<float, 3> principalDirection{};
};

TensorMeasures Measure(const Tensor& tensor);

/** The maps that are made of tensors. The last two have three values for each voxel, and the others one. */
enum class TensorMapKind
{
  FractionalAnisotropy,
  MeanDiffusivity,
  AxialDiffusivity,
  RadialDiffusivity,
  TensorMask, ///< one where the tensor is not zero
  PrincipalDirection,
  ColorFA ///< the anisotropy times the principal direction's shares of left-right, front-back and head-foot
};

/** "fa", "md", "ad", "rd", "mask", "v1" or "color_fa". */
std::ostream& operator<<(std::ostream& stream, TensorMapKind kind);

/** frame * tensor * frame' */
Tensor Transform(const Matrix3& frame, const Tensor& tensor);
std::array<double, 3> Transform(const Matrix3& frame, const std::array<double, 3>& vector);
/** Each tensor of a field. Throws hotv::Error unless it has six components. */
void Transform(const Matrix3& frame, Field& tensors);
Matrix3 Transpose(const Matrix3& frame);

/** How other programs store tensors. */
enum class TensorLayout
{
  NIfTI, ///< the symmetric matrix intent, along the axes of the grid
  FSL,   ///< volumes xx xy xz yy yz zz along the axes of the grid, the first negated if they are right-handed
  MRtrix ///< volumes xx yy zz xy xz yz towards the patient's right, front and head
};

/** "nifti", "fsl" or "mrtrix". */
std::ostream& operator<<(std::ostream& stream, TensorLayout layout);

/** From ITK's physical coordinates to a layout's, for an image with these direction cosines. It is orthogonal, even if
 * they are sheared. */
Matrix3 GetFrame(TensorLayout layout, const Matrix3& direction);

/** The entry of a Tensor that each of a layout's volumes holds. NIfTI's own order is left to the file's writer. */
std::array<int, 6> GetOrder(TensorLayout layout);

} // namespace hotv

#endif
