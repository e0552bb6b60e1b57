#include "hotvSimulateStudy.h"

#include "detail/hotvException.h"
#include "detail/hotvPhantoms.h"
#include "hotvKSpace.h"
#include "hotvMetaData.h"
#include "hotvParallelBeam.h"

#include <itkMetaDataObject.h>

namespace hotv
{

namespace
{

/** From (bin, slice, angle), as a file has them. */
Field ToSinograms(const Field& projections)
{
  const Coordinates& size = projections.GetGrid().size;
  const auto& spacing = projections.GetGrid().spacing;
  Field sinograms({{size[0], size[2], size[1], 1}, {spacing[0], spacing[2], spacing[1], 1}});
  ForEachRow(size,
             [&](const Coordinates& at) {
               CopyBox(projections, {at, {size[0], 1, 1, 1}}, sinograms, {0, at[2], at[1]});
             });
  return sinograms;
}

detail::GeneralImage::Pointer ToCoilImage(const Field& coils, detail::ImageHeader header)
{
  const Grid& grid = coils.GetGrid();
  header.geometry.size = grid.size;
  header.geometry.spacing = grid.spacing;
  header.pixel.components = coils.GetNumberOfComponents();
  const auto image = detail::AllocateWhole(detail::MakeGeneralImage(header));
  float* next = image->GetBufferPointer();
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    for (int c = 0; c < coils.GetNumberOfComponents(); ++c)
      *next++ = coils.GetComponent(c)[i];
  return image;
}

SimulatedStudy Simulate(const std::string& name, const PhantomOptions& options)
{
  const detail::Scanner scanner{
      [](const Field& samples, const Field& sensitivities)
      { return MakeEncodingOperator({.samples = samples, .sensitivities = sensitivities}); },
      [](const Grid& sinograms, const std::vector<double>& angles, const std::array<Index, 2>& size) {
        return MakeProjector(sinograms, {angles, {}, size});
      }};
  const detail::Phantom& phantom = detail::FindPhantom(name, true);
  const detail::ImageHeader header = phantom.Describe(options);
  SimulatedStudy study;
  for (detail::StudyImage& own : phantom.Simulate(scanner, options, name))
  {
    if (!own.angles.empty())
      own.volumes = ToSinograms(own.volumes);
    const auto& image = study[own.name] = own.isRaw ? ToCoilImage(own.volumes, header) : ToImage(own, header);
    if (!own.angles.empty())
      itk::EncapsulateMetaData(image->GetMetaDataDictionary(), metadata::ProjectionAngles, own.angles);
  }
  return study;
}

} // namespace

SimulatedStudy SimulateStudy(const std::string& name, const PhantomOptions& options)
{
  SimulatedStudy study;
  detail::WithModelExceptions([&] { detail::WithoutUsageErrors([&] { study = Simulate(name, options); }); });
  return study;
}

} // namespace hotv
