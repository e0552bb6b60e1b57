#ifndef hotvRowFilter_h
#define hotvRowFilter_h

#include "hotvField.h"

namespace hotv::detail
{

/** Convolves each row of bins periodically, at the length of the response, which is real and even. Rows are continued
 * with zeros, or else with their end values. */
void FilterRows(float* rows, Index length, Index count, std::span<const float> response, bool continues, int threads);

} // namespace hotv::detail

#endif
