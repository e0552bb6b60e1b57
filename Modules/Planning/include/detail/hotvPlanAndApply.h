#ifndef hotvPlanAndApply_h
#define hotvPlanAndApply_h

#include "detail/hotvDataPreparation.h"
#include "detail/hotvImageSample.h"
#include "detail/hotvStopwatch.h"
#include "hotvModelOptions.h"

namespace hotv::detail
{

/** Runs a model on an image that is in memory. `makePlan` takes an ImageSample::Reader of it, and the plan's Apply
 * takes a copy and then the further arguments. Voxels outside the mask pass through. */
template <typename MakePlan, typename... Arguments>
ModelResult PlanAndApply(const MaskedField& image, const MakePlan& makePlan, const Arguments&... arguments)
{
  const Stopwatch stopwatch;
  image.Validate();
  const auto plan = makePlan([&](const Box& box) { return Crop(image, box); });
  MaskedField work = image;
  Summary summary = plan.Apply(work, arguments...);
  RestoreOutside(work, image.values);
  summary.seconds = stopwatch.GetSeconds();
  return {std::move(work.values), summary};
}

} // namespace hotv::detail

#endif
