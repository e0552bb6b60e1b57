#ifndef hotvTIFFPage_h
#define hotvTIFFPage_h

#include "detail/hotvComponents.h"
#include "hotvTIFFFile.h"

#include <vector>

namespace hotv::detail
{

/** How a page stores its pixels. */
struct TIFFLayout
{
  /** Of the present directory. */
  explicit TIFFLayout(const TIFFFile& file);

  std::uint32_t width;
  std::uint32_t height;
  std::uint16_t samples;
  std::uint16_t bits;
  std::uint16_t format;
  std::uint16_t photometric;
  std::uint16_t orientation;

  bool operator==(const TIFFLayout&) const = default;
  bool IsTransposed() const { return orientation >= ORIENTATION_LEFTTOP; }
};

struct TIFFPage
{
  std::uint64_t directory; ///< its offset
  TIFFLayout layout;
  bool isThumbnail;
};

/** Refuses a file in which any page is cut short. It reads no pixels. */
std::vector<TIFFPage> ListPages(const TIFFFile& file);

/** Turns pages of one layout into pixels. */
class TIFFDecoder
{
public:
  /** For pages like the present one. Refuses a layout that cannot be read. With `isMeasured`, the values under a colour
   * table are grey values; otherwise they are so only if the table is a smooth ramp. */
  TIFFDecoder(const TIFFFile& file, bool isMeasured);

  const TIFFLayout& GetLayout() const { return m_Layout; }
  const PixelFormat& GetPixel() const { return m_Pixel; }
  /** Red, green and blue, one after the other, if the grey values come with such a table. */
  std::vector<std::uint16_t> GetColorTable() const { return m_Expands ? std::vector<std::uint16_t>() : m_Table; }

  /** Decodes the present page, upright. The stride of the target is that of its pixels. */
  void Read(const TIFFFile& file, Values target, const Scaling& scaling, std::int64_t page) const;

private:
  struct Row;

  void ReadAsRGBA(const TIFFFile& file, Values target, std::int64_t page) const;
  ConstValues Unpack(const char* bytes, std::size_t count, std::vector<double>& unpacked) const;
  void Place(const Row& row, Values target, const Scaling& scaling) const;

  TIFFLayout m_Layout;
  PixelFormat m_Pixel;
  std::vector<std::uint16_t> m_Table;
  bool m_Expands = false;
  bool m_NeedsRGBA = false;
};

} // namespace hotv::detail

#endif
