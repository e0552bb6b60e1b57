#include "hotvImageComparison.h"

#include "detail/hotvException.h"
#include "detail/hotvGridAlignment.h"
#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "hotvStructuralSimilarity.h"

#include <cmath>

namespace hotv
{
namespace detail
{
namespace
{

double GetDefaultDataRange(const ImageView& reference)
{
  const Provenance* source = reference.header.provenance.get();
  const bool isPicture = source && source->isPicture;
  if ((isPicture ? source->pixel.type : reference.values.type) == ComponentType::UInt8)
    return 255;
  const double width = MeasureRange(reference.values, reference.header.GetNumberOfValues()).GetWidth();
  return width > 0 ? width : 1;
}

/** Sums up the differences of paired values. */
class Differences
{
public:
  explicit Differences(ImageComparison& result) : m_Result(result) {}

  /** Returns whether this is the largest so far. */
  bool Add(double value, double reference)
  {
    if (!std::isfinite(value) || !std::isfinite(reference))
    {
      const bool same = value == reference || (std::isnan(value) && std::isnan(reference));
      ++(same ? m_Result.nonFiniteMatches : m_Result.nonFiniteMismatches);
      return false;
    }
    const double error = std::abs(value - reference);
    m_Count += 1;
    m_SquaredError += error * error;
    m_SquaredReference += reference * reference;
    const bool largest = error > m_Result.maxError;
    m_Result.maxError = std::max(m_Result.maxError, error);
    return largest;
  }

  void Finish()
  {
    m_Result.rmse = std::sqrt(m_SquaredError / std::max(m_Count, 1.0));
    m_Result.nrmse = m_SquaredError == 0 ? 0 : std::sqrt(m_SquaredError / m_SquaredReference);
    m_Result.psnr = 20 * std::log10(m_Result.dataRange / m_Result.rmse);
  }

private:
  ImageComparison& m_Result;
  double m_Count = 0;
  double m_SquaredError = 0;
  double m_SquaredReference = 0;
};

void CompareValues(ConstValues values, const ImageView& reference, ImageComparison& result)
{
  const Geometry& grid = reference.header.geometry;
  const unsigned components = reference.header.pixel.components;
  Differences differences(result);
  StructuralSimilarity similarity(grid.size, result.dataRange);
  std::vector<double> slice(grid.GetPixelsPerSlice());
  std::vector<double> referenceSlice(slice.size());
  for (unsigned component = 0; component < components; ++component)
    for (std::int64_t number = 0; number < grid.GetNumberOfSlices(); ++number)
    {
      const auto load = [&](ConstValues all, std::vector<double>& target)
      {
        ConstValues source = all.Skip(number * reference.header.GetValuesPerSlice() + component);
        source.stride = components;
        ConvertValues(source, {target.data(), ComponentType::Float64}, target.size());
      };
      load(values, slice);
      load(reference.values, referenceSlice);
      for (std::int64_t i = 0; i < std::ssize(slice); ++i)
        if (differences.Add(slice[i], referenceSlice[i]))
          result.maxErrorIndex = {i % grid.size[0], i / grid.size[0], number % grid.size[2], number / grid.size[2]};
      similarity.AddSlice(slice, referenceSlice);
    }
  differences.Finish();
  result.ssim = similarity.GetMean();
}

ImageComparison Compare(const ImageView& image, const ImageView& reference, const ComparisonOptions& options)
{
  if (image.values.data == nullptr || reference.values.data == nullptr)
    throw Error("images must be up to date in full before they are compared");
  if (options.dataRange && !(*options.dataRange > 0))
    throw Error("the data range must be positive");
  const ImageHeader& header = image.header;
  if (header.pixel.components != reference.header.pixel.components)
    throw Error(Text("the image has ", header.pixel.components, " components a pixel and the reference ",
                     reference.header.pixel.components));
  const auto alignment = AlignGrids(header.geometry, reference.header.geometry, !options.ignoreGeometry);
  if (!alignment)
    throw Error(Text("the image is ", DescribeSize(header.geometry.size), " and the reference ",
                     DescribeSize(reference.header.geometry.size)));

  ImageComparison result;
  result.reoriented = alignment->Reorders();
  result.geometryError = alignment->distance;
  result.sameGeometry = options.ignoreGeometry || alignment->distance <= options.geometryTolerance;
  result.dataRange = options.dataRange ? *options.dataRange : GetDefaultDataRange(reference);
  ConstValues values = image.values;
  std::vector<char> reordered;
  if (result.reoriented)
  {
    const std::size_t bytesPerPixel = GetSizeInBytes(values.type) * header.pixel.components;
    reordered.resize(bytesPerPixel * header.geometry.GetNumberOfPixels());
    CopyAligned(values.data, header.geometry.size, bytesPerPixel, *alignment, reordered.data());
    values.data = reordered.data();
  }
  CompareValues(values, reference, result);
  return result;
}

} // namespace

ImageComparison CompareViews(const ImageView& image, const ImageView& reference, const ComparisonOptions& options)
{
  ImageComparison result;
  WithITKExceptions([&] { result = Compare(image, reference, options); });
  return result;
}

} // namespace detail

std::ostream& operator<<(std::ostream& os, const ImageComparison& comparison)
{
  const auto& index = comparison.maxErrorIndex;
  os << "PSNR                " << comparison.psnr << " dB (data range " << comparison.dataRange << ")\n"
     << "SSIM                " << comparison.ssim << '\n'
     << "NRMSE               " << comparison.nrmse << '\n'
     << "RMSE                " << comparison.rmse << '\n'
     << "Largest difference  " << comparison.maxError;
  if (comparison.maxError > 0)
  {
    os << " at (" << index[0] << ", " << index[1] << ", " << index[2];
    os << (index[3] > 0 ? detail::Text(", ", index[3]) : "") << ')';
  }
  os << "\nGeometry            ";
  if (comparison.geometryError > ComparisonOptions().geometryTolerance || !comparison.sameGeometry)
    os << "differs by up to " << comparison.geometryError << " voxels";
  else
    os << "same";
  os << (comparison.reoriented ? ", stored in another axis order\n" : "\n");
  if (comparison.nonFiniteMatches + comparison.nonFiniteMismatches > 0)
    os << "NaN or infinite     " << comparison.nonFiniteMatches << " values alike, " << comparison.nonFiniteMismatches
       << " unlike\n";
  return os;
}

} // namespace hotv
