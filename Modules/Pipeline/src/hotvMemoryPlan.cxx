#include "detail/hotvMemoryPlan.h"

#include "detail/hotvImageBridge.h"

#include <algorithm>

namespace hotv::detail
{

namespace
{

Index GetBytesPerVoxel(const GeneralImage& image)
{
  return image.GetNumberOfComponentsPerPixel() * Index{sizeof(float)};
}

/** The same run, with its inputs in memory throughout. */
StreamingNeeds HoldInputs(StreamingNeeds needs, Index bytes)
{
  needs.inputBytesPerVoxel = 0;
  needs.heldBytes += bytes;
  return needs;
}

} // namespace

unsigned FitIntoMemory(GeneralModelFilter& filter, const MemoryBudget& budget, const SlabRun& run)
{
  // An input without a source is in memory already, and the budget has counted it.
  std::vector<GeneralImage*> inputs = run.inputs;
  std::erase_if(inputs, [](const GeneralImage* input) { return !input->GetSource(); });
  const bool inputsStream = std::ranges::all_of(inputs, [](GeneralImage* input) { return CanStream(*input); });
  Index inputBytes = 0;
  for (const GeneralImage* input : inputs)
    inputBytes += CountBytes(*input);
  const Index heldInputBytes = run.copies * inputBytes;

  const Coordinates inputSize = GetGeometry(*run.inputs.at(0)).size;
  StreamingNeeds needs{GetGeometry(*filter.GetOutput()).size};
  needs.inputBytesPerVoxel =
      static_cast<double>(heldInputBytes) / static_cast<double>(Grid{needs.size}.GetNumberOfVoxels());
  needs.outputBytesPerVoxel = run.copies * GetBytesPerVoxel(*filter.GetOutput());
  needs.companionBytesPerVoxel = run.companionBytesPerVoxel;
  needs.outputStreams = run.outputStreams;
  needs.wholeFourthAxis = filter.GetAxisRole(3) == AxisRole::Channels;

  const Index sampledVolumes = filter.GetAxisRole(3) == AxisRole::Separate ? 1 : inputSize[3];
  const Index sampledSlice =
      inputBytes / (inputSize[2] * inputSize[3]) * sampledVolumes +
      inputSize[0] * inputSize[1] * std::min(sampledVolumes, needs.size[3]) * run.companionBytesPerVoxel;
  const Index sampled = sampledSlice * std::min(inputSize[2], run.planningSlices);
  const Index buffers = (inputsStream ? needs : HoldInputs(needs, heldInputBytes)).GetLeastBytes();
  const Index planning = run.sampleBytes + run.searchBytes;
  // A format that does not stream may also hold the whole image in its stored type while it is read.
  budget.Require(
      std::max({std::max(buffers, sampled) + planning, buffers + run.heldBytes, inputsStream ? 0 : 2 * inputBytes}));

  // Inputs that leave room are read once, and not again after they have been sampled.
  bool isHeld = !inputsStream || needs.GetBufferBytes(1) <= (budget.GetLeft() - planning - run.heldBytes) / 3;
  if (isHeld)
    for (GeneralImage* input : inputs)
      input->GetSource()->UpdateLargestPossibleRegion();
  const Index read =
      isHeld ? std::max(sampledSlice * inputSize[2] * inputSize[3] / sampledVolumes, heldInputBytes) : sampled;
  filter.SetMaximumPlanningMemory(std::max({Index{1}, run.searchBytes, budget.GetLeft() - run.sampleBytes - read}));

  const GeneralImage::SizeType halo = filter.ComputeHalo();
  for (unsigned a = 0; a < GeneralImage::ImageDimension; ++a)
    needs.halo[a] = static_cast<Index>(halo[a]) * needs.size[a] / inputSize[a];
  needs.heldBytes = run.heldBytes;
  needs.solverBytes = filter.ComputeLeastMemory();
  needs.getSlabSolverBytes = run.getSlabSolverBytes;
  if (isHeld && inputsStream && HoldInputs(needs, heldInputBytes).GetLeastBytes() > budget.GetLeft())
  {
    isHeld = false;
    for (GeneralImage* input : inputs)
      input->ReleaseData();
  }
  const StreamingPlan plan = budget.Plan(isHeld ? HoldInputs(needs, heldInputBytes) : needs);
  if (!run.getSlabSolverBytes)
    filter.SetMaximumMemory(plan.solverBytes);
  return plan.divisions;
}

void FitIntoMemory(GeneralModelFilter& filter, const MemoryBudget& budget, const WholeRun& run)
{
  budget.Require(run.heldBytes + run.readingBytes + (run.filterChecksItself ? 0 : filter.ComputeLeastMemory()));
  filter.SetMaximumMemory(budget.GetLeft() - run.heldBytes);
  filter.SetMaximumPlanningMemory(filter.GetMaximumMemory());
}

StreamingNeeds GetCopyingNeeds(GeneralImage& image, bool outputStreams)
{
  StreamingNeeds needs{GetGeometry(image).size};
  needs.outputBytesPerVoxel = GetBytesPerVoxel(image);
  needs.inputBytesPerVoxel = static_cast<double>(needs.outputBytesPerVoxel);
  needs.inputStreams = CanStream(image);
  needs.outputStreams = outputStreams;
  return needs;
}

} // namespace hotv::detail
