#include "hotvReadoutCrop.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{

Field ReadoutCrop::Narrow(Field rows, Index length)
{
  Box middle{{}, rows.GetGrid().size};
  if (middle.size[0] == length)
    return rows;
  middle.start[0] = middle.size[0] / 2 - length / 2;
  middle.size[0] = length;
  Transform(rows, true);
  rows = Crop(rows, middle);
  Transform(rows, false);
  return rows;
}

void ReadoutCrop::Transform(Field& rows, bool isInverse)
{
  const Coordinates size = rows.GetGrid().size;
  const FourierTransform& fourier =
      m_Transforms.try_emplace(size, size, 1, std::array{true, false, false, false}).first->second;
  const auto rotate = [&](Index by)
  {
    for (float* row = rows.GetComponent(0); row != rows.GetComponent(2); row += size[0])
      std::rotate(row, row + by, row + size[0]);
  };
  rotate(size[0] / 2);
  fourier.Forward(rows.GetComponent(isInverse ? 1 : 0), rows.GetComponent(isInverse ? 0 : 1));
  rotate(size[0] - size[0] / 2);
  for (float& value : rows.GetValues())
    value /= std::sqrt(static_cast<float>(size[0]));
}

} // namespace hotv::detail
