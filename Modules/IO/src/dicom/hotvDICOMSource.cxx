#include "common/hotvFileFormats.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSource.h"
#include "hotvDCMTK.h"
#include "hotvDICOMParts.h"
#include "hotvDICOMPixels.h"
#include "hotvDICOMStudy.h"
#include "hotvDICOMVolumes.h"

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

std::vector<DICOMSlice> SelectSlices(const fs::path& path, const ReadingOptions& options, std::vector<fs::path>& files,
                                     std::vector<std::string>& warnings)
{
  const std::vector<DICOMSeries> study =
      options.files.empty() ? FindDICOMSeries(path, warnings) : GroupDICOMFiles(path, options.files, warnings);
  const SeriesSelector selector(options.series, {study.begin(), study.end()});
  const std::string& part = selector.GetPart();
  const DICOMSeries series = SelectDICOMSeries(path, study, selector);
  std::ranges::transform(series.files, std::back_inserter(files),
                         [](const fs::path& file) { return fs::absolute(file); });

  DICOMParts parts = ReadDICOMParts(series.files);
  // Slice by slice, unlike stacks may stay together.
  if (options.irregularSlices != IrregularSlices::Keep || (!part.empty() && !parts.contains(part)))
    parts = SplitStacks(std::move(parts));
  if (part.empty() && parts.size() == 2 && std::ranges::count_if(parts, IsReference) == 1)
  {
    const auto reference = std::ranges::find_if(parts, IsReference);
    warnings.push_back(AboutFile(
        path, Text("has a picture that is no part of its stack, ", Name(reference->second[0]), ", which is left out")));
    parts.erase(reference);
  }
  if (parts.contains(part) || (part.empty() && parts.size() == 1))
    return std::move(part.empty() ? parts.begin()->second : parts[part]);
  std::string choices;
  for (const auto& entry : parts)
    choices += Text(choices.empty() ? "" : ", ", GetSelector(series, study), ':', entry.first);
  Refuse(path, Text(part.empty() ? "holds several kinds of image in one series" : "holds no " + part + " image",
                    "; choose one with --series: ", choices));
}

class DICOMSource : public SliceSource
{
public:
  DICOMSource(const fs::path& path, const ReadingOptions& options) : m_Pixels(options.decodeLossy)
  {
    const QuietDCMTK quiet;
    const auto series = std::make_shared<DICOMProvenance>();
    DICOMVolumes volumes = AssembleVolumes(SelectSlices(path, options, series->files, m_Warnings), path,
                                           options.irregularSlices, m_Warnings);
    series->geometry = m_Header.geometry = volumes.geometry;
    series->dimension = volumes.geometry.size[3] > 1 ? 4 : volumes.geometry.size[2] > 1 ? 3 : 2;
    series->isResampled = !volumes.samples.empty();
    m_Samples = std::move(volumes.samples);
    if (series->isResampled)
    {
      m_Measured = std::move(volumes.slices);
      for (std::int64_t slice = 0; slice < m_Header.geometry.GetNumberOfSlices(); ++slice)
        series->slices.push_back(m_Measured[std::lround(Locate(slice))]);
    }
    else
      series->slices = std::move(volumes.slices);

    const DICOMSlice& first = series->slices.front();
    series->isPicture = first.GetNumberOfComponents() == 3;
    series->pixel =
        m_Header.pixel = {series->isPicture && first.table ? ComponentType::UInt8 : first.layout.GetComponentType(),
                          series->isPicture ? PixelKind::Color : PixelKind::Scalar, first.GetNumberOfComponents()};
    if (std::ranges::all_of(series->slices, [&](const DICOMSlice& slice) { return slice.scaling == first.scaling; }))
      series->scaling = first.scaling;
    series->mayFoldFrames = first.isFilmFrame || !first.plane;
    series->caveat = volumes.caveat;
    m_Header.provenance = m_Series = series;
    m_Header.acquisition = std::move(volumes.acquisition);
    SetPaddingRange(path);
  }

  bool CanStream() const override { return true; }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    const QuietDCMTK quiet;
    for (std::int64_t i = 0; i < count; ++i)
    {
      const std::vector<double> values =
          m_Series->isResampled ? Interpolate(Locate(first + i)) : m_Pixels.Read(m_Series->slices.at(first + i));
      ConvertValues({values.data(), ComponentType::Float64}, target.Skip(i * values.size()), values.size());
    }
  }

private:
  /** Where a slice of the resampled grid lies among the measured ones. */
  double Locate(std::int64_t slice) const
  {
    const std::int64_t before = slice / std::ssize(m_Samples) * (std::ssize(m_Measured) / m_Header.geometry.size[3]);
    return static_cast<double>(before) + m_Samples[slice % m_Samples.size()];
  }

  /** Next to padding the nearer slice decides, since a mix of the two would be neither. */
  std::vector<double> Interpolate(double position)
  {
    const auto below = static_cast<std::size_t>(position);
    const double share = position - static_cast<double>(below);
    std::vector<double> values = m_Pixels.Read(m_Measured.at(below));
    if (share == 0)
      return values;
    const auto& padding = m_Header.paddingRange;
    const auto isPadding = [&](double value) { return padding && value >= (*padding)[0] && value <= (*padding)[1]; };
    std::ranges::transform(values, m_Pixels.Read(m_Measured.at(below + 1)), values.begin(),
                           [&](double a, double b)
                           { return std::lerp(a, b, isPadding(a) || isPadding(b) ? std::round(share) : share); });
    return values;
  }

  void SetPaddingRange(const fs::path& path)
  {
    for (const DICOMSlice& slice : m_Series->slices)
    {
      if (slice.paddingRange && m_Header.paddingRange && slice.paddingRange != m_Header.paddingRange)
      {
        m_Warnings.push_back(AboutFile(path, "has padding whose value differs between slices; it is read as data"));
        m_Header.paddingRange.reset();
        return;
      }
      m_Header.paddingRange = slice.paddingRange ? slice.paddingRange : m_Header.paddingRange;
    }
  }

  std::shared_ptr<const DICOMProvenance> m_Series;
  std::vector<DICOMSlice> m_Measured;
  std::vector<double> m_Samples;
  DICOMPixelReader m_Pixels;
};

} // namespace

std::unique_ptr<SliceSource> OpenDICOMSource(const fs::path& path, const ReadingOptions& options)
{
  RequireReadable(path);
  return std::make_unique<DICOMSource>(path, options);
}

} // namespace hotv::detail
