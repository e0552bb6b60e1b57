#include "hotvInpaint.h"

#include "hotvError.h"

namespace hotv
{

ModelResult Inpaint(MaskedField image, const Mask& holes, const ModelOptions& options)
{
  image.Validate();
  if (!holes.empty() && std::ssize(holes) != image.values.GetGrid().GetNumberOfVoxels())
    throw Error("the holes and the image differ in size");
  detail::MarkHoles(image, holes);
  detail::RequireData(image);
  const auto plan = [&](detail::ImageSample sample)
  {
    sample.hasHoles = true;
    return detail::DenoisingPlan(std::move(sample), options, NoiseType::None);
  };
  return detail::DenoisingPlan::Run(image, plan, options.solver);
}

void detail::RequireData(const MaskedField& image)
{
  for (Index i = 0; i < std::ssize(image.weights.GetValues()); ++i)
    if (image.IsInside(i) && image.weights.GetValues()[i] > 0)
      return;
  if (image.CountInside() > 0)
    throw Error("no data are left to work from");
}

} // namespace hotv
