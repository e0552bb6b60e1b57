#include "hotvDICOMVendors.h"

#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"

#include <cstring>

namespace hotv::detail
{
namespace
{

/** Values of unknown representation are little endian, as is every machine that this builds on. */
template <typename T>
std::vector<double> DecodeBinary(std::string_view bytes)
{
  std::vector<double> numbers;
  for (T value{}; bytes.size() >= sizeof(T); bytes.remove_prefix(sizeof(T)))
  {
    bytes.copy(reinterpret_cast<char*>(&value), sizeof(T));
    if (!std::isfinite(static_cast<double>(value)))
      return {};
    numbers.push_back(value);
  }
  return numbers;
}

} // namespace

Vendor FindVendor(DcmItem& data)
{
  constexpr std::pair<std::string_view, Vendor> names[] = {
      {"canon", Vendor::Canon},       {"toshiba", Vendor::Canon},   {"ge", Vendor::GE},
      {"philips", Vendor::Philips},   {"siemens", Vendor::Siemens}, {"uih", Vendor::UIH},
      {"united imaging", Vendor::UIH}};
  const std::string name = ToLowerCase(GetString(data, DCM_Manufacturer));
  for (const auto& [start, vendor] : names)
    if (name.starts_with(start))
      return vendor;
  return Vendor::Other;
}

std::optional<DcmTagKey> PrivateTag::Locate(DcmItem& item) const
{
  constexpr std::uint16_t firstBlock = 0x10;
  const std::string wanted = ToLowerCase(creator);
  bool hasReservations = false;
  for (DcmObject* next = item.nextInContainer(nullptr); next != nullptr && next->getGTag() <= group;
       next = item.nextInContainer(next))
    if (next->getGTag() == group && next->getTag().isPrivateReservation())
    {
      hasReservations = true;
      if (ToLowerCase(GetString(item, next->getTag())) == wanted)
        return DcmTagKey(group, next->getETag() << 8 | element);
    }
  return hasReservations ? std::nullopt : std::optional(DcmTagKey(group, firstBlock << 8 | element));
}

std::vector<double> PrivateTag::GetNumbers(DcmItem& item) const
{
  const auto tag = Locate(item);
  DcmElement* found = nullptr;
  if (!tag || item.findAndGetElement(*tag, found).bad())
    return {};
  if (const DcmEVR stored = found->getVR(); stored != EVR_UN && stored != EVR_UNKNOWN && stored != EVR_OB)
    return detail::GetNumbers(item, *tag);

  const std::string_view bytes = GetBytes(item);
  switch (representation)
  {
  case EVR_FD:
    return DecodeBinary<double>(bytes);
  case EVR_FL:
    return DecodeBinary<float>(bytes);
  case EVR_SS:
  case EVR_US:
    return DecodeBinary<std::int16_t>(bytes);
  default:
    return ParseNumbers(std::string(bytes.substr(0, bytes.find('\0'))));
  }
}

double PrivateTag::GetNumber(DcmItem& item, double fallback) const
{
  const std::vector<double> numbers = GetNumbers(item);
  return numbers.empty() ? fallback : numbers[0];
}

std::string PrivateTag::GetText(DcmItem& item) const
{
  const auto tag = Locate(item);
  std::string text(GetBytes(item));
  text = text.empty() && tag ? GetString(item, *tag) : text.substr(0, text.find('\0'));
  return ToOneLine(text.erase(text.find_last_not_of(' ') + 1));
}

std::string_view PrivateTag::GetBytes(DcmItem& item) const
{
  const auto tag = Locate(item);
  return tag ? detail::GetBytes(item, *tag) : std::string_view();
}

DcmItem& PrivateTag::In(const SliceAttributes& attributes) const
{
  const auto tag = attributes.own != nullptr ? Locate(*attributes.own) : std::nullopt;
  return tag ? attributes.For(*tag) : attributes.file;
}

void PrivateTag::Change(DcmItem& item, double value) const
{
  if (const auto tag = Locate(item); tag && item.tagExistsWithValue(*tag))
    SetString(item, DcmTag(*tag, representation), ToDecimalString(value));
}

void PrivateTag::Remove(DcmItem& item) const
{
  if (const auto tag = Locate(item))
    item.findAndDeleteElement(*tag);
}

CSAHeader ReadCSAHeader(DcmItem& data)
{
  return FindVendor(data) == Vendor::Siemens ? ParseCSAHeader(SiemensImageHeader.GetBytes(data)) : CSAHeader();
}

} // namespace hotv::detail
