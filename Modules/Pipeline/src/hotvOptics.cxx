#include "hotvOptics.h"

#include <itkMetaDataObject.h>

#include <memory>

namespace hotv
{

namespace
{

constexpr const char* OpticsKey = "HOTV_Optics";
using Stored = std::shared_ptr<const std::vector<Optics>>;

} // namespace

Optics Optics::Or(const Optics& others) const
{
  Optics all = *this;
  all.kind = kind ? kind : others.kind;
  for (const auto member : {&Optics::numericalAperture, &Optics::emissionWavelength, &Optics::excitationWavelength,
                            &Optics::immersionIndex, &Optics::sampleIndex, &Optics::depth, &Optics::pinhole})
    if (!(all.*member))
      all.*member = others.*member;
  return all;
}

std::vector<Optics> GetOptics(const itk::MetaDataDictionary& dictionary)
{
  Stored stored;
  return itk::ExposeMetaData(dictionary, OpticsKey, stored) ? *stored : std::vector<Optics>();
}

void SetOptics(itk::MetaDataDictionary& dictionary, const std::vector<Optics>& channels)
{
  itk::EncapsulateMetaData(dictionary, OpticsKey, std::make_shared<const std::vector<Optics>>(channels));
}

} // namespace hotv
