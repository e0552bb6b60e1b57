#include "hotvTiltSeriesReader.h"

#include "common/hotvFileFormats.h"
#include "detail/hotvGridAlignment.h"
#include "detail/hotvMessages.h"
#include "detail/hotvNumberTable.h"
#include "hotvError.h"
#include "hotvViewPreparation.h"

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

Frames OpenImage(const fs::path& path, bool maySwap, bool areSinograms)
{
  const std::shared_ptr<SliceSource> source = OpenSource(path, {});
  source->FoldFrames();
  const ImageHeader stored = source->GetHeader();
  if (stored.pixel.components != 1 || stored.geometry.size[3] > 1)
    Refuse(path, "has several channels or volumes; give one file for each channel");
  const bool isSwapped = maySwap && (areSinograms || stored.geometry.size[2] == 1);
  Frames frames{stored, {}, source->CanStream()};
  if (isSwapped)
  {
    std::swap(frames.header.geometry.size[1], frames.header.geometry.size[2]);
    std::swap(frames.header.geometry.spacing[1], frames.header.geometry.spacing[2]);
  }
  struct Held
  {
    std::int64_t first = 0;
    std::int64_t count = 0;
    std::vector<float> values;
  };
  frames.read =
      [=, held = std::make_shared<Held>()](std::int64_t frame, std::int64_t firstRow, std::int64_t rows, float* values)
  {
    const Index4& size = stored.geometry.size;
    const std::int64_t first = !source->CanStream() ? 0 : isSwapped ? firstRow : frame;
    const std::int64_t count = !source->CanStream() ? size[2] : isSwapped ? rows : 1;
    if (held->first != first || held->count != count)
    {
      RequireMemory(path, sizeof(float) * static_cast<double>(count * stored.GetValuesPerSlice()));
      *held = {0, 0, std::vector<float>(count * stored.GetValuesPerSlice())};
      source->Read(first, count, {held->values.data()});
      held->first = first;
      held->count = count;
    }
    for (std::int64_t row = firstRow; row < firstRow + rows; ++row)
      values = std::copy_n(
          &held->values[size[0] * (isSwapped ? (row - first) * size[1] + frame : (frame - first) * size[1] + row)],
          size[0], values);
  };
  return frames;
}

void CheckAngles(const fs::path& path, const std::vector<double>& angles, std::int64_t projections)
{
  if (std::ssize(angles) != projections)
    Refuse(path, Text("has ", angles.size(), " angles, and there are ", projections, " projections"));
  if (!std::ranges::all_of(angles, [](double angle) { return std::abs(angle) < 1e6; }))
    Refuse(path, "has an angle that is not a number");
  if (const double span = std::ranges::max(angles) - std::ranges::min(angles); projections > 2 && span < 6.3)
    Refuse(path, Text("has angles that span only ", span, " degrees; if they are radians, give them in degrees"));
}

Projections OpenChannel(const fs::path& path, const TiltSeriesFiles& files)
{
  const bool isHDF5 = HasEnding(path, ".h5") || HasEnding(path, ".hdf5") || HasEnding(path, ".hdf");
  if (isHDF5 && files.areSinograms)
    Refuse(path, "states the order of its axes itself");
  Projections channel = isHDF5 ? OpenDataExchange(path) : Projections{OpenImage(path, true, files.areSinograms)};
  const Index4& size = channel.values.header.geometry.size;
  for (const auto& [name, frames] : {std::pair(&files.flat, &channel.flat), {&files.dark, &channel.dark}})
  {
    if (!name->empty())
      *frames = OpenImage(*name, size[1] == 1 || files.areSinograms, files.areSinograms);
    const Index4& own = frames->header.geometry.size;
    if (frames->read && (own[0] != size[0] || own[1] != size[1]))
      Refuse(name->empty() ? path : fs::path(*name), Text("has a flat or dark field of ", own[0], " x ", own[1],
                                                          ", and the projections are ", size[0], " x ", size[1]));
  }
  if (channel.dark.read && !channel.flat.read)
    Refuse(path, "has a dark field, and no flat field");

  fs::path list = files.angles;
  for (const char* ending : {".tlt", ".rawtlt"})
    if (std::error_code error;
        list.empty() && channel.angles.empty() && fs::exists(GetSidecarName(path, ending), error))
      list = GetSidecarName(path, ending);
  if (list.empty() && channel.angles.empty())
    channel.angles = FindRecordedAngles(path, channel.values.header);
  if (!list.empty())
  {
    channel.angles = ReadAngles(list, size[2]);
    channel.values.header.sidecarFiles.push_back(fs::absolute(list));
  }
  else if (!channel.angles.empty())
    CheckAngles(path, channel.angles, size[2]);
  if (files.axis == TiltAxis::X)
    for (Frames* frames : {&channel.values, &channel.flat, &channel.dark})
      *frames = TransposeFrames(*frames);
  return channel;
}

/** The mean of all frames, or zeros. */
std::vector<float> Average(const Frames& frames, std::int64_t bins, std::int64_t firstRow, std::int64_t rows)
{
  std::vector<float> mean(bins * rows);
  std::vector<float> values(mean.size());
  const std::int64_t count = frames.read ? frames.header.geometry.size[2] : 0;
  for (std::int64_t frame = 0; frame < count; ++frame)
  {
    frames.read(frame, firstRow, rows, values.data());
    for (std::size_t i = 0; i < mean.size(); ++i)
      mean[i] += values[i] / static_cast<float>(count);
  }
  return mean;
}

class TiltSource final : public SliceSource
{
public:
  TiltSource(std::vector<Projections> channels, std::vector<std::string> names, int every)
      : m_Channels(std::move(channels)), m_Names(std::move(names)), m_Every(every)
  {
    const Geometry& stored = m_Channels[0].values.header.geometry;
    m_Header.geometry.size = {stored.size[0], (stored.size[2] + every - 1) / every, stored.size[1], 1};
    m_Header.geometry.spacing = {stored.spacing[0], 1, stored.size[1] > 1 ? stored.spacing[1] : stored.spacing[0], 1};
    m_Header.pixel = {ComponentType::Float32, m_Channels.size() > 1 ? PixelKind::Vector : PixelKind::Scalar,
                      static_cast<unsigned>(m_Channels.size())};
    for (const Projections& channel : m_Channels)
      for (const Frames* frames : {&channel.values, &channel.flat, &channel.dark})
        std::ranges::copy(frames->header.GetSourceFiles(), std::back_inserter(m_Header.sidecarFiles));
  }

  bool CanStream() const override
  {
    return std::ranges::all_of(m_Channels, [](const Projections& channel) { return channel.values.canStream; });
  }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    const Index4& size = m_Header.geometry.size;
    std::vector<float> values(size[0] * count);
    for (std::size_t c = 0; c < m_Channels.size(); ++c)
    {
      const Projections& channel = m_Channels[c];
      const std::vector<float> flat = Average(channel.flat, size[0], first, count);
      const std::vector<float> dark = Average(channel.dark, size[0], first, count);
      Values own = target.Skip(c);
      own.stride *= m_Channels.size();
      for (std::int64_t angle = 0; angle < size[1]; ++angle)
      {
        channel.values.read(angle * m_Every, first, count, values.data());
        if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
          Refuse(m_Names[c], Text("has a value that is not finite in projection ", angle * m_Every + 1));
        // A dead pixel takes its neighbour's value.
        for (std::size_t i = 0; i < values.size() && channel.flat.read; ++i)
          values[i] = flat[i] > dark[i]
                          ? -std::log(std::max((values[i] - dark[i]) / (flat[i] - dark[i]), LeastTransmission))
                      : i % size[0] > 0 ? values[i - 1]
                                        : 0;
        for (std::int64_t row = 0; row < count; ++row)
          ConvertValues({&values[row * size[0]]}, own.Skip((row * size[1] + angle) * size[0]), size[0]);
      }
    }
  }

private:
  std::vector<Projections> m_Channels;
  std::vector<std::string> m_Names;
  int m_Every;
};

} // namespace

std::vector<double> ReadAngles(const fs::path& path, std::int64_t projections)
{
  const NumberTable table = ReadNumberTable(path);
  if (table.size() > 1 && table[0].size() > 1)
    Refuse(path, "has several rows and columns, and angles are one of either (with a point as the decimal mark)");
  std::vector<double> angles;
  for (const std::vector<double>& row : table)
    angles.insert(angles.end(), row.begin(), row.end());
  CheckAngles(path, angles, projections);
  return angles;
}

TiltSeries OpenTiltSeries(const TiltSeriesFiles& files)
{
  if (files.channels.empty() || files.every < 1)
    throw Error("a tilt series needs a file, and a step of at least 1");
  std::vector<Projections> channels;
  std::vector<double> angles;
  for (const std::string& name : files.channels)
  {
    const Projections& channel = channels.emplace_back(OpenChannel(name, files));
    const Geometry& own = channel.values.header.geometry;
    const Geometry& first = channels[0].values.header.geometry;
    if (own.size != first.size)
      Refuse(name, Text("is ", DescribeSize(own.size), ", and ", files.channels[0], " is ", DescribeSize(first.size),
                        "; channels share one grid"));
    for (const int a : {0, 1})
      if (own.spacing[a] != 1 && first.spacing[a] != 1 && std::abs(own.spacing[a] / first.spacing[a] - 1) > 0.01)
        Refuse(name, Text("has another pixel size than ", files.channels[0], "; channels share one grid"));
    angles = angles.empty() ? channel.angles : angles;
    if (!channel.angles.empty() &&
        !std::ranges::equal(angles, channel.angles, [](double a, double b) { return std::abs(a - b) < 0.05; }))
      Refuse(name, "has other angles than the channels before it");
  }
  if (angles.empty())
    Refuse(files.channels[0], "has no angles, and no .tlt, .rawtlt or .mdoc file beside it; give --angles");
  TiltSeries series;
  for (std::size_t n = 0; n < angles.size(); n += files.every)
    series.angles.push_back(angles[n]);
  series.isTransmission = static_cast<bool>(channels[0].flat.read);
  if (series.isTransmission && files.vacuum)
    Refuse(files.channels[0], "has a flat field, and so takes no level of the vacuum");
  if (const Index4& size = channels[0].values.header.geometry.size; !series.isTransmission)
  {
    RequireMemory(files.channels[0], 3 * sizeof(float) * static_cast<double>(size[0]) * static_cast<double>(size[1]));
    series.corrections = PrepareViews(channels, angles, files);
  }
  series.corrections.isAxisAlongX = series.corrections.isAxisAlongX || files.axis == TiltAxis::X;
  series.isTransmission = series.isTransmission || series.corrections.isBrightField;
  series.source = std::make_unique<TiltSource>(std::move(channels), files.channels, files.every);
  return series;
}

} // namespace hotv::detail
