#include "common/hotvFileFormats.h"
#include "common/hotvNumberText.h"
#include "common/hotvUnits.h"
#include "detail/hotvMessages.h"
#include "detail/hotvVector3.h"
#include "hotvError.h"
#include "hotvMetaData.h"
#include "hotvNRRDFile.h"
#include "pictures/hotvFileChecks.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

std::string ToText(const char* text)
{
  return text != nullptr ? text : "";
}

ComponentType FindType(const Nrrd& file, const fs::path& path)
{
  using enum ComponentType;
  constexpr std::pair<int, ComponentType> types[] = {
      {nrrdTypeChar, Int8},     {nrrdTypeUChar, UInt8},   {nrrdTypeShort, Int16}, {nrrdTypeUShort, UInt16},
      {nrrdTypeInt, Int32},     {nrrdTypeUInt, UInt32},   {nrrdTypeLLong, Int64}, {nrrdTypeULLong, UInt64},
      {nrrdTypeFloat, Float32}, {nrrdTypeDouble, Float64}};
  for (const auto& [code, type] : types)
    if (code == file.type)
      return type;
  Refuse(path, "has a pixel type that cannot be read");
}

PixelKind FindKind(int kind)
{
  switch (kind)
  {
  case nrrdKind3Color:
  case nrrdKindRGBColor:
  case nrrdKind4Color:
  case nrrdKindRGBAColor:
    return PixelKind::Color;
  case nrrdKindComplex:
    return PixelKind::Complex;
  case nrrdKind3DSymMatrix:
  case nrrdKind3DMaskedSymMatrix:
    return PixelKind::Tensor;
  default:
    return PixelKind::Vector;
  }
}

bool IsDirection(int kind)
{
  return kind == nrrdKindVector || kind == nrrdKind3Vector || kind == nrrdKindCovariantVector ||
         kind == nrrdKindNormal || kind == nrrdKind3Normal || kind == nrrdKind3Gradient;
}

/** What each axis of a file becomes. */
struct Axes
{
  Axes(const Nrrd& file, bool isDiffusion, bool takesListAsComponents, const fs::path& path)
  {
    std::vector<unsigned> others;
    for (unsigned a = 0; a < file.dim; ++a)
    {
      const NrrdAxisInfo& axis = file.axis[a];
      const bool isDomain = axis.kind == nrrdKindUnknown || nrrdKindIsDomain(axis.kind) != 0;
      const bool hasDirections =
          std::any_of(file.axis, file.axis + file.dim,
                      [](const NrrdAxisInfo& any) { return std::isfinite(any.spaceDirection[0]); });
      ((hasDirections ? std::isfinite(axis.spaceDirection[0]) : isDomain) ? grid : others).push_back(a);
    }
    for (const unsigned a : others)
    {
      const int kind = file.axis[a].kind;
      const bool isList = isDiffusion || kind == nrrdKindUnknown || nrrdKindIsDomain(kind) != 0 ||
                          (kind == nrrdKindList && (file.spaceDim > 0 || others.size() > 1));
      std::optional<unsigned>& role =
          isList && grid.size() < 4 && !(takesListAsComponents && others.size() == 1) ? list : components;
      if (role)
        Refuse(path, "has more axes than space, volumes and the components of a pixel account for");
      role = a;
    }
    if (grid.empty() || grid.size() > 4 || file.spaceDim > 4 || (file.spaceDim > 0 && grid.size() > file.spaceDim))
      Refuse(path, Text("has ", grid.size(), " axes in a space of ", file.spaceDim, "; one to four can be read"));
  }

  std::vector<unsigned> grid;
  std::optional<unsigned> list;
  std::optional<unsigned> components;
};

class NRRDSource final : public SliceSource
{
public:
  NRRDSource(const fs::path& path, bool takesListAsComponents) : m_Path(path)
  {
    CheckFileStructure(path, FileFormat::NRRD);
    const NRRDPointer file = LoadNRRD(path, false);
    const auto source = std::make_shared<NRRDProvenance>();
    source->fields = GetFields(*file);
    source->content = ToText(file->content);
    const bool isDiffusion = source->fields.contains("DWMRI_b-value");
    const Axes axes(*file, isDiffusion, takesListAsComponents, path);

    std::vector<std::size_t> strides{1};
    for (unsigned a = 0; a < file->dim; ++a)
      strides.push_back(strides.back() * file->axis[a].size);
    m_Values = strides.back();
    ReadGeometry(*file, axes.grid);
    for (std::size_t a = 0; a < axes.grid.size(); ++a)
      m_Strides[a] = strides[axes.grid[a]];
    m_Header.pixel.type = FindType(*file, path);
    if (axes.list)
    {
      m_Strides[3] = strides[*axes.list];
      ReadList(file->axis[*axes.list], *axes.list, *source);
    }
    if (axes.components)
    {
      m_ComponentStride = strides[*axes.components];
      ReadComponents(*file, file->axis[*axes.components], isDiffusion, *source);
    }
    for (const fs::path& name :
         CheckDataSize(path, FileFormat::NRRD, m_Header.geometry,
                       {m_Header.pixel.type, m_Header.pixel.kind, m_Header.pixel.components + m_FirstComponent}))
      source->files.push_back(fs::absolute(name));
    if (isDiffusion)
      ReadTable(*file, *source);

    source->pixel = m_Header.pixel;
    source->geometry = m_Header.geometry;
    source->dimension = axes.list ? 4 : static_cast<unsigned>(axes.grid.size());
    source->isPicture = m_Header.pixel.kind == PixelKind::Color;
    if (const auto derivation = source->fields.extract(metadata::Derivation))
      m_Header.derivation = derivation.mapped();
    m_Header.provenance = source;
  }

  bool CanStream() const override { return false; }

  void Read(std::int64_t /*first*/, std::int64_t count, Values target) override
  {
    const NRRDPointer file = LoadNRRD(m_Path, true);
    if (nrrdElementNumber(file.get()) != m_Values || FindType(*file, m_Path) != m_Header.pixel.type)
      Refuse(m_Path, "has changed since it was opened");
    const Index4& size = m_Header.geometry.size;
    const unsigned components = m_Header.pixel.components;
    std::vector<double> vectors(m_Turn ? 3 * size[0] : 0);
    for (std::int64_t row = 0; row < count * size[1]; ++row)
    {
      const std::size_t first = row % size[1] * m_Strides[1] + row / size[1] % size[2] * m_Strides[2] +
                                row / size[1] / size[2] * m_Strides[3];
      const Values own = target.Skip(row * size[0] * components);
      for (unsigned c = 0; c < components; ++c)
      {
        ConstValues from =
            ConstValues{file->data, m_Header.pixel.type}.Skip(first + (c + m_FirstComponent) * m_ComponentStride);
        Values to = (m_Turn ? Values{vectors.data(), ComponentType::Float64} : own).Skip(c);
        from.stride = m_Strides[0];
        to.stride = components;
        ConvertValues(from, to, size[0]);
      }
      if (m_Turn)
      {
        Eigen::Map<Eigen::Matrix3Xd> columns(vectors.data(), 3, size[0]);
        columns = *m_Turn * columns;
        ConvertValues({vectors.data(), ComponentType::Float64}, own, vectors.size());
      }
    }
  }

private:
  double GetUnit(const char* name, bool isTime)
  {
    const std::optional<double> unit = (isTime ? FindSeconds : FindMillimeters)(ToText(name));
    if (const std::string warning =
            AboutFile(m_Path, Text("has the unknown unit \"", ToOneLine(ToText(name)), "\", which is taken as ",
                                   isTime ? "seconds" : "millimetres"));
        !unit && !ToText(name).empty() && std::ranges::count(m_Warnings, warning) == 0)
      m_Warnings.push_back(warning);
    return unit.value_or(1);
  }

  void ReadGeometry(const Nrrd& file, const std::vector<unsigned>& grid)
  {
    Geometry& geometry = m_Header.geometry;
    Eigen::Vector4d units = Eigen::Vector4d::Zero();
    for (unsigned i = 0; i < file.spaceDim; ++i)
    {
      units[i] = GetUnit(file.spaceUnits[i], i == 3) * (i < 3 ? GetSigns(file)[i] : 1);
      geometry.origin[i] = std::isfinite(file.spaceOrigin[i]) ? units[i] * file.spaceOrigin[i] + 0.0 : 0;
    }
    for (unsigned a = 0; a < grid.size(); ++a)
    {
      const NrrdAxisInfo& axis = file.axis[grid[a]];
      Eigen::Vector4d step = Eigen::Vector4d::Zero();
      if (std::isfinite(axis.spaceDirection[0]))
        for (unsigned i = 0; i < file.spaceDim; ++i)
          step[i] = units[i] * axis.spaceDirection[i];
      else
      {
        const double unit = GetUnit(axis.units, a == 3 || axis.kind == nrrdKindTime);
        step[a] = std::isfinite(axis.spacing) ? unit * axis.spacing : 1;
        if (std::isfinite(axis.min))
          geometry.origin[a] = unit * axis.min + (axis.center == nrrdCenterNode ? 0 : step[a] / 2);
      }
      geometry.size[a] = static_cast<std::int64_t>(axis.size);
      geometry.spacing[a] = step.norm();
      if (!std::isnormal(step.norm()))
        Refuse(m_Path, Text("has an impossible spacing along axis ", a + 1));
      Eigen::Vector4d::Map(geometry.axes[a].data()) = (step / step.norm()).array() + 0.0;
    }
    if (grid.size() == 2 && file.spaceDim > 2)
      geometry.axes[2] = ToVector4(ToVector3(geometry.axes[0]).cross(ToVector3(geometry.axes[1])).normalized());
    if (!(std::abs(geometry.GetDeterminant()) > 1e-6))
      Refuse(m_Path, "has axes that do not span a volume");
  }

  /** 3D Slicer gives the times of a sequence in a field of its own. */
  void ReadList(const NrrdAxisInfo& axis, unsigned number, NRRDProvenance& source)
  {
    source.hasList = true;
    source.listComesFirst = number == 0;
    source.listLabel = ToText(axis.label);
    source.listUnit = ToText(axis.units);
    const std::string start = Text("axis ", number, ' ');
    for (const auto& [key, value] : source.fields)
      if (key.starts_with(start))
        source.listFields[key.substr(start.size())] = value;
    std::erase_if(source.fields, [&](const auto& field) { return field.first.starts_with(start); });

    Geometry& geometry = m_Header.geometry;
    geometry.size[3] = static_cast<std::int64_t>(axis.size);
    const double unit = FindSeconds(source.listUnit).value_or(1);
    double step = std::abs(axis.spacing);
    if (const auto found = source.listFields.find("index values"); found != source.listFields.end() && axis.size > 1)
    {
      const std::string_view times = std::string_view(found->second).substr(0, found->second.find_last_not_of(' ') + 1);
      const double first = ParseNumber(times.substr(0, times.find(' '))).value_or(NAN);
      step =
          (ParseNumber(times.substr(times.rfind(' ') + 1)).value_or(NAN) - first) / static_cast<double>(axis.size - 1);
      geometry.origin[3] = std::isfinite(first) ? unit * first : 0;
    }
    geometry.spacing[3] = std::isnormal(unit * step) && step > 0 ? unit * step : 1;
  }

  void ReadComponents(const Nrrd& file, const NrrdAxisInfo& axis, bool isDiffusion, NRRDProvenance& source)
  {
    if (axis.size > UINT16_MAX)
      Refuse(m_Path, Text("has ", axis.size, " components a pixel; the limit is 65535"));
    m_FirstComponent = axis.kind == nrrdKind3DMaskedSymMatrix ? 1 : 0;
    m_Header.pixel.components = static_cast<unsigned>(axis.size) - m_FirstComponent;
    m_Header.pixel.kind = axis.size == 1 ? PixelKind::Scalar : FindKind(axis.kind);
    if (m_FirstComponent == 0 && axis.kind != nrrdKindUnknown)
      source.componentKind = airEnumStr(nrrdKind, axis.kind);
    if (!HasOwnFrame(file))
      return;
    const Frame frame = GetFrame(file);
    if (axis.size == 3 && IsDirection(axis.kind) && !isDiffusion)
      m_Turn.emplace() << Vector3(frame[0].data()), Vector3(frame[1].data()), Vector3(frame[2].data());
    else if (m_Header.pixel.kind == PixelKind::Tensor)
      m_Header.tensorFrame = source.frame = frame;
    else
      source.frame = frame;
  }

  void ReadTable(const Nrrd& file, NRRDProvenance& source)
  {
    // The pixels are of use even without it.
    try
    {
      m_Header.acquisition =
          ParseDiffusionFields(source.fields, GetFrame(file), m_Header.pixel.components * m_Header.geometry.size[3]);
      if (source.hasList)
        std::erase_if(source.fields, [](const auto& field) { return field.first.starts_with("DWMRI_"); });
    }
    catch (const Error& error)
    {
      m_Warnings.push_back(AboutFile(m_Path, Text(error.what(), ", so its gradient table is passed over")));
      source.frame = GetFrame(file);
    }
  }

  fs::path m_Path;
  std::size_t m_Values = 0;
  std::array<std::size_t, 4> m_Strides{};
  std::size_t m_ComponentStride = 0;
  unsigned m_FirstComponent = 0; ///< after the confidence of a masked tensor
  /** From the file's vectors to those in ITK's coordinates. */
  std::optional<Eigen::Matrix3d> m_Turn;
};

} // namespace

std::unique_ptr<SliceSource> OpenNRRDSource(const fs::path& path, bool takesListAsComponents)
{
  return std::make_unique<NRRDSource>(path, takesListAsComponents);
}

} // namespace hotv::detail
