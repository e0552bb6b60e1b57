#include "hotvBaseline.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSink.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

namespace hotv::test
{
namespace
{

namespace fs = std::filesystem;

void Save(const detail::ImageView& image, const fs::path& path)
{
  fs::create_directories(path.parent_path());
  const auto sink = detail::CreateSink(path, image.header, true);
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

BaselineStore BaselineStore::GetDefault()
{
  const char* renew = std::getenv("HOTV_RENEW_BASELINES");
  return {GetSourceFolder() / "Data" / "Baseline", GetBuildFolder() / "baseline-failures",
          renew != nullptr && std::string_view(renew) == "1"};
}

::testing::AssertionResult MatchesBaseline(const detail::ImageView& image, const std::string& baseline, double maxError,
                                           const BaselineStore& store)
{
  if (image.values.data == nullptr)
  {
    return ::testing::AssertionFailure() << "the image is not up to date in full";
  }
  const fs::path path = store.baselines / baseline;
  Image::Pointer expected;
  std::optional<ImageComparison> comparison;
  const std::string error = GetError(
      [&]
      {
        expected = ReadImage(path);
        comparison = detail::CompareViews(image, detail::GetView(*expected), {});
      });
  if (comparison && comparison->IsWithin(maxError))
  {
    return ::testing::AssertionSuccess();
  }
  if (store.renew)
  {
    Save(image, path);
    std::cout << "Renewed " << path.string() << '\n';
    return ::testing::AssertionSuccess();
  }

  const std::string stem = (store.failures / baseline.substr(0, baseline.find('.'))).string();
  Save(image, stem + ".actual.nii.gz");
  auto failure = ::testing::AssertionFailure();
  failure << "the image does not match " << path.string() << " within " << maxError << ":\n"
          << (comparison ? detail::Text(*comparison) : error + '\n') << "The image is in " << stem
          << ".actual.nii.gz\n";
  const auto alignment = comparison ? AlignGrids(image.header.geometry, detail::GetGeometry(*expected)) : std::nullopt;
  if (alignment)
  {
    SaveDifference(image, *expected, *alignment, stem + ".difference.nii.gz");
    failure << "The difference is in " << stem << ".difference.nii.gz\n";
  }
  return failure << "If the image is right, build the target renew-baselines.";
}

::testing::AssertionResult MatchesBaseline(const std::string& file, const std::string& baseline, double maxError,
                                           const BaselineStore& store)
{
  return MatchesBaseline(ReadImage(file).GetPointer(), baseline, maxError, store);
}

} // namespace hotv::test
