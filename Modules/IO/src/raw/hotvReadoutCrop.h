#ifndef hotvReadoutCrop_h
#define hotvReadoutCrop_h

#include "detail/hotvFourierTransform.h"
#include "hotvField.h"

#include <map>

namespace hotv::detail
{

/** Takes the oversampling out of readouts, by unitary transforms. */
class ReadoutCrop
{
public:
  /** The rows of a complex field, centred at half their length, become those of the middle of their field of view. */
  Field Narrow(Field rows, Index length);

private:
  void Transform(Field& rows, bool isInverse);

  std::map<Coordinates, FourierTransform> m_Transforms;
};

} // namespace hotv::detail

#endif
