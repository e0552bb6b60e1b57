#include "hotvDCMTK.h"

#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"
#include "hotvError.h"

#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcspchrs.h>
#include <dcmtk/oflog/oflog.h>
#include <dcmtk/ofstd/ofuuid.h>

#include <array>
#include <charconv>
#include <cmath>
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

void Require(const OFCondition& status, const DcmTagKey& tag)
{
  if (status.bad())
    throw Error(Text("the DICOM attribute ", tag, " cannot be set: ", status.text()));
}

} // namespace

QuietDCMTK::QuietDCMTK() : m_Level(GetLogger().getLogLevel())
{
  GetLogger().setLogLevel(dcmtk::log4cplus::OFF_LOG_LEVEL);
  if (!dcmDataDict.isDictionaryLoaded())
  {
    GetLogger().setLogLevel(m_Level);
    throw Error("DCMTK cannot find its dictionary, dicom.dic; set DCMDICTPATH to that file");
  }
}

QuietDCMTK::~QuietDCMTK()
{
  GetLogger().setLogLevel(m_Level);
}

OFCondition LoadDICOM(DcmFileFormat& file, const std::filesystem::path& path)
{
  return file.loadFile(path.c_str());
}

DcmDataset& LoadDICOMOrRefuse(DcmFileFormat& file, const std::filesystem::path& path)
{
  const OFCondition status = LoadDICOM(file, path);
  if (status.bad())
    Refuse(path, Text("is truncated or damaged: ", status.text()));
  return *file.getDataset();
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
