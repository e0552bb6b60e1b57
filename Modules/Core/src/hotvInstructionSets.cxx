#include "detail/hotvInstructionSets.h"

#include <hwy/highway.h>
#include <hwy/targets.h>

namespace hotv::detail
{

void ForEachInstructionSet(const std::function<void(const std::string&)>& work)
{
  struct Release
  {
    ~Release() { hwy::SetSupportedTargetsForTest(0); }
  } release;
  for (const auto target : hwy::SupportedAndGeneratedTargets())
  {
    hwy::SetSupportedTargetsForTest(target);
    work(hwy::TargetName(target));
  }
}

bool HasNarrowVectorUnits()
{
#ifdef __x86_64__
  return __builtin_cpu_is("znver1") || __builtin_cpu_is("bdver4");
#else
  return false;
#endif
}

} // namespace hotv::detail
