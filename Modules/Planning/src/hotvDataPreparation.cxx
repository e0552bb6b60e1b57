#include "detail/hotvDataPreparation.h"

#include "detail/hotvRandom.h"
#include "hotvError.h"

#include <cmath>

namespace hotv::detail
{

void MarkHoles(MaskedField& image, const Mask& holes)
{
  if (!image.HasWeights())
  {
    image.weights = Field(image.values.GetGrid());
    std::ranges::fill(image.weights.GetValues(), 1.0F);
  }
  const std::span<float> weights = image.weights.GetValues();
  for (std::size_t i = 0; i < holes.size(); ++i)
    weights[i] = holes[i] != 0 ? 0 : weights[i];
  for (int c = 0; c < image.values.GetNumberOfComponents(); ++c)
    for (std::size_t i = 0; i < weights.size(); ++i)
      weights[i] = std::isfinite(image.values.GetComponent(c)[i]) ? weights[i] : 0;
  for (int c = 0; c < image.values.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < std::ssize(weights); ++i)
      if (weights[i] == 0 && image.IsInside(i))
        image.values.GetComponent(c)[i] = 0;
}

void ExcludeHoles(MaskedField& image)
{
  const std::span<const float> weights = image.weights.GetValues();
  image.mask.resize(std::max(image.mask.size(), weights.size()), 1);
  for (std::size_t i = 0; i < weights.size(); ++i)
    image.mask[i] &= weights[i] > 0 ? 1 : 0;
}

void LeaveOutOfData(MaskedField& image)
{
  Mask outside = std::exchange(image.mask, {});
  for (std::uint8_t& entry : outside)
    entry = entry == 0 ? 1 : 0;
  MarkHoles(image, outside);
}

void RefuseNegativeCounts(const Field& data, const std::function<bool(Index)>& counts)
{
  for (int c = 0; c < data.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < data.GetGrid().GetNumberOfVoxels(); ++i)
      if (data.GetComponent(c)[i] < 0 && counts(i))
        throw Error("the data have negative values, which Poisson noise cannot give; for counts less a background, "
                    "leave the type of noise out");
}

void ClearOutside(Field& field, const Mask& mask)
{
  for (int c = 0; c < field.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < std::ssize(mask); ++i)
      if (mask[i] == 0)
        field.GetComponent(c)[i] = 0;
}

void RestoreOutside(MaskedField& result, const Field& original)
{
  for (int c = 0; c < original.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < std::ssize(result.mask); ++i)
      if (result.mask[i] == 0)
        result.values.GetComponent(c)[i] = original.GetComponent(c)[i];
}

void HoldOutAtRandom(Mask& mask)
{
  Random random(3);
  for (std::uint8_t& inside : mask)
    inside &= random.NextUniform() < 0.1 ? 1 : 0;
}

void FillHoles(Field& values, const Field& weights)
{
  // The holes take their values from an image of half the size, whose own holes are filled in the same way.
  const Grid& grid = values.GetGrid();
  const auto known = weights.GetValues();
  if (grid.GetNumberOfVoxels() == 1 || std::ranges::count(known, 0.0F) == 0)
    return;
  Grid half;
  for (int a = 0; a < MaximumAxes; ++a)
    half.size[a] = (grid.size[a] + 1) / 2;
  Field coarse(half, values.GetNumberOfComponents());
  Field counts(half);
  const auto forEachPair = [&](auto visit)
  {
    Index i = 0;
    ForEachVoxel(grid.size,
                 [&](const Coordinates& at) {
                   visit(i++, half.ToOffset({at[0] / 2, at[1] / 2, at[2] / 2, at[3] / 2}));
                 });
  };
  forEachPair(
      [&](Index i, Index parent)
      {
        if (known[i] == 0)
          return;
        const float count = ++counts.GetComponent(0)[parent];
        for (int c = 0; c < values.GetNumberOfComponents(); ++c)
          coarse.GetComponent(c)[parent] += (values.GetComponent(c)[i] - coarse.GetComponent(c)[parent]) / count;
      });
  FillHoles(coarse, counts);
  forEachPair(
      [&](Index i, Index parent)
      {
        for (int c = 0; c < values.GetNumberOfComponents() && known[i] == 0; ++c)
          values.GetComponent(c)[i] = coarse.GetComponent(c)[parent];
      });
}

void ScaleComponents(Field& field, const std::vector<float>& scales, bool divides)
{
  for (int c = 0; c < std::ssize(scales); ++c)
    for (float& value : std::span(field.GetComponent(c), field.GetGrid().GetNumberOfVoxels()))
      value = divides ? value / scales[c] : value * scales[c];
}

} // namespace hotv::detail
