#ifndef hotvPlanningEvent_h
#define hotvPlanningEvent_h

#include <itkEventObject.h>

namespace hotv
{

/** A filter invokes it again and again while it makes its automatic choices, which is before its first IterationEvent.
 * An observer may call AbortGenerateDataOn. */
itkEventMacroDeclaration(PlanningEvent, itk::AnyEvent);

} // namespace hotv

#endif
