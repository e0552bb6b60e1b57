#include "common/hotvFileFormats.h"
#include "detail/hotvStagedOutput.h"
#include "hotvNIfTIGeometry.h"

#include <cstring>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

PixelFormat ChooseStoredFormat(const ImageHeader& image)
{
  PixelFormat stored = image.pixel;
  const Provenance* source = image.provenance.get();
  // Viewers show colour only from NIfTI's 8-bit colour types.
  if (stored.kind == PixelKind::Color && source && source->isPicture && source->pixel.type == ComponentType::UInt8)
    stored.type = ComponentType::UInt8;
  return stored;
}

/** Diffusion volumes follow each other at the repetition time. */
bool HasTimeAxis(const Acquisition& acquisition)
{
  return acquisition.fourthAxis.empty() ||
         std::ranges::any_of(acquisition.fourthAxis, [](const std::string& name)
                             { return name == "time" || name == "cardiac phase" || name == "diffusion"; });
}

/** Starts from the source's own header, so that units, timing, intent and extensions stay as they came. */
NIfTIHeader MakeHeader(const ImageHeader& image, const PixelFormat& stored)
{
  const auto* source = dynamic_cast<const NIfTIProvenance*>(image.provenance.get());
  NIfTIHeader header = source ? source->header : NIfTIHeader();
  NIfTIFields& fields = header.fields;
  if (!source)
  {
    fields.xyzt_units = NIFTI_UNITS_MM | NIFTI_UNITS_SEC;
    fields.pixdim[5] = fields.pixdim[6] = fields.pixdim[7] = 1;
  }
  const bool samePixels = source && source->pixel.components == stored.components;
  if (!samePixels)
    fields.intent_code = NIFTI_INTENT_NONE;
  if (image.quantity)
  {
    fields.cal_min = image.quantity->window[0];
    fields.cal_max = image.quantity->window[1];
  }
  if (!samePixels || !source->geometry.Matches(image.geometry))
  {
    SetNIfTIGeometry(header, image.geometry);
    fields.dim[0] = image.GetFileDimension();
  }
  if (!source || source->geometry.size != image.geometry.size)
  {
    fields.slice_code = 0;
    fields.slice_start = fields.slice_end = 0;
  }
  for (std::int64_t axis = fields.dim[0] + 1; axis <= 7; ++axis)
    fields.dim[axis] = 1;
  header.SetPixelFormat(stored);
  fields.scl_slope = image.scaling.slope;
  fields.scl_inter = image.scaling.intercept;
  // Whole numbers may have no negatives, and stay in ITK's coordinates.
  if (header.HoldsDisplacements() && stored.type < ComponentType::Float32)
    fields.intent_code = NIFTI_INTENT_VECTOR;
  if (!source && image.acquisition && !HasTimeAxis(*image.acquisition))
    fields.xyzt_units = NIFTI_UNITS_MM;
  if (!image.derivation.empty())
  {
    std::memset(fields.descrip, 0, sizeof(fields.descrip));
    image.derivation.copy(fields.descrip, sizeof(fields.descrip) - 1);
  }
  return header;
}

class NIfTISink : public SliceSink
{
public:
  NIfTISink(const fs::path& path, const ImageHeader& image, bool overwrite)
      : m_Image(image), m_Stored(ChooseStoredFormat(image)), m_Header(MakeHeader(image, m_Stored)), m_Files(path),
        m_Staged(m_Files.IsPair() ? std::vector{m_Files.data, m_Files.header} : std::vector{m_Files.data}, overwrite,
                 image.GetSourceFiles())
  {
  }

  bool CanStream() const override { return !m_Header.IsPlanar(); }

  void Write(ConstValues values, std::int64_t count) override
  {
    const unsigned planes = m_Header.IsPlanar() ? m_Stored.components : 1;
    for (unsigned plane = 0; plane < planes; ++plane)
    {
      ConstValues planeValues = values.Skip(GetComponentOfPlane(m_Stored, plane));
      planeValues.stride = planes;
      WriteValues(planeValues, count * m_Image.GetValuesPerSlice() / planes, m_Header.GetSign(plane));
    }
  }

  void Commit() override
  {
    GetDataFile().Close();
    if (m_Files.IsPair())
    {
      const auto file = Create(m_Files.header);
      WriteHeader(*file);
      file->Close();
    }
    m_Staged.Commit();
  }

private:
  std::unique_ptr<ByteWriter> Create(const fs::path& file)
  {
    return std::make_unique<ByteWriter>(m_Staged.Stage(file), file, HasEnding(file, ".gz"));
  }

  void WriteHeader(ByteWriter& file) const
  {
    const std::string bytes = m_Header.Encode(m_Files.IsPair());
    file.Write(bytes.data(), bytes.size());
  }

  ByteWriter& GetDataFile()
  {
    if (!m_Data)
    {
      m_Data = Create(m_Files.data);
      if (!m_Files.IsPair())
        WriteHeader(*m_Data);
    }
    return *m_Data;
  }

  void WriteValues(ConstValues values, std::size_t count, double sign)
  {
    const std::size_t size = GetSizeInBytes(m_Stored.type);
    if (values.type == m_Stored.type && values.stride == 1)
    {
      GetDataFile().Write(values.data, count * size);
      return;
    }
    const std::size_t blockLength = std::min<std::size_t>(count, 1 << 17);
    std::vector<char> block(blockLength * size);
    for (std::size_t done = 0; done < count; done += blockLength)
    {
      const std::size_t length = std::min(blockLength, count - done);
      ConvertValues(values.Skip(done), {block.data(), m_Stored.type}, length, {sign, 0});
      GetDataFile().Write(block.data(), length * size);
    }
  }

  ImageHeader m_Image;
  PixelFormat m_Stored;
  NIfTIHeader m_Header;
  NIfTIFiles m_Files;
  StagedFiles m_Staged;
  std::unique_ptr<ByteWriter> m_Data;
};

} // namespace

std::unique_ptr<SliceSink> CreateNIfTISink(const fs::path& path, const ImageHeader& header, bool overwrite)
{
  return std::make_unique<NIfTISink>(path, header, overwrite);
}

} // namespace hotv::detail
