#include "hotvSiemensCSA.h"

#include "common/hotvNumberText.h"

#include <algorithm>
#include <cstdint>

namespace hotv::detail
{
namespace
{

// A header is a count of entries and a filler word, after the mark "SV10" and four more bytes in the second version.
// An entry is a name of 64 bytes and five words, of which the fourth counts its items. An item is four words, among
// them its length, and then text that is padded to whole words.
constexpr std::size_t NameSize = 64;
constexpr std::size_t EntrySize = NameSize + 20;
constexpr std::size_t ItemSize = 16;

std::uint32_t GetWord(std::string_view bytes, std::size_t offset)
{
  std::uint32_t word = 0;
  for (std::size_t i = 0; i < 4; ++i)
    word |= std::uint32_t{static_cast<unsigned char>(bytes[offset + i])} << (8 * i);
  return word;
}

std::string_view UpToNull(std::string_view text)
{
  return text.substr(0, text.find('\0'));
}

} // namespace

CSAHeader ParseCSAHeader(std::string_view bytes)
{
  CSAHeader header;
  const bool isSecondVersion = bytes.starts_with("SV10");
  const std::size_t start = isSecondVersion ? 8 : 0;
  if (bytes.size() < start + 8)
    return header;
  const std::uint32_t entries = GetWord(bytes, start);
  bytes.remove_prefix(start + 8);

  std::uint32_t firstItems = 0;
  for (std::uint32_t entry = 0; entry < entries && bytes.size() >= EntrySize; ++entry)
  {
    const std::string_view name = UpToNull(bytes.substr(0, NameSize));
    const std::uint32_t items = GetWord(bytes, NameSize + 12);
    firstItems = entry == 0 ? items : firstItems;
    bytes.remove_prefix(EntrySize);

    std::vector<double> numbers;
    bool isNumeric = true;
    for (std::uint32_t item = 0; item < items; ++item)
    {
      if (bytes.size() < ItemSize)
        return header;
      // The first version adds the first entry's number of items to every length.
      const std::size_t length = isSecondVersion ? GetWord(bytes, 4) : GetWord(bytes, 0) - firstItems;
      bytes.remove_prefix(ItemSize);
      if (length > bytes.size())
        return header;
      const std::string_view text = UpToNull(bytes.substr(0, length));
      bytes.remove_prefix(std::min(bytes.size(), (length + 3) / 4 * 4));
      if (const auto number = ParseNumber(text))
        numbers.push_back(*number);
      else if (text.find_first_not_of(' ') != std::string_view::npos)
        isNumeric = false;
    }
    if (isNumeric && !numbers.empty())
      header.emplace(name, std::move(numbers));
  }
  return header;
}

} // namespace hotv::detail
