#ifndef hotvFilterThreads_h
#define hotvFilterThreads_h

#include "detail/hotvThreads.h"

#include <itkMultiThreaderBase.h>
#include <itkProcessObject.h>

#include <algorithm>

namespace hotv::detail
{

/** The threads that both ITK's settings and the machine allow a filter. */
inline int CountThreads(const itk::ProcessObject& filter)
{
  // ITK's default is several work units for each thread.
  const auto wanted = std::min(filter.GetNumberOfWorkUnits(), filter.GetMultiThreader()->GetMaximumNumberOfThreads());
  return std::min(static_cast<int>(wanted), ResolveThreads(0));
}

} // namespace hotv::detail

#endif
