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

} // namespace hotv::detail
