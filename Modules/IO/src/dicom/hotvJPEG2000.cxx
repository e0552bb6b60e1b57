#include "hotvJPEG2000.h"

#include "detail/hotvMessages.h"

#include <openjpeg.h>

#include <cstring>

namespace hotv::detail
{
namespace
{

struct Input
{
  std::span<const std::uint8_t> bytes;
  std::size_t position = 0;
};

OPJ_SIZE_T Read(void* target, OPJ_SIZE_T count, void* user)
{
  Input& input = *static_cast<Input*>(user);
  count = std::min(count, input.bytes.size() - input.position);
  if (count == 0)
    return static_cast<OPJ_SIZE_T>(-1);
  std::memcpy(target, input.bytes.data() + input.position, count);
  input.position += count;
  return count;
}

OPJ_BOOL Seek(OPJ_OFF_T position, void* user)
{
  Input& input = *static_cast<Input*>(user);
  if (position < 0 || position > std::ssize(input.bytes))
    return OPJ_FALSE;
  input.position = position;
  return OPJ_TRUE;
}

OPJ_OFF_T Skip(OPJ_OFF_T count, void* user)
{
  return Seek(static_cast<OPJ_OFF_T>(static_cast<Input*>(user)->position) + count, user) != 0 ? count : -1;
}

bool Fits(const opj_image_t& image, const DICOMPixelLayout& layout)
{
  const auto isFull = [&](const opj_image_comp_t& component)
  { return component.w == layout.columns && component.h == layout.rows && component.dx == 1 && component.dy == 1; };
  return image.numcomps == layout.samples && std::all_of(image.comps, image.comps + image.numcomps, isFull);
}

} // namespace

std::vector<std::uint8_t> DecodeJPEG2000(std::span<const std::uint8_t> stream, const DICOMPixelLayout& layout,
                                         const std::filesystem::path& path)
{
  // The standard asks for a bare code stream, but some writers wrap it in a JP2 file.
  const bool isBare = !stream.empty() && stream[0] == 0xFF;
  const std::unique_ptr<opj_codec_t, void (*)(opj_codec_t*)> codec(
      opj_create_decompress(isBare ? OPJ_CODEC_J2K : OPJ_CODEC_JP2), opj_destroy_codec);
  const std::unique_ptr<opj_stream_t, void (*)(opj_stream_t*)> source(opj_stream_create(1 << 16, OPJ_TRUE),
                                                                      opj_stream_destroy);
  if (!codec || !source)
    throw std::bad_alloc();
  Input input{stream};
  opj_stream_set_user_data(source.get(), &input, nullptr);
  opj_stream_set_user_data_length(source.get(), stream.size());
  opj_stream_set_read_function(source.get(), Read);
  opj_stream_set_seek_function(source.get(), Seek);
  opj_stream_set_skip_function(source.get(), Skip);

  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  opj_image_t* header = nullptr;
  const bool hasHeader =
      opj_setup_decoder(codec.get(), &parameters) != 0 && opj_read_header(source.get(), codec.get(), &header) != 0;
  const std::unique_ptr<opj_image_t, void (*)(opj_image_t*)> image(header, opj_image_destroy);
  if (hasHeader && !Fits(*image, layout))
    Refuse(path, "has JPEG 2000 data of another size than its header says");
  if (!hasHeader || opj_decode(codec.get(), source.get(), image.get()) == 0 || !Fits(*image, layout) ||
      std::any_of(image->comps, image->comps + image->numcomps,
                  [](const auto& component) { return component.data == nullptr; }))
    Refuse(path, "has JPEG 2000 data that cannot be decoded");

  const std::size_t width = layout.bitsAllocated / 8;
  std::vector<std::uint8_t> bytes(layout.GetNumberOfValues() * width);
  for (std::size_t i = 0; i < layout.GetNumberOfValues(); ++i)
  {
    const auto value = static_cast<std::uint32_t>(image->comps[i % layout.samples].data[i / layout.samples])
                       << (layout.highBit + 1 - layout.bitsStored);
    for (std::size_t byte = 0; byte < width; ++byte)
      bytes[i * width + byte] = static_cast<std::uint8_t>(value >> (8 * byte));
  }
  return bytes;
}

} // namespace hotv::detail
