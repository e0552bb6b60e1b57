#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"
#include "hotvOME.h"
#include "hotvTIFFPage.h"

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

/** Where a channel of a slice is stored. */
struct Plane
{
  std::size_t file = 0;
  std::int64_t page = -1;
  std::uint64_t directory = 0;
};

/** The file's own description, or the one that it refers to. */
std::string LoadOMEText(const TIFFFile& file, std::vector<fs::path>& files)
{
  std::string text = file.GetDescription();
  if (!IsOME(text))
    return {};
  const std::string name = ParseOME(text, file.GetName()).companion;
  if (name.empty())
    return text;
  const fs::path companion = file.GetName().parent_path() / name;
  if (std::error_code error; !fs::is_regular_file(companion, error))
    Refuse(file.GetName(), "keeps its metadata in " + ToOneLine(name) + ", which is missing");
  files.push_back(fs::absolute(companion));
  if (FindFormat(companion) != FileFormat::TIFF)
    return PeekBytes(companion, 0, std::min<std::uintmax_t>(fs::file_size(companion), LargestOME + 1));
  return TIFFFile(companion, "rm", companion).GetDescription();
}

std::size_t ChooseImage(const std::vector<OMEImage>& images, const std::string& series, const fs::path& path)
{
  std::string list;
  for (std::size_t n = 0; n < images.size(); ++n)
  {
    if (series.empty() ? images.size() == 1 : series == std::to_string(n + 1))
      return n;
    if (n < 20)
      list += Text(n > 0 ? "; " : "", n + 1, " \"", images[n].name, '"');
  }
  Refuse(path, Text("holds ", images.size(), images.size() == 1 ? " image" : " images",
                    "; choose one with --series: ", list));
}

class TIFFSource final : public SliceSource
{
public:
  TIFFSource(const fs::path& path, const std::string& series) : m_Paths{path}
  {
    const auto source = std::make_shared<TIFFProvenance>();
    source->files = {fs::absolute(path)};
    const TIFFFile& file = Open(0);
    const std::string description = file.GetDescription();
    source->ome = LoadOMEText(file, source->files);
    source->imageJ = ParseImageJ(description);
    if (!source->ome.empty())
    {
      const std::vector<OMEImage> images = ParseOME(source->ome, path).images;
      source->omeImage = ChooseImage(images, series, path);
      FindOMEPlanes(images[source->omeImage], images.size() == 1, *source);
    }
    else if (!series.empty())
      Refuse(path, "holds one image, so it has no series to choose from");
    else
      FindPlanes(description, *source);
    DescribeImage(*source);
    m_Header.provenance = source;
  }

  bool CanStream() const override { return true; }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    const std::int64_t depth = m_Header.geometry.size[2];
    for (std::int64_t n = 0; n < count; ++n)
      for (std::int64_t c = 0; c < m_Stack.counts[0]; ++c)
      {
        Values own = target.Skip(n * m_Header.GetValuesPerSlice() + c * m_Decoder->GetPixel().components);
        own.stride = m_Header.pixel.components;
        const std::int64_t number = m_Stack.Locate({c, (first + n) % depth, (first + n) / depth});
        if (m_Bare)
          ReadBare(number, own);
        else
          m_Decoder->Read(Select(m_Planes[number]), own, m_Scaling, m_Planes[number].page + 1);
      }
  }

private:
  const TIFFFile& Open(std::size_t file)
  {
    if (!m_File || m_File->GetName() != m_Paths[file])
      m_File.emplace(m_Paths[file], "rm", m_Paths[file]);
    return *m_File;
  }

  const TIFFFile& Select(const Plane& plane)
  {
    const TIFFFile& file = Open(plane.file);
    if (TIFFSetSubDirectory(file.Get(), plane.directory) == 0)
      file.Fail(Text("is damaged at page ", plane.page + 1));
    return file;
  }

  /** Pixels for each unit; 1 if the file does not say. */
  static std::array<double, 2> GetResolution(const TIFFFile& file)
  {
    std::array resolution{1.0, 1.0};
    for (std::size_t a = 0; a < 2; ++a)
      if (float value = 0; TIFFGetField(file.Get(), a == 0 ? TIFFTAG_XRESOLUTION : TIFFTAG_YRESOLUTION, &value) != 0 &&
                           std::isnormal(value))
        resolution[a] = value;
    return resolution;
  }

  void FindPlanes(const std::string& description, TIFFProvenance& source)
  {
    const fs::path& path = m_Paths[0];
    const std::vector<TIFFPage> pages = ListPages(Open(0));
    const bool hasOnlyThumbnails = std::ranges::all_of(pages, &TIFFPage::isThumbnail);
    for (std::int64_t page = 0; page < std::ssize(pages); ++page)
      if (!pages[page].isThumbnail || hasOnlyThumbnails)
      {
        m_Planes.push_back({0, page, pages[page].directory});
        if (pages[page].layout != pages[m_Planes[0].page].layout)
          Refuse(path, Text("is not one image: page ", page + 1, " differs in size or type from the first"));
      }
    const TIFFFile& file = Select(m_Planes[0]);
    m_Decoder.emplace(file, source.imageJ.has_value());
    const std::int64_t count = std::ssize(m_Planes);
    if (!source.imageJ)
    {
      m_Stack = DescribeShapedStack(description, count, path, m_Warnings).value_or(TIFFStack{{1, count, 1}});
      m_Stack.CountPages(path);
      return;
    }
    m_Stack = DescribeImageJStack(*source.imageJ, count, GetResolution(file), path, m_Warnings);
    m_Scaling = source.scaling = GetImageJCalibration(*source.imageJ);
    source.imageJCounts = file.GetList(ImageJCountsTag, TIFF_LONG);
    source.imageJBytes = file.GetList(ImageJBytesTag, TIFF_BYTE);
    source.isBigEndian = TIFFIsBigEndian(file.Get()) != 0;
    const std::int64_t images = m_Stack.CountPages(path);
    if (images < count)
      Refuse(path, Text("has ", count, " pages, and its description counts ", images));
    if (images > count)
      OpenBare(file, images);
  }

  /** ImageJ gives a large stack one directory, and lets the other planes follow the first. */
  void OpenBare(const TIFFFile& file, std::int64_t images)
  {
    const TIFFLayout& layout = m_Decoder->GetLayout();
    const PixelFormat& pixel = m_Decoder->GetPixel();
    if (m_Planes.size() > 1 || file.GetField<std::uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_NONE ||
        TIFFIsTiled(file.Get()) != 0 || layout.orientation != ORIENTATION_TOPLEFT ||
        layout.bits != 8 * GetSizeInBytes(pixel.type) || layout.samples != pixel.components ||
        file.GetField<std::uint16_t>(TIFFTAG_PLANARCONFIG) != PLANARCONFIG_CONTIG)
      Refuse(m_Paths[0], Text("is truncated or damaged at page ", m_Planes.size() + 1));
    m_BareOffset = TIFFGetStrileOffset(file.Get(), 0);
    m_IsSwapped = TIFFIsByteSwapped(file.Get()) != 0;
    RequireBytes(m_Paths[0], m_BareOffset,
                 static_cast<double>(images) * layout.width * layout.height * layout.samples * layout.bits / 8, false);
    m_Bare.emplace(m_Paths[0]);
  }

  void ReadBare(std::int64_t number, Values target)
  {
    const PixelFormat& pixel = m_Decoder->GetPixel();
    const std::size_t pixels = m_Header.geometry.GetPixelsPerSlice();
    const std::size_t size = GetSizeInBytes(pixel.type);
    std::vector<char> plane(pixels * pixel.components * size);
    m_Bare->Read(m_BareOffset + number * plane.size(), plane.data(), plane.size());
    if (m_IsSwapped)
      SwapBytes(plane.data(), pixels * pixel.components, size);
    for (unsigned s = 0; s < pixel.components; ++s)
      ConvertValues({&plane[s * size], pixel.type, pixel.components},
                    {Values{target.data, target.type}.Skip(s).data, target.type, target.stride}, pixels, m_Scaling);
  }

  void FindOMEPlanes(const OMEImage& image, bool isAlone, TIFFProvenance& source)
  {
    const fs::path path = m_Paths[0];
    m_Stack = image.stack;
    std::map<std::string, std::pair<std::size_t, std::vector<TIFFPage>>> files;
    for (const OMEPlanes& planes : image.planes.empty() && isAlone ? std::vector<OMEPlanes>(1) : image.planes)
    {
      if (!files.contains(planes.file))
      {
        m_Paths.push_back(planes.file.empty() ? path : path.parent_path() / planes.file);
        if (std::error_code error; !fs::is_regular_file(m_Paths.back(), error))
          Refuse(path, "keeps some of its planes in " + ToOneLine(planes.file) + ", which is missing");
        source.files.push_back(fs::absolute(m_Paths.back()));
        files[planes.file] = {m_Paths.size() - 1, ListPages(Open(m_Paths.size() - 1))};
      }
      const auto& [file, pages] = files[planes.file];
      if (planes.firstPage + planes.count.value_or(1) > std::ssize(pages))
        Refuse(m_Paths[file],
               Text("is truncated: it has ", pages.size(), " pages, and the OME metadata call for more"));
      if (planes.count == 0)
        continue;
      if (!m_Decoder)
        StartOME(image, Select({file, planes.firstPage, pages[planes.firstPage].directory}));
      const std::int64_t first = m_Stack.Locate(planes.first);
      const std::int64_t count =
          planes.count.value_or(std::min(std::ssize(pages) - planes.firstPage, std::ssize(m_Planes) - first));
      if (!std::ranges::equal(planes.first, m_Stack.counts, std::less()) || first + count > std::ssize(m_Planes))
        Refuse(path, "has OME metadata that place a plane outside the image");
      for (std::int64_t n = 0, page = planes.firstPage; n < count; ++n, ++page)
      {
        if (m_Planes[first + n].page >= 0 || pages[page].layout != m_Decoder->GetLayout())
          Refuse(m_Paths[file], Text("is not one image: page ", page + 1,
                                     " differs in size or type from the first, or takes the place of another"));
        m_Planes[first + n] = {file, page, pages[page].directory};
      }
    }
    if (const auto missing = std::ranges::count(m_Planes, -1, &Plane::page); missing > 0 || m_Planes.empty())
      Refuse(path,
             Text("lacks ", m_Planes.empty() ? "all" : Text(missing), " of the planes that its OME metadata describe"));
    Select(m_Planes[0]);
  }

  void StartOME(const OMEImage& image, const TIFFFile& file)
  {
    const TIFFLayout& layout = m_Decoder.emplace(file, true).GetLayout();
    if (layout.width != image.size[0] || layout.height != image.size[1])
      Refuse(file.GetName(), Text("has pages of ", layout.width, " x ", layout.height, ", and its OME metadata say ",
                                  image.size[0], " x ", image.size[1]));
    if (m_Stack.counts[0] % layout.samples == 0)
      m_Stack.counts[0] /= layout.samples;
    m_Planes.resize(m_Stack.CountPages(file.GetName()));
  }

  /** The first plane is the present page. */
  void DescribeImage(TIFFProvenance& source)
  {
    const TIFFFile& file = *m_File;
    const TIFFLayout& layout = m_Decoder->GetLayout();
    Geometry& geometry = m_Header.geometry;
    geometry.size = {layout.width, layout.height, m_Stack.counts[1], m_Stack.counts[2]};
    std::uint16_t unit = RESUNIT_NONE;
    TIFFGetField(file.Get(), TIFFTAG_RESOLUTIONUNIT, &unit);
    for (std::size_t a = 0; a < 4; ++a)
    {
      double step = m_Stack.spacing[a];
      if (step == 0 && a < 2 && source.ome.empty() && (unit == RESUNIT_INCH || unit == RESUNIT_CENTIMETER))
        step = (unit == RESUNIT_INCH ? 25.4 : 10) / GetResolution(file)[a];
      geometry.spacing[a] =
          std::isnormal(step) && step > 0 ? RoundToDigits(step, a < 2 && source.ome.empty() ? 7 : 14) : 1;
    }
    // A slice distance of 1 mm beside pixels of a micrometre would leave the slices unrelated.
    if (!source.ome.empty() && m_Stack.spacing[2] <= 0 && geometry.spacing[0] != 1 && geometry.size[2] > 1)
    {
      geometry.spacing[2] = geometry.spacing[0];
      m_Warnings.push_back(
          AboutFile(m_Paths[0], "does not state the distance of its slices; that of its pixels is assumed"));
    }
    if (layout.IsTransposed())
    {
      std::swap(geometry.size[0], geometry.size[1]);
      std::swap(geometry.spacing[0], geometry.spacing[1]);
    }
    if (geometry.size[3] > 1)
      m_Header.acquisition.emplace().fourthAxis = {m_Stack.framesAreTime ? "time" : "unknown"};

    PixelFormat& pixel = m_Header.pixel = m_Decoder->GetPixel();
    if (m_Stack.counts[0] > 1)
      pixel = {pixel.type, PixelKind::Vector, static_cast<unsigned>(pixel.components * m_Stack.counts[0])};
    if (pixel.kind == PixelKind::Vector)
    {
      m_Header.channelNames = m_Stack.channelNames;
      m_Header.channelNames.resize(pixel.components);
    }
    if (m_Stack.optics.size() == pixel.components)
      m_Header.optics = m_Stack.optics;
    source.geometry = geometry;
    source.pixel = pixel;
    source.isPicture = m_Scaling == Scaling();
    source.mayFoldFrames = true;
    source.colorTable = m_Decoder->GetColorTable();
    source.zeroIsWhite = layout.photometric == PHOTOMETRIC_MINISWHITE && layout.bits > 1;
  }

  std::vector<fs::path> m_Paths;
  std::optional<TIFFFile> m_File;
  std::optional<TIFFDecoder> m_Decoder;
  TIFFStack m_Stack;
  std::vector<Plane> m_Planes;
  Scaling m_Scaling;
  std::optional<ByteReader> m_Bare;
  std::uint64_t m_BareOffset = 0;
  bool m_IsSwapped = false;
};

} // namespace

std::unique_ptr<SliceSource> OpenTIFFSource(const fs::path& path, const std::string& series)
{
  return std::make_unique<TIFFSource>(path, series);
}

std::vector<std::string> ListTIFFImages(const fs::path& path)
{
  std::vector<fs::path> files;
  const std::string text = LoadOMEText(TIFFFile(path, "rm", path), files);
  std::vector<std::string> names;
  for (const OMEImage& image : text.empty() ? std::vector<OMEImage>() : ParseOME(text, path).images)
    names.push_back(image.name);
  return names;
}

} // namespace hotv::detail
