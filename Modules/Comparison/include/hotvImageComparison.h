#ifndef hotvImageComparison_h
#define hotvImageComparison_h

#include "detail/hotvComponents.h"
#include "detail/hotvImageBridge.h"

namespace hotv
{

/** Settings for CompareImages(). */
struct ComparisonOptions
{
  /** The span of possible values, for PSNR and SSIM. By default 255 if the reference is an 8-bit picture, and otherwise
   * the span of its values (1 if it is constant). */
  std::optional<double> dataRange;

  /** How far apart paired voxels may lie on the same grid, in units of the reference's smallest spacing. */
  double geometryTolerance = 0.01;

  /** Pairs voxels by index, and lets any geometry pass. */
  bool ignoreGeometry = false;
};

/** How an image differs from a reference. The measures are scikit-image's, with its defaults. They run over all
 * components and volumes, and leave out places where either image is NaN or infinite. */
struct ImageComparison
{
  /** Decibels; infinite for equal images. */
  double psnr = 0;

  /** The mean over windows of 7 voxels along each spatial axis, or fewer along a shorter one. NaN if every window holds
   * a value that is not finite. */
  double ssim = 0;

  /** The norm of the difference over the norm of the reference. */
  double nrmse = 0;

  double rmse = 0;
  double maxError = 0;

  /** Where the largest difference is, as an index of the reference. */
  std::array<std::int64_t, 4> maxErrorIndex{};

  /** The span that PSNR and SSIM used. */
  double dataRange = 0;

  /** Values that are NaN in both images, or the same infinity. */
  std::int64_t nonFiniteMatches = 0;

  /** Values that are NaN or infinite in one image and something else in the other. */
  std::int64_t nonFiniteMismatches = 0;

  /** The image is stored in another order or direction of axes, and was brought into the reference's. */
  bool reoriented = false;

  /** The largest distance between paired voxels, in units of the reference's smallest spacing. */
  double geometryError = 0;

  bool sameGeometry = false;

  /** The same geometry, no mismatch of NaN or infinity, and no difference above `limit`. */
  bool IsWithin(double limit) const { return sameGeometry && nonFiniteMismatches == 0 && maxError <= limit; }
};

/** A table of the measures, one a line. */
std::ostream& operator<<(std::ostream& os, const ImageComparison& comparison);

namespace detail
{

struct ImageView
{
  ImageHeader header;
  /** Null unless the whole image is in memory. */
  ConstValues values;
};

template <typename TImage>
ImageView GetView(const TImage& image)
{
  const bool whole = image.GetBufferedRegion() == image.GetLargestPossibleRegion();
  return {GetHeader(image), {whole ? image.GetBufferPointer() : nullptr, PixelTraits<TImage>::Type}};
}

ImageComparison CompareViews(const ImageView& image, const ImageView& reference, const ComparisonOptions& options);

} // namespace detail

/** Compares the geometry and the values of two images of any pixel types. Both must be up to date in full. Throws an
 * itk::ExceptionObject if their sizes or numbers of components leave no way to pair the values.
 *
 * \code
 * const auto comparison = hotv::CompareImages(filter->GetOutput(), baseline.GetPointer());
 * EXPECT_TRUE(comparison.IsWithin(0.01)) << comparison;
 * \endcode
 */
template <typename TImage, typename TReference>
ImageComparison CompareImages(const TImage* image, const TReference* reference, const ComparisonOptions& options = {})
{
  return detail::CompareViews(detail::GetView(*image), detail::GetView(*reference), options);
}

} // namespace hotv

#endif
