#ifndef hotvTomographyMemory_h
#define hotvTomographyMemory_h

#include "detail/hotvMemoryPlan.h"
#include "hotvTomographyImageFilter.h"

namespace hotv::detail
{

/** For FitIntoMemory. The filter's output information must be up to date, and the filter must outlive the result. */
SlabRun DescribeSlabRun(TomographyImageFilter<GeneralImage>& filter);

} // namespace hotv::detail

#endif
