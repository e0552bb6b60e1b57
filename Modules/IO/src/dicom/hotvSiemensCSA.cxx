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

struct Entry
{
  std::string_view name;
  std::string_view bytes;
  std::vector<std::string_view> items;
};

std::size_t GetCountOffset(std::string_view bytes)
{
  return bytes.starts_with("SV10") ? 8 : 0;
}

std::vector<Entry> Split(std::string_view bytes)
{
  std::vector<Entry> entries;
  const std::size_t start = GetCountOffset(bytes);
  if (bytes.size() < start + 8)
    return entries;
  const std::uint32_t count = GetWord(bytes, start);
  bytes.remove_prefix(start + 8);

  std::uint32_t firstItems = 0;
  while (entries.size() < count && bytes.size() >= EntrySize)
  {
    Entry entry{UpToNull(bytes.substr(0, NameSize)), bytes, {}};
    const std::uint32_t items = GetWord(bytes, NameSize + 12);
    firstItems = entries.empty() ? items : firstItems;
    bytes.remove_prefix(EntrySize);
    for (std::uint32_t item = 0; item < items; ++item)
    {
      if (bytes.size() < ItemSize)
        return entries;
      // The first version adds the first entry's number of items to every length.
      const std::size_t length = start > 0 ? GetWord(bytes, 4) : GetWord(bytes, 0) - firstItems;
      bytes.remove_prefix(ItemSize);
      if (length > bytes.size())
        return entries;
      entry.items.push_back(UpToNull(bytes.substr(0, length)));
      bytes.remove_prefix(std::min(bytes.size(), (length + 3) / 4 * 4));
    }
    entry.bytes.remove_suffix(bytes.size());
    entries.push_back(std::move(entry));
  }
  return entries;
}

} // namespace

CSAHeader ParseCSAHeader(std::string_view bytes)
{
  CSAHeader header;
  for (const Entry& entry : Split(bytes))
  {
    std::vector<double> numbers;
    bool isNumeric = true;
    for (const std::string_view text : entry.items)
      if (const auto number = ParseNumber(text))
        numbers.push_back(*number);
      else if (text.find_first_not_of(' ') != std::string_view::npos)
        isNumeric = false;
    if (isNumeric && !numbers.empty())
      header.emplace(entry.name, std::move(numbers));
  }
  return header;
}

std::string BlankCSAEntries(std::string_view bytes, const std::vector<std::string_view>& names)
{
  const std::vector<Entry> entries = Split(bytes);
  const std::size_t start = GetCountOffset(bytes);
  if (entries.empty())
    return {};
  std::string header(bytes.substr(0, start + 8));
  for (std::size_t i = 0; i < 4; ++i)
    header[start + i] = static_cast<char>(entries.size() >> (8 * i));
  for (const Entry& entry : entries)
  {
    std::string own(entry.bytes);
    if (std::ranges::count(names, entry.name) > 0)
    {
      // The first version needs the items of its first entry.
      if (start > 0 || &entry != entries.data())
        own.replace(NameSize + 12, 4, 4, '\0').resize(EntrySize);
      else
        for (const std::string_view item : entry.items)
          own.replace(item.data() - entry.bytes.data(), item.size(), item.size(), '\0');
    }
    header += own;
  }
  header.resize((header.size() + 3) / 4 * 4);
  return header;
}

} // namespace hotv::detail
