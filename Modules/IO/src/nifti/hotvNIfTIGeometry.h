#ifndef hotvNIfTIGeometry_h
#define hotvNIfTIGeometry_h

#include "hotvNIfTIHeader.h"

namespace hotv::detail
{

struct NIfTIGeometry
{
  Geometry geometry;
  /** False if neither form is usable, so that only the spacing is known. */
  bool oriented = false;
};

/** The sform if there is a usable one, shear included; else the qform. */
NIfTIGeometry GetNIfTIGeometry(const NIfTIHeader& header);

/** Sets the first four axes and both forms, in the units that the header already has. */
void SetNIfTIGeometry(NIfTIHeader& header, const Geometry& geometry);

} // namespace hotv::detail

#endif
