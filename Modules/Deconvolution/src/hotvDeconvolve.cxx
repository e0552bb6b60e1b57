#include "hotvDeconvolve.h"

#include "detail/hotvPlanAndApply.h"

namespace hotv
{

ModelResult Deconvolve(const MaskedField& image, const PointSpreadFunction& psf, const ModelOptions& options)
{
  const auto makePlan = [&](const detail::ImageSample::Reader& read)
  { return detail::DeconvolutionPlan(psf, image.values.GetGrid(), read, {}, options); };
  return detail::PlanAndApply(image, makePlan, options.solver);
}

} // namespace hotv
