#include "hotvNIfTIHeader.h"

#include "common/hotvFileFormats.h"
#include "detail/hotvMessages.h"

#include <cmath>
#include <cstring>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

constexpr std::int32_t Size1 = sizeof(nifti_1_header);
constexpr std::int32_t Size2 = sizeof(NIfTIFields);
/** The bytes after the header that say whether extensions follow. */
constexpr std::size_t ExtenderSize = 4;

struct DataType
{
  std::int16_t code;
  PixelFormat pixel;
};

constexpr DataType DataTypes[] = {{DT_RGB24, {ComponentType::UInt8, PixelKind::Color, 3}},
                                  {DT_RGBA32, {ComponentType::UInt8, PixelKind::Color, 4}},
                                  {DT_COMPLEX64, {ComponentType::Float32, PixelKind::Complex, 2}},
                                  {DT_COMPLEX128, {ComponentType::Float64, PixelKind::Complex, 2}},
                                  {DT_UINT8, {ComponentType::UInt8}},
                                  {DT_INT8, {ComponentType::Int8}},
                                  {DT_UINT16, {ComponentType::UInt16}},
                                  {DT_INT16, {ComponentType::Int16}},
                                  {DT_UINT32, {ComponentType::UInt32}},
                                  {DT_INT32, {ComponentType::Int32}},
                                  {DT_UINT64, {ComponentType::UInt64}},
                                  {DT_INT64, {ComponentType::Int64}},
                                  {DT_FLOAT32, {ComponentType::Float32}},
                                  {DT_FLOAT64, {ComponentType::Float64}}};

// By value and by name, since the fields of a packed structure cannot be bound to references.
#define HOTV_COPY_FIELD(field) to.field = static_cast<std::remove_reference_t<decltype(to.field)>>(from.field)

/** The fields that NIfTI inherited from Analyze. */
template <typename TFrom, typename TTo>
void CopyAnalyzeFields(const TFrom& from, TTo& to)
{
  for (int i = 0; i < 8; ++i)
  {
    HOTV_COPY_FIELD(dim[i]);
    HOTV_COPY_FIELD(pixdim[i]);
  }
  HOTV_COPY_FIELD(datatype);
  HOTV_COPY_FIELD(bitpix);
  HOTV_COPY_FIELD(vox_offset);
  HOTV_COPY_FIELD(scl_slope);
  HOTV_COPY_FIELD(scl_inter);
  HOTV_COPY_FIELD(cal_min);
  HOTV_COPY_FIELD(cal_max);
  std::memcpy(to.descrip, from.descrip, sizeof(to.descrip));
  std::memcpy(to.aux_file, from.aux_file, sizeof(to.aux_file));
}

template <typename TFrom, typename TTo>
void CopyNIfTIFields(const TFrom& from, TTo& to)
{
  for (int i = 0; i < 4; ++i)
  {
    HOTV_COPY_FIELD(srow_x[i]);
    HOTV_COPY_FIELD(srow_y[i]);
    HOTV_COPY_FIELD(srow_z[i]);
  }
  HOTV_COPY_FIELD(qform_code);
  HOTV_COPY_FIELD(sform_code);
  HOTV_COPY_FIELD(quatern_b);
  HOTV_COPY_FIELD(quatern_c);
  HOTV_COPY_FIELD(quatern_d);
  HOTV_COPY_FIELD(qoffset_x);
  HOTV_COPY_FIELD(qoffset_y);
  HOTV_COPY_FIELD(qoffset_z);
  HOTV_COPY_FIELD(intent_code);
  HOTV_COPY_FIELD(intent_p1);
  HOTV_COPY_FIELD(intent_p2);
  HOTV_COPY_FIELD(intent_p3);
  HOTV_COPY_FIELD(dim_info);
  HOTV_COPY_FIELD(slice_start);
  HOTV_COPY_FIELD(slice_end);
  HOTV_COPY_FIELD(slice_duration);
  HOTV_COPY_FIELD(toffset);
  to.slice_code = static_cast<decltype(to.slice_code)>(from.slice_code & 0x7F);
  to.xyzt_units = static_cast<decltype(to.xyzt_units)>(from.xyzt_units & 0x7F);
  std::memcpy(to.intent_name, from.intent_name, sizeof(to.intent_name));
}

#undef HOTV_COPY_FIELD

template <typename TFields>
std::string ToBytes(const TFields& fields)
{
  return {reinterpret_cast<const char*>(&fields), sizeof(fields)};
}

void SwapVersion2(NIfTIFields& fields)
{
  const auto swap = [&](std::size_t begin, std::size_t end, int size)
  { nifti_swap_Nbytes((end - begin) / size, size, reinterpret_cast<char*>(&fields) + begin); };
  swap(offsetof(NIfTIFields, sizeof_hdr), offsetof(NIfTIFields, magic), 4);
  swap(offsetof(NIfTIFields, datatype), offsetof(NIfTIFields, dim), 2);
  swap(offsetof(NIfTIFields, dim), offsetof(NIfTIFields, descrip), 8);
  swap(offsetof(NIfTIFields, qform_code), offsetof(NIfTIFields, quatern_b), 4);
  swap(offsetof(NIfTIFields, quatern_b), offsetof(NIfTIFields, slice_code), 8);
  swap(offsetof(NIfTIFields, slice_code), offsetof(NIfTIFields, intent_name), 4);
}

void ReadVersion1(ByteReader& file, const fs::path& path, NIfTIHeader& header)
{
  nifti_1_header narrow = {};
  file.Read(0, &narrow, Size1);
  if (header.swapped)
    swap_nifti_header(&narrow, 1);
  if (!(std::abs(narrow.vox_offset) < 1e15F))
    Refuse(path, "has an impossible data offset in its header");
  CopyAnalyzeFields(narrow, header.fields);
  if (NIFTI_VERSION(narrow) == 1)
    CopyNIfTIFields(narrow, header.fields);
}

} // namespace

NIfTIHeader NIfTIHeader::Read(ByteReader& file, const fs::path& path)
{
  NIfTIHeader header;
  std::int32_t size = 0;
  file.Read(0, &size, sizeof(size));
  header.swapped = size != Size1 && size != Size2;
  if (header.swapped)
    nifti_swap_4bytes(1, &size);
  if (size == Size1)
    ReadVersion1(file, path, header);
  else if (size == Size2)
  {
    header.version = 2;
    file.Read(0, &header.fields, Size2);
    if (header.swapped)
      SwapVersion2(header.fields);
  }
  else
    Refuse(path, "is not a NIfTI file");

  const std::int64_t axes = header.fields.dim[0];
  if (axes < 1 || axes > 7)
    Refuse(path, Text("has an impossible number of axes in its header, ", axes));
  for (int axis = 1; axis <= 7; ++axis)
  {
    const std::int64_t length = header.GetLength(axis);
    if (length < 1 || (axis == 5 && length > 1 << 20))
      Refuse(path, Text("has an impossible length in its header, ", length, " along axis ", axis));
    if (axis > 5 && length > 1)
      Refuse(path, Text("has ", axis, " axes; at most four and one of components can be read"));
  }
  if (header.fields.vox_offset < 0)
    Refuse(path, "has an impossible data offset in its header");
  return header;
}

void NIfTIHeader::ReadExtensions(ByteReader& file, std::uint64_t end)
{
  std::uint64_t offset = (version == 1 ? Size1 : Size2) + ExtenderSize;
  char present = 0;
  if (offset <= end)
    file.Read(offset - ExtenderSize, &present, 1);
  std::array<std::int32_t, 2> sizeAndCode{};
  while (present != 0 && offset + sizeof(sizeAndCode) <= end)
  {
    file.Read(offset, sizeAndCode.data(), sizeof(sizeAndCode));
    if (swapped)
      nifti_swap_4bytes(2, sizeAndCode.data());
    const std::int32_t size = sizeAndCode[0];
    if (size < 16 || size % 16 != 0 || offset + size > end)
      return;
    std::string content(size - sizeof(sizeAndCode), '\0');
    file.Read(offset + sizeof(sizeAndCode), content.data(), content.size());
    extensions += ToBytes(sizeAndCode) + content;
    offset += size;
  }
}

std::string NIfTIHeader::Encode(bool pair) const
{
  bool wide = version == 2;
  for (int axis = 1; axis <= 7; ++axis)
    wide = wide || GetLength(axis) > std::numeric_limits<std::int16_t>::max();
  std::string tail(ExtenderSize, '\0');
  tail[0] = extensions.empty() ? '\0' : '\1';
  tail += extensions;

  NIfTIFields result = fields;
  result.sizeof_hdr = wide ? Size2 : Size1;
  result.vox_offset = pair ? 0 : result.sizeof_hdr + std::ssize(tail);
  if (wide)
  {
    std::memcpy(result.magic, pair ? "ni2\0\r\n\032\n" : "n+2\0\r\n\032\n", sizeof(result.magic));
    return ToBytes(result) + tail;
  }
  nifti_1_header narrow = {};
  narrow.sizeof_hdr = Size1;
  narrow.regular = 'r';
  CopyAnalyzeFields(result, narrow);
  CopyNIfTIFields(result, narrow);
  std::memcpy(narrow.magic, pair ? "ni1" : "n+1", sizeof(narrow.magic));
  return ToBytes(narrow) + tail;
}

Scaling NIfTIHeader::GetScaling() const
{
  const double slope = fields.scl_slope;
  const double intercept = fields.scl_inter;
  if (slope == 0 || !std::isfinite(slope) || fields.datatype == DT_RGB24 || fields.datatype == DT_RGBA32)
    return {};
  return {slope, std::isfinite(intercept) ? intercept : 0};
}

PixelFormat NIfTIHeader::GetPixelFormat(const fs::path& path) const
{
  const int code = fields.datatype;
  const auto* found = std::ranges::find(DataTypes, code, &DataType::code);
  if (found == std::end(DataTypes) || (IsPlanar() && found->pixel.components > 1))
    Refuse(path, Text("has a data type that cannot be read, ", IsPlanar() ? "vectors of " : "",
                      nifti_datatype_string(code), " (", code, ")"));
  PixelFormat pixel = found->pixel;
  if (IsPlanar())
  {
    pixel.components = static_cast<unsigned>(GetLength(5));
    const int intent = fields.intent_code;
    const bool color = (intent == NIFTI_INTENT_RGB_VECTOR && pixel.components == 3) ||
                       (intent == NIFTI_INTENT_RGBA_VECTOR && pixel.components == 4);
    const bool tensor = intent == NIFTI_INTENT_SYMMATRIX && (pixel.components == 3 || pixel.components == 6);
    pixel.kind = color ? PixelKind::Color : tensor ? PixelKind::Tensor : PixelKind::Vector;
  }
  return pixel;
}

void NIfTIHeader::SetPixelFormat(const PixelFormat& pixel)
{
  const DataType& type = *std::ranges::find_if(
      DataTypes,
      [&](const DataType& candidate)
      {
        const bool holdsPixel = candidate.pixel.kind == pixel.kind && candidate.pixel.components == pixel.components;
        return candidate.pixel.type == pixel.type && (holdsPixel || candidate.pixel.components == 1);
      });
  fields.datatype = type.code;
  fields.bitpix = static_cast<std::int16_t>(8 * GetSizeInBytes(pixel.type) * type.pixel.components);
  fields.scl_slope = 1;
  fields.scl_inter = 0;
  fields.dim[5] = pixel.components / type.pixel.components;
  if (fields.dim[5] == 1)
    return;
  fields.dim[0] = std::max<std::int64_t>(+fields.dim[0], 5);
  if (pixel.kind == PixelKind::Tensor)
  {
    fields.intent_code = NIFTI_INTENT_SYMMATRIX;
    fields.intent_p1 = std::floor(std::sqrt(2.0 * pixel.components));
  }
  else if (pixel.kind == PixelKind::Color && pixel.components >= 3)
    fields.intent_code = pixel.components == 3 ? NIFTI_INTENT_RGB_VECTOR : NIFTI_INTENT_RGBA_VECTOR;
  else if (fields.intent_code == NIFTI_INTENT_NONE)
    fields.intent_code = NIFTI_INTENT_VECTOR;
}

unsigned GetComponentOfPlane(const PixelFormat& pixel, unsigned plane)
{
  // NIfTI lists the lower triangle by rows and ITK the upper one.
  constexpr unsigned tensorComponents[] = {0, 1, 3, 2, 4, 5};
  return pixel.kind == PixelKind::Tensor && pixel.components == 6 ? tensorComponents[plane] : plane;
}

NIfTIFiles::NIfTIFiles(const fs::path& name) : header(name), data(name)
{
  const fs::path plain = HasEnding(name, ".gz") ? fs::path(name).replace_extension() : name;
  if (HasEnding(plain, ".nii"))
    return;
  const bool upperCase = plain.extension() == ".HDR" || plain.extension() == ".IMG";
  const std::string compression = name.string().substr(plain.string().size());
  if (HasEnding(plain, ".hdr"))
    data = fs::path(plain).replace_extension(upperCase ? ".IMG" : ".img").concat(compression);
  else
    header = fs::path(plain).replace_extension(upperCase ? ".HDR" : ".hdr").concat(compression);
}

} // namespace hotv::detail
