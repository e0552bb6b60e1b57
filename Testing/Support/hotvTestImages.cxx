#include "hotvTestImages.h"

#include "hotvImageComparison.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"

#include <numeric>

namespace hotv::test
{

Image::Pointer MakeImage(const std::vector<std::size_t>& size, const std::vector<float>& values, unsigned components)
{
  Image::SizeType fullSize{{1, 1, 1, 1}};
  std::ranges::copy(size, fullSize.begin());
  auto image = Image::New();
  image->SetRegions(fullSize);
  image->SetNumberOfComponentsPerPixel(components);
  image->Allocate();
  const std::size_t count = image->GetPixelContainer()->Size();
  if (!values.empty() && values.size() != count)
    throw std::invalid_argument("the number of values does not fit the size");
  std::iota(image->GetBufferPointer(), image->GetBufferPointer() + count, 0.0F);
  std::ranges::copy(values, image->GetBufferPointer());
  return image;
}

void MakeOblique(Image& image)
{
  detail::Geometry geometry = detail::GetGeometry(image);
  geometry.spacing = {0.5, 0.75, 2, 1};
  geometry.origin = {-12.5, 30, 7.25, 0};
  geometry.axes = {
      {{6 / 7., 2 / 7., -3 / 7., 0}, {-3 / 7., 6 / 7., -2 / 7., 0}, {2 / 7., 3 / 7., 6 / 7., 0}, {0, 0, 0, 1}}};
  detail::SetGeometry(image, geometry);
}

Image::Pointer ReadImage(const std::string& name, const std::string& series, IrregularSlices irregular)
{
  auto reader = ImageReader<Image>::New();
  reader->SetFileName(name);
  reader->SetSeries(series);
  reader->SetIrregularSlices(irregular);
  reader->Update();
  Image::Pointer image = reader->GetOutput();
  image->DisconnectPipeline();
  return image;
}

void WriteImage(const Image* image, const std::string& name, bool overwrite)
{
  auto writer = ImageWriter<Image>::New();
  writer->SetInput(image);
  writer->SetFileName(name);
  writer->SetOverwrite(overwrite);
  writer->Update();
}

std::vector<float> GetValues(const Image* image)
{
  return {image->GetBufferPointer(), image->GetBufferPointer() + image->GetPixelContainer()->Size()};
}

double GetDistance(const std::string& a, const std::string& b)
{
  const std::vector<float> left = GetValues(ReadImage(a));
  const auto square = [](double x, double y) { return (x - y) * (x - y); };
  return std::sqrt(
      std::inner_product(left.begin(), left.end(), GetValues(ReadImage(b)).begin(), 0.0, std::plus<>(), square) /
      static_cast<double>(left.size()));
}

std::array<double, 3> GetPosition(const Image* image, long x, long y, long z)
{
  Image::PointType point;
  image->TransformIndexToPhysicalPoint({{x, y, z, 0}}, point);
  return {point[0], point[1], point[2]};
}

::testing::AssertionResult AreAlike(const Image* image, const Image* reference, double maxError)
{
  ComparisonOptions options;
  options.geometryTolerance = 2e-3;
  const ImageComparison comparison = CompareImages(image, reference, options);
  return ::testing::AssertionResult(comparison.IsWithin(maxError)) << '\n' << comparison;
}

std::string GetError(const std::function<void()>& work)
{
  try
  {
    work();
  }
  catch (const itk::ExceptionObject& error)
  {
    return error.GetDescription();
  }
  return "no error";
}

std::string GetReadError(const std::string& name, const std::string& series)
{
  return GetError([&] { ReadImage(name, series); });
}

std::string GetWriteError(const Image* image, const std::string& name, bool overwrite)
{
  return GetError([&] { WriteImage(image, name, overwrite); });
}

std::string GetReadWarnings(const std::string& name)
{
  auto reader = ImageReader<Image>::New();
  reader->SetFileName(name);
  reader->UpdateOutputInformation();
  return std::accumulate(reader->GetWarnings().begin(), reader->GetWarnings().end(), std::string());
}

std::string GetWriteWarnings(const Image* image, const std::string& name, OutputType type, unsigned divisions)
{
  itk::Object::GlobalWarningDisplayOff();
  const auto writer = ImageWriter<Image>::New();
  writer->SetInput(image);
  writer->SetFileName(name);
  writer->OverwriteOn();
  writer->SetOutputType(type);
  writer->SetNumberOfStreamDivisions(divisions);
  writer->Update();
  std::string all;
  for (const std::string& warning : writer->GetWarnings())
    all += warning + '\n';
  return all;
}

std::vector<float> GetCorners(const Image* image)
{
  const auto size = image->GetLargestPossibleRegion().GetSize();
  std::vector<float> corners;
  corners.reserve(size[2] * size[3]);
  for (std::size_t slice = 0; slice < size[2] * size[3]; ++slice)
    corners.push_back(image->GetBufferPointer()[slice * size[0] * size[1]]);
  return corners;
}

} // namespace hotv::test
