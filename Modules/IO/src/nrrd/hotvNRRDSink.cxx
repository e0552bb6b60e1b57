#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "common/hotvNumberText.h"
#include "common/hotvUnits.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"
#include "hotvMetaData.h"
#include "hotvNRRDFields.h"

#include <bit>

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

std::string FormatVector(std::span<const double> vector, double length = 1)
{
  std::string text;
  for (const double entry : vector)
    text += Text(text.empty() ? '(' : ',', FormatNumber(length * entry, 17));
  return text + ')';
}

/** Puts a backslash before the `special` letters, and spells a line break. */
std::string Escape(const std::string& text, std::string_view special)
{
  std::string escaped;
  for (const char letter : text)
  {
    if (letter == '\n' || special.find(letter) != std::string::npos)
      escaped += '\\';
    escaped += letter == '\n' ? 'n' : letter == '\r' ? ' ' : letter;
  }
  return escaped;
}

struct Axis
{
  std::int64_t size;
  std::string kind;
  std::string direction = "none";
  std::string label = {};
  std::string unit = {};
};

class NRRDSink final : public SliceSink
{
public:
  NRRDSink(const fs::path& path, const ImageHeader& image, bool overwrite)
      : m_Path(path), m_Data(HasEnding(path, ".nhdr") ? fs::path(path).replace_extension(".raw") : path),
        m_Image(image), m_Source(dynamic_cast<const NRRDProvenance*>(image.provenance.get())),
        m_Staged(m_Data == path ? std::vector{path} : std::vector{m_Data, path}, overwrite, image.GetSourceFiles())
  {
    if (m_Source != nullptr && m_Source->pixel.components != image.pixel.components)
      m_Source = nullptr;
    if (ToOneLine(m_Data.filename().string()) != m_Data.filename() && m_Data != path)
      Refuse(path, "has a name that a NRRD header cannot refer to");
  }

  bool CanStream() const override { return false; }

  void Write(ConstValues values, std::int64_t /*count*/) override
  {
    const std::string header = FormatHeader();
    std::optional<ByteWriter> file(std::in_place, m_Staged.Stage(m_Path), m_Path, false);
    file->Write(header.data(), header.size());
    if (m_Data != m_Path)
    {
      file->Close();
      file.emplace(m_Staged.Stage(m_Data), m_Data, false);
    }
    const std::size_t size = GetSizeInBytes(values.type);
    if (!ListComesFirst())
      file->Write(values.data, m_Image.GetNumberOfValues() * size);
    const Index4& grid = m_Image.geometry.size;
    std::vector<char> row(grid[0] * grid[3] * size);
    for (std::int64_t n = 0; ListComesFirst() && n < grid[1] * grid[2]; ++n)
    {
      for (std::int64_t volume = 0; volume < grid[3]; ++volume)
        ConvertValues(values.Skip((volume * grid[1] * grid[2] + n) * grid[0]),
                      {&row[volume * size], values.type, static_cast<std::size_t>(grid[3])}, grid[0]);
      file->Write(row.data(), row.size());
    }
    file->Close();
  }

  void Commit() override { m_Staged.Commit(); }

private:
  std::optional<Frame> ChooseFrame() const
  {
    constexpr Frame physical{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    if (m_Image.pixel.kind != PixelKind::Tensor)
      return HasTable() ? physical : m_Source != nullptr ? m_Source->frame : std::nullopt;
    // The copy of a file that states no frame claims none.
    if (m_Source != nullptr && m_Source->pixel.kind == PixelKind::Tensor && !m_Source->frame)
      return std::nullopt;
    return m_Image.tensorFrame.value_or(physical);
  }

  bool HasTable() const
  {
    return m_Image.acquisition && !m_Image.acquisition->gradients.empty() && !m_Image.acquisition->bValues.empty() &&
           m_Image.pixel.components == 1;
  }
  bool HadList() const { return m_Source != nullptr && m_Source->hasList; }
  /** Otherwise the fourth axis is one of space, as ITK writes it. */
  bool HasList() const { return m_Image.geometry.size[3] > 1 && (HasTable() || HadList()); }
  bool ListComesFirst() const
  {
    return HasList() && HadList() && m_Source->listComesFirst && m_Image.pixel.components == 1;
  }

  std::string GetComponentKind() const
  {
    const PixelFormat& pixel = m_Image.pixel;
    if (m_Source != nullptr && !m_Source->componentKind.empty())
      return m_Source->componentKind;
    if (pixel.kind == PixelKind::Color && (pixel.components == 3 || pixel.components == 4))
      return pixel.components == 3 ? "RGB-color" : "RGBA-color";
    if (pixel.kind == PixelKind::Tensor && pixel.components == 6)
      return "3D-symmetric-matrix";
    return pixel.kind == PixelKind::Complex ? "complex" : "vector";
  }

  std::vector<Axis> ListAxes(unsigned dimension) const
  {
    const Geometry& geometry = m_Image.geometry;
    std::vector<Axis> axes;
    if (m_Image.pixel.components > 1)
      axes.push_back({m_Image.pixel.components, GetComponentKind()});
    for (unsigned a = 0; a < dimension; ++a)
      axes.push_back({geometry.size[a], "domain",
                      FormatVector(std::span(geometry.axes[a]).first(dimension), geometry.spacing[a])});
    if (HasList())
      axes.insert(ListComesFirst() ? axes.begin() : axes.end(),
                  {geometry.size[3], "list", "none", HadList() ? m_Source->listLabel : "",
                   HadList() ? m_Source->listUnit : ""});
    return axes;
  }

  NRRDFields ListFields(std::size_t listAxis) const
  {
    NRRDFields fields = HasTable() ? FormatDiffusionFields(*m_Image.acquisition) : NRRDFields();
    if (!m_Image.derivation.empty())
      fields[metadata::Derivation] = ToOneLine(m_Image.derivation);
    if (m_Source != nullptr)
      fields.insert(m_Source->fields.begin(), m_Source->fields.end());
    if (HasList() && HadList() && m_Source->geometry.size[3] == m_Image.geometry.size[3])
      for (const auto& [key, value] : m_Source->listFields)
        fields[Text("axis ", listAxis, ' ', key)] = value;
    return fields;
  }

  std::string FormatHeader() const
  {
    constexpr std::array types{"unsigned char", "signed char", "unsigned short",         "short",
                               "unsigned int",  "int",         "unsigned long long int", "long long int",
                               "float",         "double"};
    const Geometry& geometry = m_Image.geometry;
    const unsigned dimension = HasList() || (HadList() && geometry.size[3] == 1) ? 3 : m_Image.GetFileDimension();
    const std::vector<Axis> axes = ListAxes(dimension);
    const auto list = [&](const char* name, const auto& get)
    {
      std::string line = Text(name, ':');
      for (const Axis& axis : axes)
        line += Text(' ', std::invoke(get, axis));
      return line + '\n';
    };
    const auto quote = [](const std::string& text) { return '"' + Escape(ToOneLine(text), "\"") + '"'; };

    std::string text =
        Text("NRRD0005\ntype: ", types.at(static_cast<std::size_t>(m_Image.pixel.type)), "\ndimension: ", axes.size(),
             '\n', dimension == 3 ? "space: left-posterior-superior" : Text("space dimension: ", dimension), '\n',
             list("sizes", &Axis::size), list("space directions", &Axis::direction), list("kinds", &Axis::kind),
             "endian: ", std::endian::native == std::endian::little ? "little" : "big",
             "\nencoding: raw\nspace origin: ", FormatVector(std::span(geometry.origin).first(dimension)), '\n');
    if (HasList())
      text += list("labels", [&](const Axis& axis) { return quote(axis.label); }) +
              list("units", [&](const Axis& axis) { return quote(axis.unit); });
    if (HasList() && geometry.spacing[3] != 1)
      text += list("spacings",
                   [&](const Axis& axis) {
                     return axis.kind == "list" ? FormatNumber(geometry.spacing[3] / FindSeconds(axis.unit).value_or(1))
                                                : "nan";
                   });
    if (m_Source != nullptr && !m_Source->content.empty())
      text += "content: " + ToOneLine(m_Source->content) + '\n';
    if (const std::optional<Frame> frame = ChooseFrame(); frame && dimension == 3)
      text += Text("measurement frame: ", FormatVector((*frame)[0]), ' ', FormatVector((*frame)[1]), ' ',
                   FormatVector((*frame)[2]), '\n');
    for (const auto& [key, value] : ListFields(ListComesFirst() ? 0 : axes.size() - 1))
      text += Escape(key, "\\") + ":=" + Escape(value, "\\") + '\n';
    return text + (m_Data == m_Path ? "" : "data file: " + m_Data.filename().string()) + '\n';
  }

  fs::path m_Path;
  fs::path m_Data;
  ImageHeader m_Image;
  const NRRDProvenance* m_Source;
  StagedFiles m_Staged;
};

} // namespace

std::unique_ptr<SliceSink> CreateNRRDSink(const fs::path& path, const ImageHeader& header, bool overwrite)
{
  return std::make_unique<NRRDSink>(path, header, overwrite);
}

} // namespace hotv::detail
