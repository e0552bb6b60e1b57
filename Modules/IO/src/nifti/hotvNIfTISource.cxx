#include "common/hotvFileFormats.h"
#include "detail/hotvGridFrame.h"
#include "detail/hotvMessages.h"
#include "detail/hotvTensorFrames.h"
#include "hotvNIfTIGeometry.h"

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** One file of a pair may be gzipped while the other is not. */
fs::path FindPlainOrCompressed(const fs::path& file, const fs::path& name)
{
  const fs::path other = HasEnding(file, ".gz") ? fs::path(file).replace_extension() : fs::path(file).concat(".gz");
  if (!fs::exists(file) && !fs::exists(other))
    Refuse(name, Text("is one of a pair, and ", file.filename().string(), " is missing"));
  return fs::exists(file) ? file : other;
}

NIfTIFiles FindFiles(const fs::path& name)
{
  NIfTIFiles files(name);
  files.header = FindPlainOrCompressed(files.header, name);
  files.data = FindPlainOrCompressed(files.data, name);
  return files;
}

class NIfTISource : public SliceSource
{
public:
  explicit NIfTISource(const fs::path& path) : m_Files(FindFiles(path)), m_Data(m_Files.data)
  {
    auto provenance = std::make_shared<NIfTIProvenance>();
    NIfTIHeader& header = provenance->header;
    ByteReader headerFile(m_Files.header);
    header = NIfTIHeader::Read(headerFile, m_Files.header);
    m_Header.pixel = header.GetPixelFormat(m_Files.header);
    provenance->scaling = m_Scaling = header.GetScaling();
    m_FirstSign = header.GetSign(0);
    m_Swapped = header.swapped;
    m_Planar = header.IsPlanar();
    // Some writers leave the offset of a single file at zero.
    const std::int64_t headerSize = m_Files.IsPair() ? 0 : header.version == 1 ? 352 : 544;
    m_Offset = static_cast<std::uint64_t>(std::max(+header.fields.vox_offset, headerSize));

    auto bytes = static_cast<double>(GetSizeInBytes(m_Header.pixel.type) * m_Header.pixel.components);
    for (int axis = 1; axis <= 4; ++axis)
      bytes *= static_cast<double>(header.GetLength(axis));
    RequireBytes(m_Files.data, 0, static_cast<double>(m_Offset) + bytes, m_Data.IsCompressed());
    if (!m_Files.IsPair() || !headerFile.IsCompressed())
      header.ReadExtensions(headerFile, m_Files.IsPair() ? fs::file_size(m_Files.header) : m_Offset);

    const auto [geometry, oriented] = GetNIfTIGeometry(header);
    if (!oriented)
      m_Warnings.push_back(AboutFile(path, "has no usable orientation (qform or sform); only its spacing is known"));
    provenance->files = {fs::absolute(m_Files.header), fs::absolute(m_Files.data)};
    // With components on the fifth axis, the header cannot say how many of the first four are meant.
    provenance->dimension = header.fields.dim[0] <= 4 ? static_cast<unsigned>(header.fields.dim[0]) : 2;
    provenance->geometry = m_Header.geometry = geometry;
    provenance->pixel = m_Header.pixel;
    if (m_Header.pixel.kind == PixelKind::Tensor)
      m_Header.tensorFrame = GetGridFrame(geometry);
    provenance->isPicture = m_Header.pixel.kind == PixelKind::Color && !m_Planar;
    m_Header.provenance = provenance;
  }

  // Each piece of a gzipped planar file would unpack nearly all of it.
  bool CanStream() const override { return !(m_Planar && m_Data.IsCompressed()); }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    const unsigned planes = m_Planar ? m_Header.pixel.components : 1;
    const std::size_t valuesPerSlice = m_Header.GetValuesPerSlice() / planes;
    const std::int64_t slices = m_Header.geometry.GetNumberOfSlices();
    for (unsigned plane = 0; plane < planes; ++plane)
    {
      Values planeTarget = target.Skip(GetComponentOfPlane(m_Header.pixel, plane));
      planeTarget.stride = planes;
      ReadValues((plane * slices + first) * valuesPerSlice, count * valuesPerSlice, planeTarget,
                 plane < 2 ? m_FirstSign : 1);
    }
    if (first + count == slices)
      m_Data.VerifyChecksum();
  }

private:
  void ReadValues(std::size_t first, std::size_t count, Values target, double sign)
  {
    const ComponentType type = m_Header.pixel.type;
    const std::size_t size = GetSizeInBytes(type);
    if (type == target.type && target.stride == 1 && !m_Swapped && m_Scaling == Scaling())
    {
      m_Data.Read(m_Offset + first * size, target.data, count * size);
      return;
    }
    const std::size_t blockLength = std::min<std::size_t>(count, 1 << 17);
    std::vector<char> block(blockLength * size);
    for (std::size_t done = 0; done < count; done += blockLength)
    {
      const std::size_t length = std::min(blockLength, count - done);
      m_Data.Read(m_Offset + (first + done) * size, block.data(), length * size);
      if (m_Swapped && size > 1)
        nifti_swap_Nbytes(length, static_cast<int>(size), block.data());
      ConvertValues({block.data(), type}, target.Skip(done), length,
                    {sign * m_Scaling.slope, sign * m_Scaling.intercept});
    }
  }

  NIfTIFiles m_Files;
  ByteReader m_Data;
  std::uint64_t m_Offset = 0;
  Scaling m_Scaling;
  double m_FirstSign = 1; ///< of the first two components
  bool m_Swapped = false;
  bool m_Planar = false;
};

} // namespace

std::unique_ptr<SliceSource> OpenNIfTISource(const fs::path& path)
{
  return std::make_unique<NIfTISource>(path);
}

} // namespace hotv::detail
