#ifndef hotvColorColumns_h
#define hotvColorColumns_h

#include "detail/hotvSections.h"

namespace hotv::detail
{

/** A displacement field by a colour wheel, beside that wheel. */
Canvas DrawFlow(const GeneralImage& flow);

/** The three volumes of a colour map of the anisotropy, as the channels of a column. */
Column ShowColorFA(const Sections& sections, const GeneralImage& volumes);

} // namespace hotv::detail

#endif
