#include "hotvNIfTIGeometry.h"

#include "detail/hotvVector3.h"

#include <Eigen/Geometry>

namespace hotv::detail
{
namespace
{

double GetMillimetersPerUnit(const NIfTIFields& fields)
{
  const int unit = XYZT_TO_SPACE(fields.xyzt_units);
  return unit == NIFTI_UNITS_METER ? 1e3 : unit == NIFTI_UNITS_MICRON ? 1e-3 : 1;
}

double GetSecondsPerUnit(const NIfTIFields& fields)
{
  const int unit = XYZT_TO_TIME(fields.xyzt_units);
  return unit == NIFTI_UNITS_MSEC ? 1e-3 : unit == NIFTI_UNITS_USEC ? 1e-6 : 1;
}

double GetStep(const NIfTIFields& fields, int axis)
{
  const double step = std::abs(fields.pixdim[axis]);
  return step > 0 && std::isfinite(step) ? step : 1;
}

/** NIfTI counts towards the right and the front, ITK towards the left and the back. The map is its own inverse. */
Vector3 FlipConvention(const Vector3& a)
{
  return {0 - a.x(), 0 - a.y(), a.z()};
}

/** The steps of three axes, then the origin. */
using Affine = std::array<Vector3, 4>;

Affine GetSForm(const NIfTIFields& fields)
{
  Affine affine;
  for (int i = 0; i < 4; ++i)
    affine[i] = {fields.srow_x[i], fields.srow_y[i], fields.srow_z[i]};
  return affine;
}

Affine GetQForm(const NIfTIFields& fields)
{
  // Stored in single precision, the three parts of a half turn may fall just short of length one, or pass it.
  const Vector3 parts{+fields.quatern_b, +fields.quatern_c, +fields.quatern_d};
  const double rest = 1 - parts.squaredNorm();
  const Eigen::Matrix3d rotation =
      Eigen::Quaterniond(rest < 1e-7 ? 0 : std::sqrt(rest), parts.x(), parts.y(), parts.z())
          .normalized()
          .toRotationMatrix();
  return {GetStep(fields, 1) * rotation.col(0), GetStep(fields, 2) * rotation.col(1),
          (fields.pixdim[0] < 0 ? -1 : 1) * GetStep(fields, 3) * rotation.col(2),
          Vector3{+fields.qoffset_x, +fields.qoffset_y, +fields.qoffset_z}};
}

void SetQForm(NIfTIFields& fields, const Affine& affine)
{
  Eigen::Matrix3d axes;
  axes << Normalize(affine[0]), Normalize(affine[1]), Normalize(affine[2]);
  const double handedness = axes.determinant() < 0 ? -1 : 1;
  axes.col(2) *= handedness;
  // Axes from a scanner are rounded. These steps lead to the nearest rotation.
  for (int step = 0; step < 3; ++step)
    axes = (1.5 * axes - 0.5 * axes * axes.transpose() * axes).eval();
  const Eigen::Quaterniond rotation = Eigen::Quaterniond(axes).normalized();
  const double sign = rotation.w() < 0 ? -1 : 1;
  fields.quatern_b = sign * rotation.x();
  fields.quatern_c = sign * rotation.y();
  fields.quatern_d = sign * rotation.z();
  fields.qoffset_x = affine[3].x();
  fields.qoffset_y = affine[3].y();
  fields.qoffset_z = affine[3].z();
  fields.pixdim[0] = handedness;
  for (int axis = 0; axis < 3; ++axis)
    fields.pixdim[axis + 1] = affine[axis].norm();
}

double GetUnitVolume(const Affine& affine)
{
  return std::abs(Determinant(Normalize(affine[0]), Normalize(affine[1]), Normalize(affine[2])));
}

bool IsUsable(const Affine& affine)
{
  return GetUnitVolume(affine) > 1e-4 && std::isfinite(affine[3].norm());
}

} // namespace

NIfTIGeometry GetNIfTIGeometry(const NIfTIHeader& header)
{
  const NIfTIFields& fields = header.fields;
  const double millimeters = GetMillimetersPerUnit(fields);
  NIfTIGeometry result;
  Geometry& geometry = result.geometry;
  for (int axis = 0; axis < 4; ++axis)
  {
    geometry.size[axis] = header.GetLength(axis + 1);
    if (axis < fields.dim[0])
      geometry.spacing[axis] = GetStep(fields, axis + 1) * (axis < 3 ? millimeters : GetSecondsPerUnit(fields));
  }

  const bool hasSForm = fields.sform_code > 0 && IsUsable(GetSForm(fields));
  result.oriented = hasSForm || (fields.qform_code > 0 && IsUsable(GetQForm(fields)));
  if (result.oriented)
  {
    const Affine affine = hasSForm ? GetSForm(fields) : GetQForm(fields);
    for (int axis = 0; axis < 3; ++axis)
    {
      geometry.spacing[axis] = millimeters * affine[axis].norm();
      geometry.axes[axis] = ToVector4(FlipConvention(Normalize(affine[axis])));
    }
    geometry.origin = ToVector4(millimeters * FlipConvention(affine[3]));
  }
  if (fields.dim[0] >= 4 && std::isfinite(fields.toffset))
    geometry.origin[3] = fields.toffset * GetSecondsPerUnit(fields);
  return result;
}

void SetNIfTIGeometry(NIfTIHeader& header, const Geometry& geometry)
{
  NIfTIFields& fields = header.fields;
  const double units = 1 / GetMillimetersPerUnit(fields);
  Affine affine;
  for (int i = 0; i < 4; ++i)
  {
    const Vector3 column = i < 3 ? geometry.spacing[i] * ToVector3(geometry.axes[i]) : ToVector3(geometry.origin);
    affine[i] = units * FlipConvention(column);
    fields.srow_x[i] = affine[i].x();
    fields.srow_y[i] = affine[i].y();
    fields.srow_z[i] = affine[i].z();
    fields.dim[i + 1] = geometry.size[i];
  }

  SetQForm(fields, affine);
  fields.pixdim[4] = geometry.spacing[3] / GetSecondsPerUnit(fields);
  fields.toffset = geometry.origin[3] / GetSecondsPerUnit(fields);

  // The geometry is in the space of the form that was read.
  if (fields.sform_code <= 0)
    fields.sform_code = fields.qform_code > 0 ? fields.qform_code : NIFTI_XFORM_SCANNER_ANAT;
  // A quaternion cannot hold shear, and a reader that prefers the qform would misplace every slice but the first.
  const bool sheared = GetUnitVolume(affine) < 1 - 1e-6;
  fields.qform_code = sheared ? NIFTI_XFORM_UNKNOWN : fields.sform_code;
}

} // namespace hotv::detail
