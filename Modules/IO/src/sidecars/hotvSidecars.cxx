#include "hotvSidecars.h"

#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "detail/hotvGradientFiles.h"
#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvNumberTable.h"
#include "detail/hotvStagedOutput.h"
#include "detail/hotvVector3.h"
#include "hotvBIDS.h"
#include "hotvError.h"
#include "hotvGradientTable.h"
#include "hotvSidecarGrid.h"
#include "hotvSidecarSearch.h"

#include <iomanip>
#include <map>

#include <unistd.h>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

constexpr std::size_t LargestSidecar = 16 << 20;

/** FSL's vectors run along the grid's axes, with the first negated if the grid is right-handed. */
std::array<Vector3, 3> GetFSLAxes(const Geometry& geometry)
{
  std::array axes{ToVector3(geometry.axes[0]), ToVector3(geometry.axes[1]), ToVector3(geometry.axes[2])};
  if (Determinant(axes[0], axes[1], axes[2]) > 0)
    axes[0] = -1 * axes[0];
  return axes;
}

std::string ReadSidecar(const fs::path& file)
{
  if (const MemoryFiles* memory = MemoryFiles::Find(file))
    return memory->GetText(file);
  if (::access(file.c_str(), R_OK) != 0)
    RefuseWithSystemError(file, "cannot be read");
  const std::uintmax_t size = fs::file_size(file);
  if (size > LargestSidecar)
    Refuse(file, "is larger than the 16 MiB that a side-car may have");
  return PeekBytes(file, 0, size);
}

/** Applies `parse` to the content of a side-car, and names the file in its errors. */
template <typename Parse>
auto ParseFile(const fs::path& file, Parse parse)
{
  const std::string text = ReadSidecar(file);
  try
  {
    return parse(text);
  }
  catch (const Error& error)
  {
    Refuse(file, error.what());
  }
}

std::string FormatRow(const std::vector<double>& values)
{
  std::string text;
  for (const double value : values)
    text += Text(text.empty() ? "" : " ", std::setprecision(8), std::abs(value) < 1e-9 ? 0.0 : value);
  return text + '\n';
}

std::string FormatBVectors(const Acquisition& acquisition, const Geometry& geometry)
{
  const auto axes = GetFSLAxes(geometry);
  std::array<std::vector<double>, 3> rows;
  for (const auto& [x, y, z] : acquisition.gradients)
  {
    // By Cramer's rule, since the axes may be sheared.
    const Vector3 gradient{x, y, z};
    const auto along =
        ToDirection(1 / Determinant(axes[0], axes[1], axes[2]) *
                    Vector3{Determinant(gradient, axes[1], axes[2]), Determinant(axes[0], gradient, axes[2]),
                            Determinant(axes[0], axes[1], gradient)});
    for (std::size_t axis = 0; axis < 3; ++axis)
      rows[axis].push_back(along[axis]);
  }
  return FormatRow(rows[0]) + FormatRow(rows[1]) + FormatRow(rows[2]);
}

using Contents = std::map<fs::path, std::string>;

class SidecarSink : public SliceSink
{
public:
  SidecarSink(std::unique_ptr<SliceSink> image, Contents contents, bool overwrite, std::vector<std::string> warnings)
      : m_Image(std::move(image)), m_Contents(std::move(contents))
  {
    m_Warnings = std::move(warnings);
    std::vector<fs::path> names;
    for (const auto& entry : m_Contents)
      names.push_back(entry.first);
    if (!names.empty())
      m_Staged.emplace(names, overwrite, std::vector<fs::path>());
  }

  bool CanStream() const override { return m_Image->CanStream(); }
  void Write(ConstValues values, std::int64_t count) override { m_Image->Write(values, count); }

  void Commit() override
  {
    // Whatever can fail for lack of space comes before the first file takes its name.
    for (const auto& [name, content] : m_Contents)
    {
      ByteWriter writer(m_Staged->Stage(name), name, false);
      writer.Write(content.data(), content.size());
      writer.Close();
    }
    if (m_Staged)
      m_Staged->Commit([&] { m_Image->Commit(); });
    else
      m_Image->Commit();
    std::ranges::copy(m_Image->GetWarnings(), std::back_inserter(m_Warnings));
  }

private:
  std::unique_ptr<SliceSink> m_Image;
  Contents m_Contents;
  std::optional<StagedFiles> m_Staged;
};

} // namespace

fs::path GetSidecarName(fs::path image, std::string_view ending)
{
  if (HasEnding(image, ".gz"))
    image.replace_extension();
  return image.replace_extension(ending);
}

std::vector<double> ReadBValues(const fs::path& file, std::size_t volumes)
{
  return ParseFile(file, [&](const std::string& text) { return ParseBValues(text, volumes); });
}

Directions ReadBVectors(const fs::path& file, std::size_t volumes, const Geometry& geometry)
{
  const auto axes = GetFSLAxes(geometry);
  Directions directions;
  for (const auto& [x, y, z] : ParseFile(file, [&](const std::string& text) { return ParseBVectors(text, volumes); }))
  {
    const Vector3 along = std::hypot(x, y, z) * (x * axes[0] + y * axes[1] + z * axes[2]).normalized();
    directions.push_back({along.x(), along.y(), along.z()});
  }
  return directions;
}

Acquisition ReadMRtrixTable(const fs::path& file, std::size_t volumes)
{
  Acquisition acquisition;
  for (const auto& [x, y, z, b] :
       ParseFile(file, [&](const std::string& text) { return ParseMRtrixTable(text, volumes); }))
  {
    acquisition.gradients.push_back({-x, -y, z});
    acquisition.bValues.push_back(b);
  }
  return acquisition;
}

std::vector<std::string> ScaleByLengths(Acquisition& table, const fs::path& file)
{
  std::size_t scaled = 0;
  for (std::size_t n = 0; n < table.gradients.size(); ++n)
    if (const Vector3 gradient(table.gradients[n].data()); gradient.norm() > 0 && gradient.norm() < 1 - 1e-6)
    {
      scaled += table.bValues[n] > 0 ? 1 : 0;
      table.bValues[n] *= gradient.squaredNorm();
      table.gradients[n] = ToDirection(gradient);
    }
  if (scaled == 0)
    return {};
  return {AboutFile(file, Text("has ", scaled, " short vectors, whose b-values are scaled by their squared lengths"))};
}

void ReadSidecars(const fs::path& image, ImageHeader& header, std::vector<std::string>& warnings)
{
  const auto volumes = static_cast<std::size_t>(header.geometry.size[3]);
  const auto findNearest = [&](std::initializer_list<const char*> endings)
  {
    const std::vector<fs::path> found = FindSidecars(image, endings);
    // A table further up is not meant for a map that was computed from the scan.
    return found.empty() || (volumes == 1 && GetSidecarName(image, "") != GetSidecarName(found.back(), ""))
               ? fs::path()
               : found.back();
  };
  const std::vector<fs::path> descriptions = FindSidecars(image, {".json", ".JSON"});
  const fs::path values = findNearest({".bval", ".bvals", ".BVAL"});
  const fs::path vectors = findNearest({".bvec", ".bvecs", ".BVEC"});

  std::string text;
  for (const fs::path& json : descriptions)
    text = ParseFile(json, [&](const std::string& bytes) { return MergeBIDS(text, DecodeText(bytes)); });
  if (auto described =
          text.empty() ? std::nullopt
                       : ParseFile(descriptions.back(), [&](const std::string&) { return ParseBIDS(text, volumes); }))
  {
    // A NRRD header may have brought a table.
    if (header.acquisition)
    {
      described->bValues = header.acquisition->bValues;
      described->gradients = header.acquisition->gradients;
    }
    header.acquisition = std::move(described);
  }
  if (values.empty() && !vectors.empty())
    warnings.push_back(AboutFile(vectors, "has no .bval beside it, and is passed over"));
  if (!values.empty())
  {
    Acquisition& acquisition = header.acquisition ? *header.acquisition : header.acquisition.emplace();
    acquisition.bValues = ReadBValues(values, volumes);
    acquisition.gradients = vectors.empty() ? Directions() : ReadBVectors(vectors, volumes, header.geometry);
    std::ranges::copy(ScaleByLengths(acquisition, vectors), std::back_inserter(warnings));
  }
  for (const fs::path& file : descriptions)
    header.sidecarFiles.push_back(fs::absolute(file));
  for (const fs::path& file : {values, vectors})
    if (!file.empty())
      header.sidecarFiles.push_back(fs::absolute(file));
}

std::unique_ptr<SliceSink> AddSidecars(std::unique_ptr<SliceSink> sink, const fs::path& image,
                                       const ImageHeader& header, bool overwrite, Sidecars sidecars)
{
  if (sidecars == Sidecars::None)
    return sink;
  const bool keepsGrid = !header.provenance || header.provenance->geometry.Matches(header.geometry);
  Contents contents;
  const fs::path json = GetSidecarName(image, ".json");
  const fs::path values = GetSidecarName(image, ".bval");
  if (const auto& acquisition = header.acquisition)
  {
    if (sidecars == Sidecars::All)
    {
      Acquisition described = *acquisition;
      if (!keepsGrid)
        described.sidecar = FollowGrid(described.sidecar, header.provenance->geometry, header.geometry);
      contents[json] = FormatBIDS(described);
      // BIDS keeps the labels of a spin-labelling scan in a table of their own.
      const std::string stem = GetSidecarName(image, "").string();
      if (const std::string table = FormatASLContext(described); !table.empty() && stem.ends_with("_asl"))
        contents[stem + "context.tsv"] = table;
    }
    if (!acquisition->bValues.empty())
      contents[values] = FormatRow(acquisition->bValues);
    if (!acquisition->gradients.empty())
      contents[GetSidecarName(image, ".bvec")] = FormatBVectors(*acquisition, header.geometry);
  }

  std::vector<std::string> warnings;
  std::error_code error;
  if (!contents.contains(values) && fs::exists(values, error))
    warnings.push_back(AboutFile(values, "is left from another image, and will be read with this one"));
  // From a.nii to a.nii.gz, the input's side-cars serve both.
  const std::size_t shared =
      std::erase_if(contents,
                    [&](const auto& entry)
                    {
                      return std::ranges::any_of(header.sidecarFiles, [&](const fs::path& input)
                                                 { return fs::equivalent(input, entry.first, error); });
                    });
  if (shared > 0 && !keepsGrid)
    warnings.push_back(AboutFile(image, "shares its side-cars with the input, so they describe the input's grid"));
  if (overwrite && contents.contains(json) && fs::is_regular_file(json, error) && !ParseFile(json, IsOurBIDS))
    Refuse(json, "is not a side-car that hotv wrote, and would be replaced by one; move it or choose another name");
  return std::make_unique<SidecarSink>(std::move(sink), std::move(contents), overwrite, std::move(warnings));
}

} // namespace hotv::detail
