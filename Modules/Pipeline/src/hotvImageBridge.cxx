#include "detail/hotvImageBridge.h"

#include "detail/hotvJSON.h"
#include "detail/hotvMessages.h"
#include "hotvMetaData.h"

#include <itkMetaDataObject.h>
#include <unistd.h>

#include <iomanip>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** `std::shared_ptr<const Provenance>` */
constexpr const char* ProvenanceKey = "HOTV_Provenance";
/** `std::shared_ptr<const Acquisition>` */
constexpr const char* AcquisitionKey = "HOTV_Acquisition";
/** `std::shared_ptr<const std::vector<fs::path>>` */
constexpr const char* SidecarFilesKey = "HOTV_SidecarFiles";
/** `std::shared_ptr<const Quantity>` */
constexpr const char* QuantityKey = "HOTV_Quantity";
/** `std::shared_ptr<const TensorFrame>` */
constexpr const char* TensorFrameKey = "HOTV_TensorFrame";

/** The side-car without the entries that would misdescribe a map computed from its image. */
std::string WithoutSignalEntries(const std::string& text)
{
  JSON json = ParseJSON(text);
  if (!json.is_object())
    return {};
  for (const char* key : {"ComplexImageComponent", "EchoNumber", "EchoTime1", "EchoTime2", "ImageType", "Units",
                          "PhilipsScaleSlope", "PhilipsRescaleSlope", "PhilipsRescaleIntercept",
                          "UsePhilipsFloatNotDisplayScaling", "PhilipsSUVScaleFactor", "PhilipsActivityScaleFactor"})
    json.erase(key);
  return json.dump(2, ' ', false, JSON::error_handler_t::replace);
}

/** A list that does not have one entry for each volume describes another image, such as the one before a crop. */
void DropMisfits(Acquisition& acquisition, std::int64_t volumes)
{
  const auto drop = [&](auto& list) { list.resize(std::ssize(list) == volumes ? volumes : 0); };
  drop(acquisition.echoTimes);
  drop(acquisition.bValues);
  drop(acquisition.gradients);
  if (volumes == 1)
    acquisition.fourthAxis.clear();
}

} // namespace

itk::MetaDataDictionary ToDictionary(const ImageHeader& header)
{
  itk::MetaDataDictionary dictionary;
  if (header.provenance)
    itk::EncapsulateMetaData(dictionary, ProvenanceKey, header.provenance);
  if (header.acquisition)
    SetAcquisition(dictionary, *header.acquisition);
  if (!header.sidecarFiles.empty())
    itk::EncapsulateMetaData(dictionary, SidecarFilesKey,
                             std::make_shared<const std::vector<fs::path>>(header.sidecarFiles));
  if (header.paddingRange)
  {
    // Wide enough for the same voxels in single and in double precision.
    const auto [lowest, highest] = *header.paddingRange;
    itk::EncapsulateMetaData(dictionary, metadata::PaddingRange,
                             std::vector{std::min<double>(lowest, static_cast<float>(lowest)),
                                         std::max<double>(highest, static_cast<float>(highest))});
  }
  if (!header.derivation.empty())
    itk::EncapsulateMetaData(dictionary, metadata::Derivation, header.derivation);
  if (!header.derivationLabel.empty())
    itk::EncapsulateMetaData(dictionary, metadata::DerivationLabel, header.derivationLabel);
  if (!header.channelNames.empty())
    itk::EncapsulateMetaData(dictionary, metadata::ChannelNames, header.channelNames);
  if (!header.optics.empty())
    SetOptics(dictionary, header.optics);
  if (header.quantity)
    itk::EncapsulateMetaData(dictionary, QuantityKey, std::make_shared<const Quantity>(*header.quantity));
  if (header.tensorFrame)
    SetTensorFrame(dictionary, *header.tensorFrame);
  return dictionary;
}

void SetTensorFrame(itk::MetaDataDictionary& dictionary, const TensorFrame& frame)
{
  itk::EncapsulateMetaData(dictionary, TensorFrameKey, std::make_shared<const TensorFrame>(frame));
}

itk::MetaDataDictionary DescribeMap(itk::MetaDataDictionary source, const Quantity& quantity)
{
  itk::EncapsulateMetaData(source, QuantityKey, std::make_shared<const Quantity>(quantity));
  source.Erase(metadata::PaddingRange);
  source.Erase(TensorFrameKey);
  if (std::optional<Acquisition> acquisition = GetAcquisition(source))
  {
    acquisition->part.clear();
    acquisition->units = quantity.units;
    acquisition->echoTimes = acquisition->differenceEchoTimes = acquisition->bValues = {};
    acquisition->gradients.clear();
    acquisition->fourthAxis.clear();
    acquisition->sidecar = WithoutSignalEntries(acquisition->sidecar);
    SetAcquisition(source, *acquisition);
  }
  return source;
}

ImageHeader ToHeader(const Geometry& geometry, unsigned dimension, const PixelFormat& pixel,
                     const itk::MetaDataDictionary& dictionary)
{
  const auto find = [&](const char* key, auto& value) { return itk::ExposeMetaData(dictionary, key, value); };
  ImageHeader header;
  header.geometry = geometry;
  header.pixel = pixel;
  find(ProvenanceKey, header.provenance);
  find(metadata::Derivation, header.derivation);
  find(metadata::DerivationLabel, header.derivationLabel);
  if (find(metadata::ChannelNames, header.channelNames) && header.channelNames.size() != pixel.components)
    header.channelNames.clear();
  if (std::shared_ptr<const std::vector<fs::path>> files; find(SidecarFilesKey, files))
    header.sidecarFiles = *files;
  if (std::shared_ptr<const Quantity> quantity; find(QuantityKey, quantity))
    header.quantity = *quantity;
  if (std::shared_ptr<const TensorFrame> frame; find(TensorFrameKey, frame))
    header.tensorFrame = *frame;
  std::vector<double> padding;
  if (find(metadata::PaddingRange, padding) && padding.size() == 2 && std::isfinite(padding[1] - padding[0]))
    header.paddingRange = {padding[0], padding[1]};

  const Provenance* source = header.provenance.get();
  if (source && source->geometry.Project(dimension).Matches(geometry))
  {
    header.geometry = source->geometry;
    header.geometry.size = geometry.size;
  }
  else if (source && source->mayFoldFrames && dimension == 3 && source->geometry.FoldFrames().Matches(geometry))
    header.geometry = source->geometry;
  if (std::shared_ptr<const Acquisition> acquisition; find(AcquisitionKey, acquisition))
    DropMisfits(header.acquisition.emplace(*acquisition), header.geometry.size[3]);
  if (pixel.components == 1)
    header.pixel.kind = PixelKind::Scalar;
  else if (header.quantity && header.quantity->name == "TENSOR" && pixel.components == 6)
    header.pixel.kind = PixelKind::Tensor;
  else if (header.acquisition && header.acquisition->part == "complex" && pixel.components == 2)
    header.pixel.kind = PixelKind::Complex;
  else if (source && pixel.kind == PixelKind::Vector && pixel.components == source->pixel.components)
    header.pixel.kind = source->pixel.kind;
  return header;
}

void RequireMemory(const fs::path& path, double bytes)
{
  const double memory = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  if (memory > 0 && bytes > memory)
    Refuse(path,
           Text(std::setprecision(3), "needs ", bytes / 1e9, " GB of memory, and the machine has ", memory / 1e9));
}

std::vector<Slab> SplitIntoSlabs(const Index4& size, unsigned divisions)
{
  const std::int64_t wanted = std::max(divisions, 1U);
  const std::int64_t groups = std::min(wanted, size[3]);
  const std::int64_t parts = std::min((wanted + size[3] - 1) / size[3], size[2]);
  std::vector<Slab> slabs;
  for (std::int64_t group = 0; group < groups; ++group)
  {
    const std::int64_t volume = group * size[3] / groups;
    const std::int64_t volumes = (group + 1) * size[3] / groups - volume;
    for (std::int64_t part = 0; part < parts; ++part)
    {
      const std::int64_t slice = part * size[2] / parts;
      slabs.push_back({{0, 0, slice, volume}, {size[0], size[1], (part + 1) * size[2] / parts - slice, volumes}});
    }
  }
  return slabs;
}

} // namespace hotv::detail

namespace hotv
{

std::optional<Acquisition> GetAcquisition(const itk::MetaDataDictionary& dictionary)
{
  std::shared_ptr<const Acquisition> acquisition;
  return itk::ExposeMetaData(dictionary, detail::AcquisitionKey, acquisition) ? std::optional(*acquisition)
                                                                              : std::nullopt;
}

void SetAcquisition(itk::MetaDataDictionary& dictionary, const Acquisition& acquisition)
{
  itk::EncapsulateMetaData(dictionary, detail::AcquisitionKey, std::make_shared<const Acquisition>(acquisition));
}

} // namespace hotv
