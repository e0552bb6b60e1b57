#ifndef hotvComposeOperators_h
#define hotvComposeOperators_h

#include "hotvLinearOperator.h"

namespace hotv
{

/** The operators one after another, from the one that takes the image to the one that gives the measurements. Throws
 * hotv::Error unless the range of each has the size and the components of the next one's domain. */
LinearOperatorPointer ChainOperators(const std::vector<LinearOperatorPointer>& operators);

/** Several measurements of one image. Its range has the shape that StackMeasurements gives. Throws hotv::Error unless
 * all domains have the same size and components. */
LinearOperatorPointer StackOperators(const std::vector<LinearOperatorPointer>& operators);

/** Joins the measurements of stacked operators, in their order. If all have the same size, the result has that size and
 * the components of all. Otherwise it is one row of all values. Throws hotv::Error if there are none. */
Field StackMeasurements(const std::vector<Field>& measurements);

/** Multiplies each value of an image of this shape by its factor. It serves as a gain or a mask within a chain, and
 * gives stacked measurements the same level of noise. Throws hotv::Error unless the factors are finite. */
LinearOperatorPointer MakeMultiplication(Field factors);

} // namespace hotv

#endif
