#ifndef hotvCanvas_h
#define hotvCanvas_h

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace hotv::detail
{

/** An 8-bit RGB picture to draw on, from the top left. Drawing outside it does nothing. */
class Canvas
{
public:
  using Color = std::array<std::uint8_t, 3>;

  static constexpr std::int64_t LetterWidth = 12;
  static constexpr std::int64_t LetterHeight = 14;

  Canvas(std::int64_t width, std::int64_t height, const Color& background);

  std::int64_t GetWidth() const { return m_Width; }
  std::int64_t GetHeight() const { return m_Height; }
  const std::vector<Color>& GetPixels() const { return m_Pixels; }

  void Set(std::int64_t x, std::int64_t y, const Color& color);

  /** Knows the digits and signs of numbers, and the letters a to z in one case. Others are left blank. */
  void Write(std::int64_t left, std::int64_t top, std::string_view text, const Color& color);

private:
  std::int64_t m_Width;
  std::int64_t m_Height;
  std::vector<Color> m_Pixels;
};

} // namespace hotv::detail

#endif
