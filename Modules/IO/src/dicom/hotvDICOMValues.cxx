#include "hotvDICOMValues.h"

#include "detail/hotvMessages.h"

#include <dcmtk/dcmdata/dcuid.h>

#include <cmath>

namespace hotv::detail
{

namespace
{

/** As BIDS spells them, and as DICOM does. The first of each is UCUM's spelling. */
constexpr std::pair<std::string_view, std::string_view> UnitNames[] = {{"ppm", "[ppm]"},
                                                                       {"mm^2/s", "mm2/s"},
                                                                       {"HU", "[hnsf'U]"},
                                                                       {"Bq/mL", "Bq/ml"},
                                                                       {"g/mL", "g/ml"},
                                                                       {"counts", "{counts}"},
                                                                       {"counts/s", "{counts}/s"},
                                                                       {"1/cm", "/cm"},
                                                                       {"Gy", "Gy"},
                                                                       {"ms", "ms"},
                                                                       {"Bq/mL", "BQML"},
                                                                       {"g/mL", "GML"},
                                                                       {"g/mL", "{SUVbw}g/ml"},
                                                                       {"g/mL", "g/ml{SUVbw}"},
                                                                       {"counts", "CNTS"},
                                                                       {"counts/s", "CPS"},
                                                                       {"1/cm", "1CM"},
                                                                       {"Gy", "GY"},
                                                                       {"ms", "MS"},
                                                                       {"", "1"},
                                                                       {"", "NONE"},
                                                                       {"", "RELATIVE"},
                                                                       {"", "US"}};

std::string ToBIDSUnit(const std::string& name)
{
  const auto* found = std::ranges::find(UnitNames, name, [](const auto& names) { return names.second; });
  return found != std::end(UnitNames) ? std::string(found->first) : name;
}

Scaling ReadLine(DcmItem& mapping)
{
  return {GetNumber(mapping, DCM_RealWorldValueSlope, 0), GetNumber(mapping, DCM_RealWorldValueIntercept, 0)};
}

/** The pixels decide the sign: in implicit syntax the attribute has none, and scanners often give it the wrong one. */
double ToStored(double value, const DICOMPixelLayout& layout)
{
  const auto bits = static_cast<std::uint16_t>(static_cast<std::int32_t>(std::clamp(value, -32768.0, 65535.0)));
  return layout.isSigned ? static_cast<std::int16_t>(bits) : bits;
}

/** A table of the modality or of a palette. Its descriptor has the length, the first value and the bits of an entry. */
ValueTable ReadTable(DcmItem& item, const DcmTagKey& descriptorTag, const DcmTagKey& dataTag, const DICOMSlice& slice)
{
  const std::vector<double> descriptor = GetNumbers(item, descriptorTag);
  const Uint16* words = nullptr;
  unsigned long count = 0;
  item.findAndGetUint16Array(dataTag, words, &count);
  const std::size_t length =
      descriptor.size() == 3
          ? (static_cast<std::int32_t>(std::clamp(descriptor[0], -32768.0, 65535.0)) - 1U) % 65536 + 1
          : 0;
  const bool isPacked = length > 1 && descriptor[2] == 8 && count == (length + 1) / 2;
  if (words == nullptr || length == 0 || (count < length && !isPacked))
    Refuse(slice.file, "maps its values through a table that is damaged or in segments, and cannot be read");
  ValueTable table{ToStored(descriptor[1], slice.layout), 1, {}};
  for (std::size_t i = 0; i < length; ++i)
    table.entries.push_back(isPacked ? (words[i / 2] >> (8 * (i % 2))) & 255 : words[i]);
  return table;
}

ValueTable ReadPalette(DcmItem& data, const DICOMSlice& slice)
{
  const std::array colors{
      ReadTable(data, DCM_RedPaletteColorLookupTableDescriptor, DCM_RedPaletteColorLookupTableData, slice),
      ReadTable(data, DCM_GreenPaletteColorLookupTableDescriptor, DCM_GreenPaletteColorLookupTableData, slice),
      ReadTable(data, DCM_BluePaletteColorLookupTableDescriptor, DCM_BluePaletteColorLookupTableData, slice)};
  ValueTable table{colors[0].first, 3, {}};
  for (std::size_t i = 0; i < colors[0].entries.size(); ++i)
    for (const ValueTable& color : colors)
      table.entries.push_back(color.entries[std::min(i, color.entries.size() - 1)]);
  if (std::ranges::max(table.entries) > 255)
    for (double& entry : table.entries)
      entry = std::floor(entry / 256);
  return table;
}

std::array<double, 2> GetMappedRange(DcmItem& mapping, const DICOMPixelLayout& layout)
{
  return {ToStored(GetNumber(mapping, DCM_RealWorldValueFirstValueMapped, 0), layout),
          ToStored(GetNumber(mapping, DCM_RealWorldValueLastValueMapped, 0), layout)};
}

/** The first mapping, and those that go on where it ends. Others are alternatives to it. */
void ReadMappings(const std::vector<DcmItem*>& mappings, DICOMSlice& slice)
{
  ValueTable table{GetMappedRange(*mappings[0], slice.layout)[0], 1, {}};
  const bool goesOn = mappings.size() > 1 && GetMappedRange(*mappings[1], slice.layout)[0] ==
                                                 GetMappedRange(*mappings[0], slice.layout)[1] + 1;
  if (!goesOn && ReadLine(*mappings[0]).slope != 0)
  {
    slice.scaling = ReadLine(*mappings[0]);
    return;
  }
  for (DcmItem* mapping : mappings)
  {
    const auto [first, last] = GetMappedRange(*mapping, slice.layout);
    const Float64* listed = nullptr;
    unsigned long count = 0;
    mapping->findAndGetFloat64Array(DCM_RealWorldValueLUTData, listed, &count);
    if (first != table.first + static_cast<double>(table.entries.size()) ||
        (listed == nullptr && ReadLine(*mapping).slope == 0))
      break;
    for (unsigned long i = 0; first + static_cast<double>(i) <= last && (listed == nullptr || i < count); ++i)
      table.entries.push_back(listed != nullptr ? listed[i] : ReadLine(*mapping).Apply(first + static_cast<double>(i)));
  }
  if (!table.entries.empty())
    slice.table = std::make_shared<ValueTable>(std::move(table));
}

std::string ReadUnits(const SliceAttributes& attributes, DcmItem* mapping)
{
  for (const DcmTagKey& tag : {DCM_Units, DCM_DoseUnits})
    if (const std::string name = attributes.GetString(tag); !name.empty())
      return ToBIDSUnit(ToOneLine(name));
  for (DcmItem* code :
       mapping != nullptr ? GetItems(*mapping, DCM_MeasurementUnitsCodeSequence) : std::vector<DcmItem*>())
    return ToBIDSUnit(GetDisplayText(*code, DCM_CodeValue));
  const std::string type = attributes.GetString(DCM_RescaleType);
  const bool isCT =
      attributes.GetString(DCM_Modality) == "CT" && (attributes.GetString(DCM_SOPClassUID) == UID_CTImageStorage ||
                                                     !attributes.GetString(DCM_RescaleIntercept).empty());
  return type == "HU" || (isCT && type.empty()) ? "HU" : ToLowerCase(type) == "ms" ? "ms" : "";
}

std::optional<std::array<double, 2>> ReadPaddingRange(DcmItem& data, const DICOMSlice& slice)
{
  const std::vector<double> padding = GetNumbers(data, DCM_PixelPaddingValue);
  if (padding.empty() || slice.layout.samples != 1 || slice.table)
    return std::nullopt;
  const double first = slice.scaling.Apply(ToStored(padding[0], slice.layout));
  const double second =
      slice.scaling.Apply(ToStored(GetNumber(data, DCM_PixelPaddingRangeLimit, padding[0]), slice.layout));
  return std::array{std::min(first, second), std::max(first, second)};
}

void SetLine(DcmItem& mapping, const Scaling& line, bool isSigned)
{
  Remove(mapping, {DCM_RealWorldValueLUTData, DCM_DoubleFloatRealWorldValueFirstValueMapped,
                   DCM_DoubleFloatRealWorldValueLastValueMapped});
  mapping.putAndInsertFloat64(DCM_RealWorldValueSlope, line.slope);
  mapping.putAndInsertFloat64(DCM_RealWorldValueIntercept, line.intercept);
  SetString(mapping, DcmTag(DCM_RealWorldValueFirstValueMapped, isSigned ? EVR_SS : EVR_US), isSigned ? "-32768" : "0");
  SetString(mapping, DcmTag(DCM_RealWorldValueLastValueMapped, isSigned ? EVR_SS : EVR_US),
            isSigned ? "32767" : "65535");
}

} // namespace

void ReadValueMeaning(const SliceAttributes& attributes, DICOMSlice& slice)
{
  const auto get = [&](const DcmTagKey& tag, double fallback)
  {
    const std::vector<double> numbers = attributes.GetExactly(1, tag, slice.file);
    return numbers.empty() ? fallback : numbers[0];
  };
  DcmItem& file = attributes.file;
  slice.scaling = {get(DCM_DoseGridScaling, get(DCM_RescaleSlope, 1)), get(DCM_RescaleIntercept, 0)};
  const std::vector<DcmItem*> mappings =
      GetItems(attributes.For(DCM_RealWorldValueMappingSequence), DCM_RealWorldValueMappingSequence);
  const std::vector<DcmItem*> tables = GetItems(file, DCM_ModalityLUTSequence);
  // A mapping beside a rescale slope, or beside the units of CT or PET, is a second way to read the values.
  const bool hasOwnUnits = !ReadUnits(attributes, nullptr).empty() && attributes.GetString(DCM_Modality) != "MR";
  bool isMapped = false;
  if (GetString(file, DCM_PhotometricInterpretation) == "PALETTE COLOR")
    slice.table = std::make_shared<ValueTable>(ReadPalette(file, slice));
  else if (!tables.empty() && slice.layout.samples == 1)
    slice.table = std::make_shared<ValueTable>(ReadTable(*tables[0], DCM_LUTDescriptor, DCM_LUTData, slice));
  else if (!mappings.empty() && slice.layout.samples == 1)
  {
    if (slice.scaling == Scaling() && !hasOwnUnits)
      ReadMappings(mappings, slice);
    const Scaling line = ReadLine(*mappings[0]);
    isMapped = slice.table ||
               std::abs(line.slope - slice.scaling.slope) + std::abs(line.intercept - slice.scaling.intercept) / 4096 <
                   1e-5 * std::abs(line.slope);
  }
  slice.units = tables.empty() ? ReadUnits(attributes, isMapped ? mappings[0] : nullptr)
                               : ToBIDSUnit(GetDisplayText(*tables[0], DCM_ModalityLUTType));
  slice.paddingRange = ReadPaddingRange(file, slice);
}

bool WriteValueMeaning(DcmDataset& data, const DICOMSlice* source, const Scaling& scaling, bool isSigned,
                       const std::string& units)
{
  bool isComplete = true;
  if (source == nullptr || source->table)
    Remove(data, {DCM_RealWorldValueMappingSequence});
  const std::vector<DcmItem*> mappings = GetItems(data, DCM_RealWorldValueMappingSequence);
  for (auto n = std::ssize(mappings) - 1; n >= 0 && source != nullptr; --n)
    if (const Scaling line = ReadLine(*mappings[n]); line.slope != 0 && source->scaling.slope != 0)
      SetLine(
          *mappings[n],
          {line.slope * (scaling.slope / source->scaling.slope), line.Apply(source->scaling.Invert(scaling.intercept))},
          isSigned);
    else if (scaling != source->scaling || isSigned != source->layout.isSigned)
    {
      data.findAndDeleteSequenceItem(DCM_RealWorldValueMappingSequence, n);
      isComplete = false;
    }
  if (!GetItems(data, DCM_RealWorldValueMappingSequence).empty())
    return isComplete;

  Remove(data, {DCM_RealWorldValueMappingSequence});
  const bool isPlain =
      units.size() <= 16 &&
      std::ranges::all_of(units, [](char letter) { return letter >= ' ' && letter <= '~' && letter != '\\'; });
  if (!units.empty() && isPlain && ReadUnits({data}, nullptr) != units)
  {
    const auto* names = std::ranges::find(UnitNames, units, [](const auto& pair) { return pair.first; });
    DcmItem& mapping = AppendItem(data, DCM_RealWorldValueMappingSequence);
    SetLine(mapping, scaling, isSigned);
    SetString(mapping, DCM_LUTExplanation, "Values in " + units);
    SetString(mapping, DCM_LUTLabel, units);
    AppendCode(mapping, DCM_MeasurementUnitsCodeSequence,
               names != std::end(UnitNames) ? std::string(names->second) : units, "UCUM", units);
  }
  return isComplete;
}

} // namespace hotv::detail
