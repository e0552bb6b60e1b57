#include "hotvBaselineStore.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvGridFrame.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSink.h"
#include "hotvImageReader.h"

#include <itkVectorImage.h>

namespace hotv::test
{
namespace
{

namespace fs = std::filesystem;
using Image = itk::VectorImage<float, 4>;

Image::Pointer ReadImage(const std::string& name)
{
  const auto reader = ImageReader<Image>::New();
  reader->SetFileName(name);
  reader->TurnTensorsOff();
  reader->Update();
  return reader->GetOutput();
}

void Save(const detail::ImageView& image, const fs::path& path)
{
  fs::create_directories(fs::absolute(path).parent_path());
  // A baseline holds the very numbers that it is compared with, so tensors are not turned.
  detail::ImageHeader header = image.header;
  if (!header.tensorFrame && path.extension() != ".nrrd" && path.extension() != ".nhdr")
    header.tensorFrame = detail::GetGridFrame(header.geometry);
  const auto sink = detail::CreateSink(path, header, true);
  sink->Write(image.values, image.header.geometry.GetNumberOfSlices());
  sink->Commit();
}

/** The image minus the baseline, on the baseline's grid. */
void SaveDifference(const detail::ImageView& image, const Image& baseline, const detail::GridAlignment& alignment,
                    const fs::path& path)
{
  std::vector<float> values(image.header.GetNumberOfValues());
  detail::ConvertValues(image.values, {values.data(), detail::ComponentType::Float32}, values.size());
  std::vector<float> difference(values.size());
  detail::CopyAligned(values.data(), image.header.geometry.size, sizeof(float) * image.header.pixel.components,
                      alignment, difference.data());
  std::transform(difference.begin(), difference.end(), baseline.GetBufferPointer(), difference.begin(), std::minus());
  detail::ImageHeader header = detail::GetHeader(baseline);
  header.provenance.reset();
  Save({header, {difference.data(), detail::ComponentType::Float32}}, path);
}

} // namespace

BaselineStore& BaselineStore::GetDefault()
{
  static const char* const renewal = std::getenv("HOTV_RENEW_BASELINES");
  static BaselineStore store{{}, "baseline-failures", renewal != nullptr && std::string_view(renewal) == "1"};
  return store;
}

std::string BaselineStore::Check(const detail::ImageView& image, const std::string& baseline, double maxError) const
{
  if (image.values.data == nullptr)
    return "the image is not up to date in full";
  const fs::path path = baselines / baseline;
  Image::Pointer expected;
  std::ostringstream failure;
  failure << "the image does not match " << path.string() << " within " << maxError << ":\n";
  std::optional<detail::GridAlignment> alignment;
  try
  {
    expected = ReadImage(path);
    const ImageComparison comparison = detail::CompareViews(image, detail::GetView(*expected), {});
    if (comparison.IsWithin(maxError))
      return {};
    failure << comparison;
    alignment = AlignGrids(image.header.geometry, detail::GetGeometry(*expected));
  }
  catch (const itk::ExceptionObject& error)
  {
    failure << error.GetDescription() << '\n';
  }
  if (renew)
  {
    Save(image, path);
    std::cout << "Renewed " << path.string() << '\n';
    return {};
  }

  const std::string name = path.filename();
  const std::string stem = failures / name.substr(0, name.find('.'));
  Save(image, stem + ".actual.nii.gz");
  failure << "The image is in " << stem << ".actual.nii.gz\n";
  if (alignment)
  {
    SaveDifference(image, *expected, *alignment, stem + ".difference.nii.gz");
    failure << "The difference is in " << stem << ".difference.nii.gz\n";
  }
  return failure.str() + "If the image is right, run the test again with HOTV_RENEW_BASELINES=1.";
}

std::string BaselineStore::Check(const std::string& file, const std::string& baseline, double maxError) const
{
  return Check(detail::GetView(*ReadImage(file)), baseline, maxError);
}

} // namespace hotv::test
