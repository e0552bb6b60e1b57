#include "hotvJPEG2000Headers.h"

#include <map>

namespace hotv::detail::j2k
{
namespace
{

enum Marker
{
  CodingStyle = 0xFF52,
  ComponentStyle = 0xFF53,
  Quantization = 0xFF5C,
  ComponentQuantization = 0xFF5D,
  StartOfTile = 0xFF90,
  StartOfData = 0xFF93
};

const std::map<int, std::string> UnreadMarkers{{0xFF50, "high-throughput JPEG 2000"},
                                               {0xFF5E, "a region of interest"},
                                               {0xFF5F, "changes of the progression order"},
                                               {0xFF60, "packed packet headers"},
                                               {0xFF61, "packed packet headers"}};

void ReadColorBox(Cursor box, CodeStream& stream)
{
  const int method = box.ReadByte();
  box.Take(2);
  if (method != 1)
    stream.profile = box.GetText();
  else if (const Index space = box.ReadNumber(4); space >= 16 && space <= 18)
    stream.isYCbCr = space == 18;
  else if (space != 0)
    RefuseFeature("the JP2 colour space " + std::to_string(space));
}

/** Returns the code stream, if it is among these boxes. */
Cursor ReadBoxes(Cursor boxes, CodeStream& stream, bool isHeader)
{
  while (!boxes.IsEmpty())
  {
    const Index length = boxes.ReadNumber(4);
    const std::string_view type = boxes.Take(4).GetText();
    if (length == 1 && boxes.ReadNumber(4) != 0)
      RefuseFeature("a box of more than 4 GiB");
    Cursor box = boxes.Take(length == 0 ? boxes.GetSize() : length == 1 ? boxes.ReadNumber(4) - 16 : length - 8);
    if (type == "jp2c")
      return box;
    if (type == "jp2h" && !isHeader)
      ReadBoxes(box, stream, true);
    if (type == "colr")
      ReadColorBox(box, stream);
    if (type == "pclr")
      RefuseFeature("a palette");
    for (int count = type == "cdef" ? box.ReadWord() : 0; count > 0; --count)
    {
      const int channel = box.ReadWord();
      const bool isColor = box.ReadWord() == 0;
      if (box.ReadWord() != channel + 1 && isColor)
        RefuseFeature("channels in another order");
    }
  }
  return Cursor();
}

void ReadSize(Cursor segment, CodeStream& stream)
{
  const int capabilities = segment.ReadWord();
  if ((capabilities & 0xC000) != 0)
    RefuseFeature((capabilities & 0x4000) != 0 ? UnreadMarkers.at(0xFF50) : "the extensions of JPEG 2000 part 2");
  const auto readPair = [&](int bytes) { return Pair{segment.ReadNumber(bytes), segment.ReadNumber(bytes)}; };
  stream.end = readPair(4);
  stream.begin = readPair(4);
  const Pair size = readPair(4);
  const Pair first = readPair(4);
  RequireSize(stream.end[0] - stream.begin[0], stream.end[1] - stream.begin[1]);
  const int components = segment.ReadWord();
  if (components < 1 || components > 4)
    RefuseFeature(std::to_string(components) + " components");
  const int depth = Cursor(segment).ReadByte();
  stream.bits = depth % 128 + 1;
  stream.isSigned = depth >= 128;
  if (stream.bits > 16)
    RefuseFeature("more than 16 bits a sample");
  for (int c = 0; c < components; ++c)
  {
    if (segment.ReadByte() != depth)
      RefuseFeature("components of different depth");
    const Pair cell = stream.cells.emplace_back(readPair(1));
    if (cell[0] == 0 || cell[1] == 0 || stream.begin[0] % cell[0] != 0 || stream.begin[1] % cell[1] != 0)
      RefuseFeature("subsampling that is not aligned with the picture");
  }

  Pair counts{};
  for (int a = 0; a < 2; ++a)
  {
    if (first[a] > stream.begin[a] || first[a] + size[a] <= stream.begin[a])
      RefuseDamage("its first tile misses the picture");
    counts[a] = DivideUp(stream.end[a] - first[a], size[a]);
  }
  if (counts[0] * counts[1] > 65535)
    RefuseDamage("it has more than 65535 tiles");
  stream.tiles.resize(counts[0] * counts[1]);
  for (Index n = 0; n < std::ssize(stream.tiles); ++n)
    for (int a = 0; a < 2; ++a)
    {
      const Index begin = first[a] + (a == 0 ? n % counts[0] : n / counts[0]) * size[a];
      stream.tiles[n].begin[a] = std::max(begin, stream.begin[a]);
      stream.tiles[n].end[a] = std::min(begin + size[a], stream.end[a]);
    }
}

void ReadStyle(Cursor segment, bool hasPrecincts, Style& style)
{
  style.levels = segment.ReadByte();
  style.blockBits = {segment.ReadByte() + 2, segment.ReadByte() + 2};
  style.flags = segment.ReadByte();
  const int wavelet = segment.ReadByte();
  style.isReversible = wavelet == 1;
  if (style.flags >= 64)
    RefuseFeature(UnreadMarkers.at(0xFF50));
  if (style.levels > 32 || style.blockBits[0] + style.blockBits[1] > 12 || wavelet > 1)
    RefuseDamage("its coding style is impossible");
  style.precinctBits.resize(style.levels + 1);
  for (int r = 0; r <= style.levels; ++r)
  {
    const int both = hasPrecincts ? segment.ReadByte() : 0xFF;
    style.precinctBits[r] = {both % 16, both / 16};
    if (r > 0 && std::ranges::min(style.precinctBits[r]) == 0)
      RefuseDamage("its precincts are too small");
  }
}

void ReadSteps(Cursor segment, Style& style)
{
  const int first = segment.ReadByte();
  style.guardBits = first / 32;
  style.isDerived = first % 32 == 1;
  style.steps.clear();
  while (!segment.IsEmpty() && style.steps.size() < 97)
    style.steps.push_back(first % 32 == 0 ? segment.ReadByte() / 8 * 2048 : segment.ReadWord());
}

/** Reads marker segments up to and with the marker `last`. Those of one component overrule those of all. */
void ReadSegments(Cursor& rest, int last, Tile& tile)
{
  std::multimap<int, Cursor> segments;
  for (int marker = rest.ReadWord(); marker != last; marker = rest.ReadWord())
  {
    if (marker < 0xFF50)
      RefuseDamage("a marker is missing");
    if (UnreadMarkers.contains(marker))
      RefuseFeature(UnreadMarkers.at(marker));
    segments.emplace(marker, rest.Take(rest.ReadWord() - 2));
  }
  for (auto& [marker, segment] : segments)
  {
    std::span<Style> styles = tile.styles;
    if (marker == ComponentStyle || marker == ComponentQuantization)
    {
      const int component = segment.ReadByte();
      if (component >= std::ssize(styles))
        RefuseDamage("it describes a component that it lacks");
      styles = styles.subspan(component, 1);
    }
    const bool isStyle = marker == CodingStyle || marker == ComponentStyle;
    const bool hasPrecincts = isStyle && segment.ReadByte() % 2 == 1;
    if (marker == CodingStyle)
    {
      tile.progression = segment.ReadByte();
      tile.layers = segment.ReadWord();
      tile.mixesColors = segment.ReadByte() != 0 && styles.size() >= 3;
    }
    for (Style& style : styles)
      if (isStyle)
        ReadStyle(segment, hasPrecincts, style);
      else if (marker == Quantization || marker == ComponentQuantization)
        ReadSteps(segment, style);
  }
}

void Validate(const Tile& tile, const CodeStream& stream)
{
  if (tile.parts.empty())
    RefuseDamage("a tile is missing");
  for (const Style& style : tile.styles)
    if (tile.progression > 4 || style.levels < 0 ||
        std::ssize(style.steps) < (style.isDerived ? 1 : 3 * style.levels + 1))
      RefuseDamage("its coding style is incomplete");
  const Tile& first = stream.tiles[0];
  if (tile.mixesColors != first.mixesColors ||
      (tile.mixesColors && tile.styles[0].isReversible != first.styles[0].isReversible))
    RefuseFeature("tiles with different colour transforms");
}

} // namespace

CodeStream ReadHeaders(Bytes bytes)
{
  CodeStream stream;
  Cursor rest(bytes);
  if (!rest.GetText().starts_with("\xFF\x4F"))
    rest = ReadBoxes(rest, stream, false);
  if (!rest.Skip("\xFF\x4F\xFF\x51"))
    RefuseDamage("it has no code stream");
  ReadSize(rest.Take(rest.ReadWord() - 2), stream);
  Tile usual;
  usual.styles.resize(stream.cells.size());
  ReadSegments(rest, StartOfTile, usual);
  do
  {
    rest.Take(2);
    const int number = rest.ReadWord();
    const Index length = rest.ReadNumber(4);
    rest.Take(2);
    if (number >= std::ssize(stream.tiles))
      RefuseDamage("it has a tile outside the picture");
    Cursor part = rest.Take(length == 0 ? static_cast<Index>(rest.GetText().rfind("\xFF\xD9")) : length - 12);
    Tile& tile = stream.tiles[number];
    if (tile.parts.empty())
      tile = {tile.begin, tile.end, usual.progression, usual.layers, usual.mixesColors, usual.styles, {}};
    ReadSegments(part, StartOfData, tile);
    tile.parts.push_back(part.GetRest());
  } while (rest.Skip("\xFF\x90"));
  if (!rest.Skip("\xFF\xD9"))
    RefuseDamage("its code stream has no end");
  for (const Tile& tile : stream.tiles)
    Validate(tile, stream);
  return stream;
}

} // namespace hotv::detail::j2k
