#include "hotvDiffusionTensors.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvStopwatch.h"
#include "detail/hotvTensorPlan.h"
#include "hotvError.h"
#include "hotvSignalModel.h"

#include <ostream>

namespace hotv
{
namespace
{

ModelResult Run(const MaskedField& image, std::optional<GradientTable> table, const TensorOptions& options)
{
  const detail::Stopwatch stopwatch;
  image.Validate();
  const Grid& grid = image.values.GetGrid();
  const detail::TensorPlan plan(
      grid, image.values.GetNumberOfComponents(), [&](const Box& box) { return Crop(image, box); }, !image.mask.empty(),
      std::move(table), options);
  MaskedField work = image;
  Summary summary = plan.Apply(work, {{}, grid.size}, options.solver);
  summary.seconds = stopwatch.GetSeconds();
  return {std::move(work.values), summary};
}

} // namespace

void GradientTable::Validate(int volumes) const
{
  if (bValues.empty())
    throw Error("the b-values are not known");
  if (directions.empty())
    throw Error("the gradient directions are not known");
  if (std::ssize(bValues) != volumes || std::ssize(directions) != volumes)
    throw Error("there are " + std::to_string(volumes) + " volumes, but " + std::to_string(bValues.size()) +
                " b-values and " + std::to_string(directions.size()) + " directions");
  if (!std::ranges::all_of(bValues, [](double b) { return b >= 0 && b < 1e6; }))
    throw Error("a b-value is implausible: it must lie between 0 and a million s/mm^2");
  if (std::ranges::min(bValues) > detail::LowB)
    throw Error("there is no volume with a low b-value, of at most 100 s/mm^2");
  if (detail::SignalModel(*this, 1).GetConditioning() < 0.01)
    throw Error("there are fewer than six independent directions with a b-value above 100 s/mm^2");
}

std::ostream& operator<<(std::ostream& stream, TensorMethod method)
{
  constexpr std::array names{"direct", "fit-then-denoise", "fit"};
  return stream << names.at(static_cast<std::size_t>(method));
}

ModelResult ReconstructTensors(const MaskedField& signals, const GradientTable& table, const TensorOptions& options)
{
  return Run(signals, table, options);
}

ModelResult DenoiseTensors(const MaskedField& tensors, const TensorOptions& options)
{
  return Run(tensors, std::nullopt, options);
}

Field FitUnweightedSignal(const Field& signals, const GradientTable& table, const Field& tensors)
{
  table.Validate(signals.GetNumberOfComponents());
  if (tensors.GetNumberOfComponents() != 6 || tensors.GetGrid().size != signals.GetGrid().size)
    throw Error("the tensors and the signals differ in size");
  Field scaled = tensors;
  detail::ScaleComponents(scaled, detail::TensorScales);
  Mask mask(signals.GetGrid().GetNumberOfVoxels());
  for (Index i = 0; i < std::ssize(mask); ++i)
    mask[i] = detail::Load(scaled, i).isZero(0) ? 0 : 1;
  return detail::SignalModel(table, 1).FitUnweighted(signals, mask, scaled);
}

} // namespace hotv
