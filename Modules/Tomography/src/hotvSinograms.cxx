#include "hotvReconstructTomography.h"

#include "detail/hotvDataPreparation.h"
#include "hotvError.h"

#include <cmath>

namespace hotv
{
namespace
{

void CheckCorrection(const std::string& name, const Field& field, const Field& values)
{
  if (field.GetNumberOfComponents() > 1 ||
      (field.GetNumberOfComponents() == 1 && field.GetGrid().size != values.GetGrid().size))
    throw Error(name + " must be one channel on the grid of the sinograms");
  if (!std::ranges::all_of(field.GetValues(), [](float value) { return value >= 0 && std::isfinite(value); }))
    throw Error(name + " must be finite and not negative");
}

/** Either may be empty. */
template <typename Rule>
Field Join(Field first, const Field& second, Rule rule)
{
  if (first.GetNumberOfComponents() == 0)
    return second;
  std::ranges::transform(first.GetValues(), second.GetValues(), first.GetComponent(0), rule);
  return first;
}

} // namespace

void Sinograms::Validate(NoiseType noise) const
{
  if (values.GetNumberOfComponents() == 0)
    throw Error("there are no sinograms");
  if (!std::ranges::all_of(values.GetValues(), [](float value) { return std::isfinite(value); }))
    throw Error("the projections have values that are not finite");
  if (noise == NoiseType::Poisson)
    detail::RefuseNegativeCounts(values, [](Index) { return true; });
  CheckCorrection("the factors", factors, values);
  CheckCorrection("the background", background, values);
}

Sinograms Crop(const Sinograms& sinograms, const Box& box)
{
  const auto crop = [&](const Field& field) { return field.GetNumberOfComponents() > 0 ? Crop(field, box) : field; };
  return {crop(sinograms.values), crop(sinograms.factors), crop(sinograms.background)};
}

Sinograms detail::MakePETSinograms(Field counts, Field attenuation, const Field& normalization, Field randoms,
                                   const Field& scatter)
{
  CheckCorrection("the attenuation", attenuation, counts);
  CheckCorrection("the normalisation", normalization, counts);
  CheckCorrection("the randoms", randoms, counts);
  CheckCorrection("the scatter", scatter, counts);
  // A measured transmission exceeds one by its noise, but not on average.
  double excess = 0;
  for (const float share : attenuation.GetValues())
    excess += share - 1.05;
  if (excess > 0)
    throw Error("the attenuation is the share of the pairs that survive, and averages above 1; give the reciprocals of "
                "correction factors");
  return {std::move(counts), Join(std::move(attenuation), normalization, std::multiplies<>()),
          Join(std::move(randoms), scatter, std::plus<>())};
}

} // namespace hotv
