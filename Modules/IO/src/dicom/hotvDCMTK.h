#ifndef hotvDCMTK_h
#define hotvDCMTK_h

#include <dcmtk/config/osconfig.h>
#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>

#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

// DCMTK's data sets in terms of standard types.

namespace hotv::detail
{

/** While any of these lives, DCMTK prints nothing, and reads attributes of unknown representation by its dictionary.
 * What matters of its remarks comes back in status values. */
class QuietDCMTK
{
public:
  QuietDCMTK();
  ~QuietDCMTK();
  QuietDCMTK(const QuietDCMTK&) = delete;
  QuietDCMTK& operator=(const QuietDCMTK&) = delete;
};

/** Parses a file, or its attributes before `end`. Long values, the pixels among them, are loaded when they are first
 * used. */
OFCondition LoadDICOM(DcmFileFormat& file, const std::filesystem::path& path,
                      const DcmTagKey& end = DCM_UndefinedTagKey);

/** The same, but refuses a file that cannot be parsed. */
DcmDataset& LoadDICOMOrRefuse(DcmFileFormat& file, const std::filesystem::path& path);

/** These two have other names from DCMTK 3.6.9 on. */
bool IsLossy(const DcmXfer& syntax);
bool IsEncapsulated(const DcmXfer& syntax);

/** OFString is std::string only in some builds of DCMTK. */
inline std::string ToString(const OFString& text)
{
  return {text.data(), text.size()};
}

/** All values, joined by backslashes, in the data set's own character set. Empty if absent. */
std::string GetString(DcmItem& item, const DcmTagKey& tag);

/** One line of UTF-8, to show or to search. */
std::string GetDisplayText(DcmItem& item, const DcmTagKey& tag);

/** The values of a numeric attribute. Empty if it is absent or any value is not a finite number. */
std::vector<double> GetNumbers(DcmItem& item, const DcmTagKey& tag);

/** The same from the text of such an attribute. */
std::vector<double> ParseNumbers(const std::string& text);

double GetNumber(DcmItem& item, const DcmTagKey& tag, double fallback);

/** The bytes of an attribute whose representation is OB or unknown. They live as long as it does. */
std::string_view GetBytes(DcmItem& item, const DcmTagKey& tag);

/** The values of a text attribute, one by one. */
std::vector<std::string> GetTerms(DcmItem& item, const DcmTagKey& tag);

/** Empty if there is no such sequence. */
std::vector<DcmItem*> GetItems(DcmItem& item, const DcmTagKey& sequence);
std::vector<DcmElement*> GetElements(DcmItem& item);

/** In seconds, of a time or of a date and a time. It is less than a day if the date is absent. */
std::optional<double> ParseTime(std::string date, std::string time);

/** A number in the 16 characters that a decimal string has. */
std::string ToDecimalString(double value);

/** What a reader gets back from ToDecimalString(). */
double RoundToDecimalString(double value);

void SetString(DcmItem& item, const DcmTag& tag, const std::string& value);
void SetDecimals(DcmItem& item, const DcmTag& tag, std::initializer_list<double> values);
void SetBytes(DcmItem& item, const DcmTagKey& tag, std::string_view bytes);
/** Sets those that are absent, by default to no value. */
void SetIfAbsent(DcmItem& item, std::initializer_list<DcmTagKey> tags, const std::string& value = {});
/** Adds a coded concept to a sequence. */
void AppendCode(DcmItem& item, const DcmTagKey& sequence, const std::string& value, const char* scheme,
                const std::string& meaning);

void Remove(DcmItem& item, std::initializer_list<DcmTagKey> tags);

/** Adds an item to a sequence, which is created if it is absent. */
DcmItem& AppendItem(DcmItem& item, const DcmTag& sequence);

/** A UID under the root 2.25, which is open to anyone with a random UUID. */
std::string CreateUID();

} // namespace hotv::detail

#endif
