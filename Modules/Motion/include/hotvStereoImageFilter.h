#ifndef hotvStereoImageFilter_h
#define hotvStereoImageFilter_h

#include "detail/hotvImagePairFilter.h"
#include "hotvEstimateDisparity.h"

namespace hotv
{

/** \brief The disparity, in pixels, of a rectified pair; see hotv::EstimateDisparity.
 *
 * The input is the left image, and the second input the right one. MaximumDisparity must be set.
 */
template <typename TInputImage, typename TOutputImage = itk::Image<float, TInputImage::ImageDimension>>
class StereoImageFilter : public detail::ImagePairFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(StereoImageFilter, detail::ImagePairFilter, TInputImage, TOutputImage);

  /** See StereoOptions. */
  itkSetMacro(MinimumDisparity, int);
  itkGetConstMacro(MinimumDisparity, int);
  itkSetMacro(MaximumDisparity, int);
  itkGetConstMacro(MaximumDisparity, int);
  itkSetMacro(Order, int);
  itkGetConstMacro(Order, int);

  /** A further output: 1 where the disparity was filled in. Ask for it before the update. */
  TOutputImage* GetOcclusionOutput() { return this->GetFurtherOutput(0); }

protected:
  StereoImageFilter() = default;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Disparities: " << m_MinimumDisparity << ' ' << m_MaximumDisparity << '\n';
    os << indent << "Order: " << m_Order << '\n';
  }

private:
  RegularizerPointer MakeRegularizer() const override { return nullptr; }
  int CountComponents() const override { return 1; }

  StereoOptions MakeStereoOptions(const SolverOptions& solver) const
  {
    return {this->MakeOptions(solver), m_MinimumDisparity, m_MaximumDisparity, m_Order};
  }

  ModelResult Match(const Field& left, const Field& right, const SolverOptions& solver,
                    std::vector<Field>& further) const override
  {
    return EstimateDisparity(left, right, MakeStereoOptions(solver), &further.emplace_back());
  }

  Index EstimateMemory(const Grid& piece, int /*components*/, int /*threads*/) const override
  {
    return detail::EstimateStereoMemory(piece, MakeStereoOptions({}));
  }

  std::pair<std::string, std::string> DescribeModel(unsigned output) const override
  {
    return {output == 0 ? "disparity" : "occlusions", "stereo by functional lifting"};
  }

  int m_MinimumDisparity = 0;
  int m_MaximumDisparity = 0;
  int m_Order = StereoOptions().order;
};

} // namespace hotv

#endif
