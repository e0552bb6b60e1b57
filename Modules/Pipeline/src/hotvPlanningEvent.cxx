#include "hotvPlanningEvent.h"

namespace hotv
{

itkEventMacroDefinition(PlanningEvent, itk::AnyEvent);

} // namespace hotv
