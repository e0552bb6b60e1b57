#include "hotvPainter.h"

#include <cmath>

namespace hotv::detail
{

Painter::Painter(Values target, const Coordinates& size, int orientation, Colors colors)
    : m_Target(target), m_Colors(std::move(colors)), m_Strides{orientation < 5 ? 1 : size[1],
                                                               orientation < 5 ? size[0] : 1, 0, size[0] * size[1]}
{
  const std::array isReversed{orientation == 2 || orientation == 3 || orientation >= 7,
                              orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7};
  for (int a = 0; a < 2; ++a)
    if (isReversed[a])
    {
      m_First += (size[a] - 1) * m_Strides[a];
      m_Strides[a] = -m_Strides[a];
    }
  if (m_Colors.isInk && !m_Colors.profile.empty())
    m_InkTransform = MakeInkTransform(m_Colors.profile);
}

Coordinates Painter::Orient(Coordinates size, int orientation)
{
  if (orientation >= 5)
    std::swap(size[0], size[1]);
  return size;
}

void Painter::Paint(const Field& planes, const Coordinates& start, const Box& box, bool isExact) const
{
  const Index length = box.size[0];
  const int count = m_Colors.planes;
  std::vector<float> pixels;
  std::vector<float> sums(length);
  ForEachRow(box.size,
             [&](const Coordinates& row)
             {
               const Coordinates at = Add(box.start, row);
               const Index first = planes.GetGrid().ToOffset({at[0] - start[0], at[1] - start[1], 0, at[3] - start[3]});
               pixels.resize(length * count);
               for (int c = 0; c < count; ++c)
               {
                 std::ranges::fill(sums, m_Colors.offsets[c]);
                 for (int p = 0; p < count; ++p)
                   std::transform(sums.begin(), sums.end(), planes.GetComponent(p) + first, sums.begin(),
                                  [share = m_Colors.matrix[c][p]](float sum, float value)
                                  { return sum + share * value; });
                 for (Index x = 0; x < length; ++x)
                   pixels[x * count + c] =
                       std::clamp(isExact ? std::round(sums[x]) : sums[x], m_Colors.lowest, m_Colors.highest);
               }
               if (m_Colors.isInk)
                 RemoveInk(pixels);
               PutRow(at, pixels);
             });
}

void Painter::RemoveInk(std::vector<float>& pixels) const
{
  const std::size_t count = pixels.size() / 4;
  if (m_InkTransform)
  {
    std::vector<std::uint16_t> inks(4 * count);
    std::vector<std::uint16_t> lights(3 * count);
    ConvertValues({pixels.data()}, {inks.data(), ComponentType::UInt16}, inks.size(), {65535 / m_Colors.highest});
    m_InkTransform(inks.data(), lights.data(), count);
    ConvertValues({lights.data(), ComponentType::UInt16}, {pixels.data()}, lights.size(), {m_Colors.highest / 65535});
  }
  else
    for (std::size_t i = 0; i < 3 * count; ++i)
      pixels[i] = pixels[i / 3 * 4 + i % 3] * pixels[i / 3 * 4 + 3] / m_Colors.highest;
  pixels.resize(3 * count);
}

void Painter::PutRow(const Coordinates& first, std::span<float> pixels) const
{
  const std::size_t components = m_Colors.GetNumberOfComponents();
  const Index length = std::ssize(pixels) / static_cast<Index>(components);
  Index place = m_First + first[0] * m_Strides[0] + first[1] * m_Strides[1] + first[3] * m_Strides[3];
  if (m_Strides[0] == 1)
  {
    ConvertValues({pixels.data()}, m_Target.Skip(place * components), pixels.size());
    return;
  }
  const bool isReversed = m_Strides[0] < 0;
  if (isReversed)
  {
    std::ranges::reverse(pixels);
    place += (length - 1) * m_Strides[0];
  }
  for (std::size_t c = 0; c < components; ++c)
  {
    Values target = m_Target.Skip(place * components + (isReversed ? components - 1 - c : c));
    target.stride *= components * std::abs(m_Strides[0]);
    ConvertValues({&pixels[c], ComponentType::Float32, components}, target, length);
  }
}

void DecompressInto(Values target, const CodedPicture& picture, Decompression& run, Index held)
{
  const Painter painter(target, picture.size, picture.orientation, picture.colors);
  Decompress(picture, run, held,
             [&](const DecompressedTile& tile) { painter.Paint(tile.planes, tile.start, tile.core, tile.isExact); });
}

} // namespace hotv::detail
