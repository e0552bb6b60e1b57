#ifndef hotvSinglePixelImageFilter_h
#define hotvSinglePixelImageFilter_h

#include "detail/hotvWholeImageFilter.h"
#include "hotvSinglePixel.h"

namespace hotv
{

/** \brief Reconstructs the image of a single-pixel camera; see hotv::ReconstructSinglePixel.
 *
 * The input holds one measurement for each pattern, in any shape. The patterns are a stack of images, and the output
 * has the size and spacing of one of them. The noise type is none by default.
 */
template <typename TInputImage, typename TOutputImage,
          typename TPatternImage = itk::Image<float, TOutputImage::ImageDimension + 1>>
class SinglePixelImageFilter : public detail::WholeImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(SinglePixelImageFilter, detail::WholeImageFilter, TInputImage, TOutputImage);

  itkSetInputMacro(Patterns, TPatternImage);
  itkGetInputMacro(Patterns, TPatternImage);

protected:
  SinglePixelImageFilter()
  {
    this->AddRequiredInputName("Patterns");
    this->SetNoiseType(NoiseType::None);
  }

private:
  bool IsOnInputGrid(const itk::DataObject* input) const override { return input != GetPatterns(); }

  std::pair<Grid, int> GetImageShape() const override
  {
    const auto measurements = static_cast<Index>(this->GetInput()->GetLargestPossibleRegion().GetNumberOfPixels());
    return {detail::GetPatternGrid(detail::GetGrid(*GetPatterns()), measurements),
            static_cast<int>(this->GetInput()->GetNumberOfComponentsPerPixel())};
  }

  Index GetOwnMemory() const override
  {
    return 2 * detail::GetGrid(*GetPatterns()).GetNumberOfVoxels() * Index{sizeof(float)};
  }

  ModelResult Solve(const MaskedField& measurements, const ModelOptions& options) const override
  {
    return ReconstructSinglePixel(measurements, detail::ReadWhole(*GetPatterns()), options);
  }
};

} // namespace hotv

#endif
