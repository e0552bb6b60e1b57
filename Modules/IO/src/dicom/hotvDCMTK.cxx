#include "hotvDCMTK.h"

#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"
#include "hotvError.h"

#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/dcmdata/dcspchrs.h>
#include <dcmtk/dcmdata/dcstack.h>
#include <dcmtk/oflog/oflog.h>
#include <dcmtk/ofstd/ofuuid.h>
#include <iconv.h>

#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstring>
#include <mutex>
#include <random>

namespace hotv::detail
{
namespace
{

dcmtk::log4cplus::Logger GetLogger()
{
  OFLog::getLogger("dcmtk"); // sets up logging on first use
  return dcmtk::log4cplus::Logger::getInstance("dcmtk");
}

/** DCMTK's global settings as the program had them, which the last user puts back. */
struct Settings
{
  void Release()
  {
    if (--users > 0)
      return;
    GetLogger().setLogLevel(level);
    dcmEnableUnknownVRConversion.set(convertsUnknown);
  }

  std::mutex lock;
  int users = 0;
  int level = 0;
  bool convertsUnknown = false;
} settings;

/** The system's converter knows the Japanese sets of ISO 2022 only under another name than DCMTK asks for. */
std::optional<std::string> DecodeJapanese(std::string text)
{
  iconv_t converter = ::iconv_open("UTF-8", "ISO-2022-JP-3");
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  std::string decoded(4 * text.size(), '\0');
  char* from = text.data();
  char* to = decoded.data();
  std::size_t left = text.size();
  std::size_t room = decoded.size();
  ::iconv(converter, &from, &left, &to, &room);
  ::iconv_close(converter);
  return left == 0 ? std::optional(decoded.substr(0, decoded.size() - room)) : std::nullopt;
}

/** Programs that go by their locale write "0,5". */
void MendDecimalCommas(DcmItem& item)
{
  DcmStack stack;
  while (item.nextObject(stack, true).good())
    if (char* text = nullptr; stack.top()->ident() == EVR_DS &&
                              static_cast<DcmElement*>(stack.top())->getString(text).good() && text != nullptr &&
                              std::strchr(text, ',') != nullptr)
    {
      std::string mended = text;
      std::ranges::replace(mended, ',', '.');
      if (!ParseNumbers(mended).empty())
        static_cast<DcmElement*>(stack.top())->putString(mended.c_str());
    }
}

void Require(const OFCondition& status, const DcmTagKey& tag)
{
  if (status.bad())
    throw Error(Text("the DICOM attribute ", tag, " cannot be set: ", status.text()));
}

} // namespace

QuietDCMTK::QuietDCMTK()
{
  const std::scoped_lock lock(settings.lock);
  if (settings.users++ == 0)
  {
    settings.level = GetLogger().getLogLevel();
    settings.convertsUnknown = dcmEnableUnknownVRConversion.get();
    GetLogger().setLogLevel(dcmtk::log4cplus::OFF_LOG_LEVEL);
    dcmEnableUnknownVRConversion.set(true);
  }
  if (!dcmDataDict.isDictionaryLoaded())
  {
    settings.Release();
    throw Error("DCMTK cannot find its dictionary, dicom.dic; set DCMDICTPATH to that file");
  }
}

QuietDCMTK::~QuietDCMTK()
{
  const std::scoped_lock lock(settings.lock);
  settings.Release();
}

OFCondition LoadDICOM(DcmFileFormat& file, const std::filesystem::path& path, const DcmTagKey& end)
{
  return file.loadFileUntilTag(path.c_str(), EXS_Unknown, EGL_noChange, DCM_MaxReadLength, ERM_autoDetect, end);
}

DcmDataset& LoadDICOMOrRefuse(DcmFileFormat& file, const std::filesystem::path& path)
{
  const OFCondition status = LoadDICOM(file, path);
  if (status.bad())
    Refuse(path, Text("is truncated or damaged: ", status.text()));
  MendDecimalCommas(*file.getDataset());
  return *file.getDataset();
}

bool IsLossy(const DcmXfer& syntax)
{
#if PACKAGE_VERSION_NUMBER >= 369
  return syntax.isPixelDataLossyCompressed();
#else
  return syntax.isLossy();
#endif
}

bool IsEncapsulated(const DcmXfer& syntax)
{
#if PACKAGE_VERSION_NUMBER >= 369
  return syntax.usesEncapsulatedFormat();
#else
  return syntax.isEncapsulated();
#endif
}

std::string GetString(DcmItem& item, const DcmTagKey& tag)
{
  OFString value;
  item.findAndGetOFStringArray(tag, value);
  return ToString(value);
}

std::string GetDisplayText(DcmItem& item, const DcmTagKey& tag)
{
  std::string text = GetString(item, tag);
  const auto isSpecial = [](char letter) { return (letter & 0x80) != 0 || letter == '\x1b'; };
  if (std::ranges::any_of(text, isSpecial))
  {
    DcmSpecificCharacterSet converter;
    OFString converted;
    if (converter.selectCharacterSet(item).good() &&
        converter.convertString(text.data(), text.size(), converted).good())
      return ToOneLine(ToString(converted));
    if (const auto decoded = text.find('\x1b') != std::string::npos ? DecodeJapanese(text) : std::nullopt)
      return ToOneLine(*decoded);
    std::ranges::replace_if(text, isSpecial, '?');
  }
  return ToOneLine(text);
}

std::vector<double> GetNumbers(DcmItem& item, const DcmTagKey& tag)
{
  return ParseNumbers(GetString(item, tag));
}

std::vector<double> ParseNumbers(const std::string& text)
{
  std::vector<double> numbers;
  std::istringstream values(text);
  for (std::string value; std::getline(values, value, '\\');)
  {
    const auto number = ParseNumber(value);
    if (!number)
      return {};
    numbers.push_back(*number);
  }
  return numbers;
}

double GetNumber(DcmItem& item, const DcmTagKey& tag, double fallback)
{
  const std::vector<double> numbers = GetNumbers(item, tag);
  return numbers.empty() ? fallback : numbers.front();
}

std::string_view GetBytes(DcmItem& item, const DcmTagKey& tag)
{
  const Uint8* bytes = nullptr;
  unsigned long length = 0;
  item.findAndGetUint8Array(tag, bytes, &length);
  return {reinterpret_cast<const char*>(bytes), bytes != nullptr ? length : 0};
}

std::vector<std::string> GetTerms(DcmItem& item, const DcmTagKey& tag)
{
  std::vector<std::string> terms;
  std::istringstream values(GetString(item, tag));
  for (std::string term; std::getline(values, term, '\\');)
    terms.push_back(term);
  return terms;
}

std::vector<DcmItem*> GetItems(DcmItem& item, const DcmTagKey& sequence)
{
  std::vector<DcmItem*> items;
  if (DcmSequenceOfItems* found = nullptr; item.findAndGetSequence(sequence, found).good() && found != nullptr)
    for (DcmObject* next = found->nextInContainer(nullptr); next != nullptr; next = found->nextInContainer(next))
      items.push_back(static_cast<DcmItem*>(next));
  return items;
}

std::vector<DcmElement*> GetElements(DcmItem& item)
{
  std::vector<DcmElement*> elements;
  for (DcmObject* next = item.nextInContainer(nullptr); next != nullptr; next = item.nextInContainer(next))
    elements.push_back(static_cast<DcmElement*>(next));
  return elements;
}

std::optional<double> ParseTime(std::string date, std::string time)
{
  // Old files have separators.
  std::erase(date, '.');
  std::erase(time, ':');
  time = time.substr(0, time.find_first_of("+-"));
  if (time.size() >= 12 && time.find('.') > 8)
  {
    date = time.substr(0, 8);
    time.erase(0, 8);
  }
  if (time.size() == 4)
    time += "00";
  const std::optional<double> clock = ParseNumber(time);
  if (!clock || time.size() < 6 || *clock < 0 || *clock >= 240000)
    return std::nullopt;
  const double seconds = *clock - 40 * std::floor(*clock / 100) - 2400 * std::floor(*clock / 10000);
  const auto number = static_cast<unsigned>(std::clamp(ParseNumber(date).value_or(0), 0.0, 1e8));
  const std::chrono::year_month_day day(std::chrono::year(static_cast<int>(number / 10000)),
                                        std::chrono::month(number / 100 % 100), std::chrono::day(number % 100));
  constexpr std::chrono::sys_days epoch = std::chrono::year(1800) / 1 / 1;
  return seconds +
         (day.ok() && day > epoch ? std::chrono::duration<double>(std::chrono::sys_days(day) - epoch).count() : 0);
}

std::string ToDecimalString(double value)
{
  std::array<char, 16> text{};
  for (int digits = 15;; --digits)
  {
    // Adding zero turns -0 into 0.
    const auto [end, error] =
        std::to_chars(text.data(), text.data() + text.size(), value + 0.0, std::chars_format::general, digits);
    if (error == std::errc())
      return {text.data(), end};
  }
}

double RoundToDecimalString(double value)
{
  return ParseNumber(ToDecimalString(value)).value_or(value);
}

void SetString(DcmItem& item, const DcmTag& tag, const std::string& value)
{
  Require(item.putAndInsertString(tag, value.c_str()), tag);
}

void SetDecimals(DcmItem& item, const DcmTag& tag, std::initializer_list<double> values)
{
  std::string text;
  for (const double value : values)
    text += Text(text.empty() ? "" : "\\", ToDecimalString(value));
  SetString(item, tag, text);
}

void SetBytes(DcmItem& item, const DcmTagKey& tag, std::string_view bytes)
{
  Require(item.putAndInsertUint8Array(DcmTag(tag, EVR_OB), reinterpret_cast<const Uint8*>(bytes.data()), bytes.size()),
          tag);
}

void SetIfAbsent(DcmItem& item, std::initializer_list<DcmTagKey> tags, const std::string& value)
{
  for (const DcmTagKey& tag : tags)
    if (!(value.empty() ? item.tagExists(tag) : item.tagExistsWithValue(tag)))
      SetString(item, tag, value);
}

void AppendCode(DcmItem& item, const DcmTagKey& sequence, const std::string& value, const char* scheme,
                const std::string& meaning)
{
  DcmItem& code = AppendItem(item, sequence);
  SetString(code, DCM_CodeValue, value);
  SetString(code, DCM_CodingSchemeDesignator, scheme);
  SetString(code, DCM_CodeMeaning, meaning);
}

void Remove(DcmItem& item, std::initializer_list<DcmTagKey> tags)
{
  for (const DcmTagKey& tag : tags)
    item.findAndDeleteElement(tag);
}

DcmItem& AppendItem(DcmItem& item, const DcmTag& sequence)
{
  constexpr long append = -2;
  DcmItem* added = nullptr;
  Require(item.findOrCreateSequenceItem(sequence, added, append), sequence);
  return *added;
}

std::string CreateUID()
{
  thread_local std::random_device entropy;
  OFUUID::BinaryRepresentation bits = {};
  for (std::size_t i = 0; i < sizeof(bits.value); i += sizeof(std::uint32_t))
  {
    const std::uint32_t word = entropy();
    std::memcpy(&bits.value[i], &word, sizeof(word));
  }
  // The version and variant of a random UUID, RFC 4122 section 4.4.
  bits.value[6] = (bits.value[6] & 0x0FU) | 0x40U;
  bits.value[8] = (bits.value[8] & 0x3FU) | 0x80U;
  OFString uid;
  return ToString(OFUUID(bits).toString(uid, OFUUID::ER_RepresentationOID));
}

} // namespace hotv::detail
