#ifndef hotvTensorMetaData_h
#define hotvTensorMetaData_h

#include "hotvTensorMaps.h"

#include <itkImageBase.h>
#include <itkMetaDataDictionary.h>

namespace hotv::detail
{

template <unsigned VDimension>
Matrix3 GetDirection(const itk::ImageBase<VDimension>& image)
{
  Matrix3 direction{};
  for (unsigned row = 0; row < 3; ++row)
    for (unsigned column = 0; column < 3; ++column)
      direction[row][column] = image.GetDirection()(row, column);
  return direction;
}

/** The dictionary of the map of this name (see ListTensorMaps), from that of its tensors. */
itk::MetaDataDictionary DescribeTensorMap(const itk::MetaDataDictionary& tensors, const std::string& name);

} // namespace hotv::detail

#endif
