#ifndef Doubling_h
#define Doubling_h

#include "hotvLinearOperator.h"

namespace client
{

class Doubling : public hotv::LinearOperator
{
public:
  hotv::Field MakeDomain() const override { return hotv::Field(hotv::Grid{{32, 32, 1, 1}}); }
  hotv::Field MakeRange() const override { return MakeDomain(); }
  void Forward(const hotv::Field& image, hotv::Field& measurements) const override
  {
    for (std::size_t i = 0; i < image.GetValues().size(); ++i)
      measurements.GetValues()[i] = 2 * image.GetValues()[i];
  }
  void AddAdjoint(const hotv::Field& measurements, hotv::Field& image) const override
  {
    for (std::size_t i = 0; i < image.GetValues().size(); ++i)
      image.GetValues()[i] += 2 * measurements.GetValues()[i];
  }
};

} // namespace client

#endif
