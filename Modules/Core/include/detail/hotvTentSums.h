#ifndef hotvTentSums_h
#define hotvTentSums_h

#include "hotvField.h"

namespace hotv::detail
{

/** SumOverBlocks twice, which makes a tent of the box, in half as many passes over memory. */
void SumUnderTents(Field& field, const Coordinates& radius, int threads);

} // namespace hotv::detail

#endif
