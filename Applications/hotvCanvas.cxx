#include "hotvCanvas.h"

#include <algorithm>

namespace hotv::app
{
namespace
{

struct Glyph
{
  char letter;
  /** Seven rows of five dots, from the top. */
  std::string_view dots;
};

constexpr Glyph Glyphs[] = {
    {'0', ".###. #...# #...# #...# #...# #...# .###."}, {'1', "..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###."},
    {'2', ".###. #...# ....# ...#. ..#.. .#... #####"}, {'3', "####. ....# ....# .###. ....# ....# ####."},
    {'4', "#..#. #..#. #..#. ##### ...#. ...#. ...#."}, {'5', "##### #.... ####. ....# ....# #...# .###."},
    {'6', ".###. #.... #.... ####. #...# #...# .###."}, {'7', "##### ....# ...#. ...#. ..#.. ..#.. ..#.."},
    {'8', ".###. #...# #...# .###. #...# #...# .###."}, {'9', ".###. #...# #...# .#### ....# ....# .###."},
    {'-', "..... ..... ..... .###. ..... ..... ....."}, {'+', "..... ..#.. ..#.. ##### ..#.. ..#.. ....."},
    {'.', "..... ..... ..... ..... ..... ..... ..#.."}, {'c', "..... ..... .#### #.... #.... #.... .####"},
    {'d', "....# ....# .#### #...# #...# #...# .####"}, {'e', "..... ..... .###. #...# ##### #.... .####"},
    {'f', "..### .#... ####. .#... .#... .#... .#..."}, {'i', "..#.. ..... .##.. ..#.. ..#.. ..#.. .###."},
    {'l', ".##.. ..#.. ..#.. ..#.. ..#.. ..#.. ..###"}, {'n', "..... ..... ####. #...# #...# #...# #...#"},
    {'o', "..... ..... .###. #...# #...# #...# .###."}, {'p', "..... ..... ####. #...# ####. #.... #...."},
    {'r', "..... ..... #.### ##... #.... #.... #...."}, {'s', "..... ..... .#### #.... .###. ....# ####."},
    {'t', ".#... .#... ####. .#... .#... .#... ..###"}, {'u', "..... ..... #...# #...# #...# #...# .####"},
};

} // namespace

Canvas::Canvas(std::int64_t width, std::int64_t height, const Color& background)
    : m_Width(width), m_Height(height), m_Pixels(width * height, background)
{
}

void Canvas::Set(std::int64_t x, std::int64_t y, const Color& color)
{
  if (x >= 0 && x < m_Width && y >= 0 && y < m_Height)
  {
    m_Pixels[y * m_Width + x] = color;
  }
}

void Canvas::Write(std::int64_t left, std::int64_t top, std::string_view text, const Color& color)
{
  for (const char letter : text)
  {
    const Glyph* glyph = std::ranges::find(Glyphs, letter, &Glyph::letter);
    for (std::int64_t y = 0; glyph != std::end(Glyphs) && y < LetterHeight; ++y)
    {
      for (std::int64_t x = 0; x < LetterWidth - 2; ++x)
      {
        if (glyph->dots[y / 2 * 6 + x / 2] == '#')
        {
          Set(left + x, top + y, color);
        }
      }
    }
    left += LetterWidth;
  }
}

} // namespace hotv::app
