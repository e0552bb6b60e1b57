#ifndef hotvReconstructionImageFilter_h
#define hotvReconstructionImageFilter_h

#include "detail/hotvWholeImageFilter.h"
#include "hotvReconstruct.h"

namespace hotv
{

/** \brief Reconstructs an image from measurements through a linear operator of your own; see hotv::Reconstruct.
 *
 * The input holds the measurements, in the shape of the operator's range. The output has the size and spacing of its
 * domain, and may have another number of axes. The mask and the data weights lie on the measurements.
 *
 * \code
 * auto filter = hotv::ReconstructionImageFilter<Measurements, Image>::New();
 * filter->SetInput(measurements);
 * filter->SetOperator(std::make_shared<MyOperator>());
 * \endcode
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ReconstructionImageFilter : public detail::WholeImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(ReconstructionImageFilter, detail::WholeImageFilter, TInputImage, TOutputImage);

  void SetOperator(const LinearOperatorPointer& forward) { this->Change(m_Operator, forward); }
  const LinearOperatorPointer& GetOperator() const { return m_Operator; }

protected:
  ReconstructionImageFilter() = default;

private:
  std::pair<Grid, int> GetImageShape() const override
  {
    if (!m_Operator)
      throw Error("the filter has no operator");
    const Field image = m_Operator->MakeDomain();
    return {image.GetGrid(), image.GetNumberOfComponents()};
  }

  ModelResult Solve(const MaskedField& measurements, const ModelOptions& options) const override
  {
    return Reconstruct(measurements, *m_Operator, options);
  }

  LinearOperatorPointer m_Operator;
};

} // namespace hotv

#endif
