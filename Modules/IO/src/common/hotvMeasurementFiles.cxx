#include "detail/hotvMeasurementFiles.h"

#include "detail/hotvMessages.h"
#include "detail/hotvNumberTable.h"

namespace hotv::detail
{

GeneralImage::Pointer ReadMeasurements(InputFiles& files, const std::string& name)
{
  const std::string extension = ToLowerCase(std::filesystem::path(name).extension().string());
  if (extension != ".txt" && extension != ".csv" && extension != ".tsv")
    return files.Read(name);
  const NumberTable table = ReadNumberTable(name);
  files.Protect(name);
  const bool isRow = table.size() == 1;
  const auto image = GeneralImage::New();
  image->SetRegions(GeneralImage::SizeType{{isRow ? table[0].size() : table.size(), 1, 1, 1}});
  image->SetNumberOfComponentsPerPixel(isRow ? 1 : table[0].size());
  image->Allocate();
  float* next = image->GetBufferPointer();
  for (const std::vector<double>& row : table)
    next = std::ranges::transform(row, next, [](double value) { return static_cast<float>(value); }).out;
  return image;
}

} // namespace hotv::detail
