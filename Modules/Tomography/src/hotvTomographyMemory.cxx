#include "detail/hotvTomographyMemory.h"

namespace hotv::detail
{

SlabRun DescribeSlabRun(TomographyImageFilter<GeneralImage>& filter)
{
  SlabRun run{.copies = 2, .planningSlices = 0, .searchBytes = 0};
  Index bytes = 0;
  for (const auto& object : filter.GetInputs())
    if (auto* image = dynamic_cast<GeneralImage*>(object.GetPointer()))
      bytes += run.copies * CountBytes(*run.inputs.emplace_back(image));
  // The plan holds its sample in three forms.
  const Index slice = bytes / GetWholeBox(*filter.GetInput()).size[2];
  run.sampleBytes = 3 * std::min(bytes, std::max(4 * slice, Index{64} << 20));
  run.getSlabSolverBytes = [&filter](Index slices) { return filter.ComputeMemory(slices); };
  return run;
}

} // namespace hotv::detail
