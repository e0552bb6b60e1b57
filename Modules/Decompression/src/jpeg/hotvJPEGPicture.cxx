#include "common/hotvBlockDCT.h"
#include "common/hotvCursor.h"
#include "common/hotvPictureFormats.h"
#include "hotvError.h"

#include <cstdio>
#include <cstdlib>
#include <numeric>

// It needs <cstdio> first.
#include <jpeglib.h>

#include <jerror.h>

namespace hotv::detail
{
namespace
{

/** Each scan passes over the whole picture, so a small file of many could take hours. */
constexpr int MostScans = 500;

/** From the first directory of an Exif segment; 1 if that is damaged or silent. */
int ReadOrientation(Bytes tiff)
{
  const auto read = [&](std::size_t at, std::size_t count)
  {
    std::size_t number = 0;
    for (std::size_t n = 0; n < count && at + count <= tiff.size(); ++n)
      number = number << 8 | tiff[at + (tiff[0] == 'I' ? count - 1 - n : n)];
    return number;
  };
  for (std::size_t n = 0, directory = read(4, 4); n < read(directory, 2); ++n)
    if (const std::size_t value = read(directory + 12 * n + 10, 2); read(directory + 12 * n + 2, 2) == 0x112)
      return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
  return 1;
}

/** The place of the precision in the frame's header. */
Index FindPrecision(Bytes bytes)
{
  for (Cursor rest(bytes);;)
  {
    if (rest.ReadByte() != 0xFF || rest.GetText().starts_with('\xFF'))
      continue;
    const int marker = rest.ReadByte();
    if (marker < 0xC0 || (marker >= 0xD0 && marker <= 0xD9))
      continue;
    const Cursor segment = rest.Take(rest.ReadWord() - 2);
    if (marker > 0xCF || marker == 0xC4 || marker == 0xC8 || marker == 0xCC || segment.IsEmpty())
      continue;
    if ((marker & 3) == 3 || (marker & 4) != 0)
      RefuseFeature((marker & 3) == 3 ? "lossless JPEG" : "hierarchical JPEG");
    return segment.GetRest().data() - bytes.data();
  }
}

/** Owns libjpeg's state, whose errors become exceptions. */
struct Decoder : jpeg_decompress_struct
{
  Decoder() : jpeg_decompress_struct{}
  {
    err = jpeg_std_error(&errors);
    errors.error_exit = [](j_common_ptr own)
    {
      std::array<char, JMSG_LENGTH_MAX> text{};
      own->err->format_message(own, text.data());
      RefuseDamage(text.data());
    };
    errors.emit_message = [](j_common_ptr own, int level)
    {
      const int code = own->err->msg_code;
      if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM &&
          code != JWRN_BOGUS_ICC && code != JWRN_NOT_SEQUENTIAL)
        own->err->error_exit(own);
    };
    jpeg_create_decompress(this);
    progress = &monitor;
    monitor.progress_monitor = [](j_common_ptr own)
    {
      if (reinterpret_cast<j_decompress_ptr>(own)->input_scan_number > MostScans)
        RefuseFeature("more than " + std::to_string(MostScans) + " scans");
    };
  }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() { jpeg_destroy_decompress(this); }

  jpeg_error_mgr errors{};
  jpeg_progress_mgr monitor{};
};

class JPEGPicture final : public CodedPicture
{
public:
  JPEGPicture(Bytes bytes, Index memory, std::optional<bool> isRGB)
  {
    // libjpeg is built for 8 bits, but the coefficients of 12 are coded alike.
    const Index precision = FindPrecision(bytes);
    const int bits = bytes[precision];
    std::vector<std::uint8_t> patched;
    if (bits == 12)
    {
      patched.assign(bytes.begin(), bytes.end());
      patched[precision] = 8;
      bytes = patched;
    }
    jpeg_mem_src(&m_Decoder, bytes.data(), bytes.size());
    jpeg_save_markers(&m_Decoder, JPEG_APP0 + 1, 0xFFFF);
    jpeg_save_markers(&m_Decoder, JPEG_APP0 + 2, 0xFFFF);
    jpeg_read_header(&m_Decoder, TRUE);
    size = {m_Decoder.image_width, m_Decoder.image_height, 1, 1};
    RequireSize(size[0], size[1]);
    block = Index{8} * std::lcm(m_Decoder.max_h_samp_factor, m_Decoder.max_v_samp_factor);
    for (const jpeg_component_info& component : GetComponents())
    {
      if (m_Decoder.max_h_samp_factor % component.h_samp_factor != 0 ||
          m_Decoder.max_v_samp_factor % component.v_samp_factor != 0)
        RefuseFeature("fractional subsampling");
      heldBytes += Index{sizeof(JBLOCK)} * (component.width_in_blocks + 3) * (component.height_in_blocks + 3);
    }
    leeway = JPEGLeeway;
    ReadColors(bits, isRGB);
    for (const jpeg_marker_struct* marker = m_Decoder.marker_list; marker != nullptr; marker = marker->next)
      if (Cursor data({marker->data, marker->data_length}); data.Skip({"Exif\0\0", 6}))
        orientation = ReadOrientation(data.GetRest());
    RequireRoom(heldBytes, memory);

    jvirt_barray_ptr* arrays = jpeg_read_coefficients(&m_Decoder);
    for (const jpeg_component_info& component : GetComponents())
    {
      if (component.quant_table == nullptr)
        RefuseDamage("a component has no scan");
      std::vector<JBLOCKROW>& rows = m_Rows.emplace_back(component.height_in_blocks);
      for (JDIMENSION y = 0; y < rows.size(); ++y)
        rows[y] = *m_Decoder.mem->access_virt_barray(reinterpret_cast<j_common_ptr>(&m_Decoder),
                                                     arrays[component.component_index], y, 1, FALSE);
    }
  }

  std::vector<CodedPlane> GetPlanes(const Box& box, int threads) const override
  {
    std::vector<CodedPlane> planes;
    for (const jpeg_component_info& component : GetComponents())
    {
      const CodedPlane::Cell cell{m_Decoder.max_h_samp_factor / component.h_samp_factor,
                                  m_Decoder.max_v_samp_factor / component.v_samp_factor};
      CodedPlane& plane = planes.emplace_back(box.size[0] / cell[0], box.size[1] / cell[1], 1, cell);
      for (Index y = 0; y < plane.height; y += 8)
        for (Index x = 0; x < plane.width; x += 8)
          SetBlock(component, (box.start[0] / cell[0] + x) / 8, (box.start[1] / cell[1] + y) / 8, plane,
                   y * plane.width + x);
      plane.transform = std::make_shared<BlockDCT>(plane.width);
      plane.transform->Synthesize(plane.samples, threads);
    }
    return planes;
  }

private:
  std::span<const jpeg_component_info> GetComponents() const
  {
    return {m_Decoder.comp_info, static_cast<std::size_t>(m_Decoder.num_components)};
  }

  void ReadColors(int bits, std::optional<bool> isRGB)
  {
    const J_COLOR_SPACE space = m_Decoder.jpeg_color_space;
    if (space == JCS_UNKNOWN)
      RefuseFeature(std::to_string(m_Decoder.num_components) + " components");
    colors = Colors(m_Decoder.num_components, bits);
    if (space == JCS_YCCK || (colors.planes == 3 && !isRGB.value_or(space == JCS_RGB)))
      colors.SetYCbCr();
    // Adobe stores the light that an ink leaves, and YCCK has its opposite as a colour.
    colors.isInk = colors.planes == 4;
    for (int c = 0; c < 4 && colors.isInk; ++c)
      if (m_Decoder.saw_Adobe_marker == FALSE || (space == JCS_YCCK && c < 3))
      {
        std::ranges::transform(colors.matrix[c], colors.matrix[c].begin(), std::negate<>());
        colors.offsets[c] = colors.highest - colors.offsets[c];
      }
    JOCTET* profile = nullptr;
    unsigned length = 0;
    if (jpeg_read_icc_profile(&m_Decoder, &profile, &length) != FALSE)
      colors.profile.assign(profile, profile + length);
    std::free(profile);
  }

  /** Past the last block, the picture is mirrored. */
  void SetBlock(const jpeg_component_info& component, Index column, Index row, CodedPlane& plane, Index first) const
  {
    const auto mirror = [](Index at, Index count) { return at < count ? at : std::max<Index>(0, 2 * count - 1 - at); };
    const Index x = mirror(column, component.width_in_blocks);
    const Index y = mirror(row, component.height_in_blocks);
    const JCOEF* levels = m_Rows[component.component_index][y][x];
    const int flips = (x != column ? 1 : 0) | (y != row ? 8 : 0);
    for (int k = 0; k < 64; ++k)
    {
      // A progressive file may end before the last bits.
      const int missing =
          m_Decoder.coef_bits == nullptr ? 0 : m_Decoder.coef_bits[component.component_index][GetRank(k)];
      const auto step = static_cast<float>(component.quant_table->quantval[k]);
      const int level = (k & flips) == 1 || (k & flips) == 8 ? -levels[k] : levels[k];
      const float value = static_cast<float>(level) * step;
      const float beyond = step * static_cast<float>(missing < 0 ? 1024 : (1 << missing) - 1);
      plane.Set(first + k / 8 * plane.width + k % 8, value, value - step / 2 - (k > 0 && level <= 0 ? beyond : 0),
                value + step / 2 + (k == 0 || level >= 0 ? beyond : 0), k > 0 && level != 0);
    }
  }

  static int GetRank(int place)
  {
    static const auto ranks = []
    {
      std::array<int, 64> inverse{};
      for (int rank = 0; rank < 64; ++rank)
        inverse[Zigzag[rank]] = rank;
      return inverse;
    }();
    return ranks[place];
  }

  Decoder m_Decoder;
  std::vector<std::vector<JBLOCKROW>> m_Rows;
};

} // namespace

std::unique_ptr<CodedPicture> OpenJPEG(Bytes bytes, Index memory, std::optional<bool> isRGB)
{
  return std::make_unique<JPEGPicture>(bytes, memory, isRGB);
}

} // namespace hotv::detail
