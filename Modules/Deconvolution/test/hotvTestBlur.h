#ifndef hotvTestBlur_h
#define hotvTestBlur_h

#include "hotvPointSpreadFunction.h"
#include "hotvTestFields.h"

namespace hotv::test
{

/** The part of the convolution that sees nothing beyond the scene, by the direct sum; and the scene's part under it. */
inline std::pair<Field, Field> Blur(const Field& scene, const PointSpreadFunction& psf)
{
  const Grid& kernel = psf.GetValues().GetGrid();
  Box box;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    box.size[a] = scene.GetGrid().size[a] - kernel.size[a] + 1;
    box.start[a] = kernel.size[a] - 1 - psf.GetCenter()[a];
  }
  Field blurred({box.size, scene.GetGrid().spacing}, scene.GetNumberOfComponents());
  ForEachVoxel(kernel.size,
               [&](const Coordinates& at)
               {
                 Box shifted = box;
                 for (int a = 0; a < MaximumAxes; ++a)
                   shifted.start[a] += psf.GetCenter()[a] - at[a];
                 blurred = Combine(1, blurred, psf.GetValues().GetValues()[kernel.ToOffset(at)], Crop(scene, shifted));
               });
  return {blurred, Crop(scene, box)};
}

inline PointSpreadFunction MakeGaussian(double width)
{
  return PointSpreadFunction::MakeGaussian({{64, 64, 1, 1}}, {width, width, 0, 0});
}

} // namespace hotv::test

#endif
