#include "detail/hotvColorColumns.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStatistics.h"

#include <complex>
#include <iomanip>
#include <numbers>

namespace hotv::detail
{

namespace
{

/** The direction is the hue, and a length of one saturates it. */
Column Paint(const std::string& title, const GeneralImage& like, const Sections& sections,
             const std::function<std::complex<float>(Index)>& getVector)
{
  const GeneralImage::Pointer colors = AllocateWhole(MakeLike(like, 3));
  for (Index i = 0; i < GetGeometry(like).GetNumberOfPixels(); ++i)
    for (int c = 0; c < 3; ++c)
    {
      const float sixths =
          std::remainder(3 * std::arg(getVector(i)) / std::numbers::pi_v<float> - 2 * static_cast<float>(c), 6.0F);
      colors->GetBufferPointer()[3 * i + c] =
          1 - std::min(1.0F, std::abs(getVector(i))) * std::clamp(std::abs(sixths) - 1, 0.0F, 1.0F);
    }
  Column column{title, {0, 1}, 3};
  sections.Collect(*colors, column);
  return column;
}

} // namespace

Canvas DrawFlow(const GeneralImage& flow)
{
  const Geometry grid = GetGeometry(flow);
  const auto getVector = [values = flow.GetBufferPointer(), components = flow.GetNumberOfComponentsPerPixel()](Index i)
  { return std::complex(values[i * components], values[i * components + 1]); };
  const auto getLength = [&](Index i) { return std::abs(getVector(i)); };
  const float longest =
      std::max(1e-9F, GetQuantile(SampleValues(
                                      grid.GetNumberOfPixels(), [](Index) { return true; }, getLength),
                                  0.99));
  const auto getWheel = [&](Index i)
  {
    const Coordinates at = Grid{grid.size}.ToCoordinates(i);
    const std::complex offset = std::complex<float>(static_cast<float>(2 * at[0] - grid.size[0]),
                                                    static_cast<float>(2 * at[1] - grid.size[1])) /
                                static_cast<float>(std::min(grid.size[0], grid.size[1]));
    return std::abs(offset) <= 1 ? offset : 0;
  };
  const Sections sections(grid);
  Column legend = Paint(Text(std::setprecision(3), "rim ", longest), flow, sections, getWheel);
  Column result = Paint("flow", flow, sections, [&](Index i) { return getVector(i) / longest; });
  legend.statesWindow = result.statesWindow = false;
  return sections.Render({result, legend});
}

Column ShowColorFA(const Sections& sections, const GeneralImage& volumes)
{
  const GeneralImage::Pointer pixels = AllocateWhole(MakeLike(volumes, 3));
  const std::size_t voxels = pixels->GetLargestPossibleRegion().GetNumberOfPixels();
  for (std::size_t i = 0; i < 3 * voxels; ++i)
    pixels->GetBufferPointer()[i] = volumes.GetBufferPointer()[i % 3 * voxels + i / 3];
  Column column{"colour fa", {0, 0.7}, 3};
  sections.Collect(*pixels, column);
  return column;
}

} // namespace hotv::detail
