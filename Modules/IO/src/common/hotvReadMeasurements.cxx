#include "hotvReadMeasurements.h"

#include "detail/hotvFileErrors.h"
#include "detail/hotvMeasurementFiles.h"
#include "hotvTiltSeriesReader.h"

namespace hotv
{

std::vector<double> ReadProjectionAngles(const std::string& name, std::int64_t projections)
{
  std::vector<double> angles;
  detail::WithFileErrors(name, [&] { angles = detail::ReadAngles(name, projections); });
  return angles;
}

detail::GeneralImage::Pointer ReadMeasurements(const std::string& name)
{
  detail::InputFiles files;
  detail::GeneralImage::Pointer image;
  detail::WithFileErrors(name, [&] { image = detail::ReadMeasurements(files, name); });
  image->DisconnectPipeline();
  return image;
}

} // namespace hotv
