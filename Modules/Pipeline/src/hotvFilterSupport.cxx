#include "detail/hotvFilterSupport.h"

#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "hotvMetaData.h"

#include <itkMetaDataObject.h>
#include <itkProcessObject.h>

#include <algorithm>
#include <set>

namespace hotv::detail
{

Box Intersect(const Box& a, const Box& b)
{
  Box common;
  for (int i = 0; i < MaximumAxes; ++i)
  {
    common.start[i] = std::max(a.start[i], b.start[i]);
    common.size[i] = std::max<Index>(0, std::min(a.start[i] + a.size[i], b.start[i] + b.size[i]) - common.start[i]);
  }
  return common;
}

void MaskPadding(MaskedField& field, const itk::MetaDataDictionary& dictionary)
{
  std::vector<double> range;
  if (!itk::ExposeMetaData(dictionary, metadata::PaddingRange, range) || range.size() != 2)
    return;
  // The bounds take the same rounding as the values did.
  field.Exclude([lowest = static_cast<float>(range[0]), highest = static_cast<float>(range[1])](float value)
                { return value >= lowest && value <= highest; });
}

itk::MetaDataDictionary WithDerivation(itk::MetaDataDictionary dictionary, const std::string& label,
                                       const std::string& description)
{
  if (label.empty())
    return dictionary;
  std::string earlier;
  itk::ExposeMetaData(dictionary, metadata::Derivation, earlier);
  itk::EncapsulateMetaData(dictionary, metadata::Derivation,
                           earlier.empty() ? description : earlier + "; " + description);
  itk::EncapsulateMetaData(dictionary, metadata::DerivationLabel, label);
  return dictionary;
}

itk::MetaDataDictionary WithHistory(itk::MetaDataDictionary dictionary, const itk::MetaDataDictionary& source)
{
  for (const char* key : {metadata::Derivation, metadata::DerivationLabel})
    if (std::string text; itk::ExposeMetaData(source, key, text))
      itk::EncapsulateMetaData(dictionary, key, text);
  return dictionary;
}

itk::ModifiedTimeType GetChangeTime(const itk::DataObject& data)
{
  itk::ModifiedTimeType time = 0;
  std::set<const itk::ProcessObject*> seen;
  for (std::vector<const itk::DataObject*> open{&data}; !open.empty();)
  {
    const itk::DataObject& next = *open.back();
    open.pop_back();
    const itk::ProcessObject::Pointer source = next.GetSource();
    const bool isEdited = next.GetUpdateMTime() > 0 && next.GetMTime() > next.GetUpdateMTime();
    if (!source || (isEdited && &next != &data))
      time = std::max(time, next.GetMTime());
    if (!source || !seen.insert(source).second)
      continue;
    time = std::max(time, source->GetMTime());
    for (const itk::DataObject::Pointer& input : source->GetInputs())
      if (input)
        open.push_back(input);
  }
  return time;
}

void AddPiece(Summary& total, const Summary& piece)
{
  const auto addNew = [](std::vector<std::string>& all, const std::vector<std::string>& more)
  {
    for (const std::string& sentence : more)
      if (std::ranges::count(all, sentence) == 0)
        all.push_back(sentence);
  };
  total.weights = piece.weights;
  total.parameters = piece.parameters;
  total.regularizer = piece.regularizer ? piece.regularizer : total.regularizer;
  total.algorithm = piece.algorithm;
  total.addedNonNegativity = total.addedNonNegativity || piece.addedNonNegativity;
  total.noiseLevel = piece.noiseLevel;
  total.noiseDescription = piece.noiseDescription;
  total.noiseInWords = piece.noiseInWords;
  total.channels = piece.channels;
  total.timeCost = piece.timeCost;
  total.flattenedChanges += piece.flattenedChanges;
  total.isRefined = total.isRefined || piece.isRefined;
  total.misfit = std::max(total.misfit, piece.misfit);
  total.findings = piece.findings;
  addNew(total.notes, piece.notes);
  addNew(total.warnings, piece.warnings);
  total.iterations = std::max(total.iterations, piece.iterations);
  total.gap = std::max(total.gap, piece.gap);
  total.distance = std::max(total.distance, piece.distance);
  total.stopReason = std::max(total.stopReason, piece.stopReason);
  total.seconds += piece.seconds;
}

void RequireSolverMemory(Index bytes, Index limit)
{
  if (limit > 0 && bytes > limit)
    throw Error("the solver needs " + DescribeBytes(bytes) + " of memory, and may take " + DescribeBytes(limit));
}

} // namespace hotv::detail
