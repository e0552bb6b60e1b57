#ifndef hotvWholeImageFilter_h
#define hotvWholeImageFilter_h

#include "hotvError.h"
#include "hotvReconstruct.h"
#include "hotvRegularizedImageFilter.h"

namespace hotv::detail
{

/** The base of the filters in which every measurement bears on every voxel, so that nothing streams. */
template <typename TInputImage, typename TOutputImage>
class WholeImageFilter : public WithRegularizer<RegularizedImageFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_ABSTRACT_FILTER(WholeImageFilter, RegularizedImageFilter, TInputImage, TOutputImage);
  using OutputPointType = typename TOutputImage::PointType;
  using OutputDirectionType = typename TOutputImage::DirectionType;

  /** Zero and the identity by default. */
  itkSetMacro(OutputOrigin, OutputPointType);
  itkGetConstReferenceMacro(OutputOrigin, OutputPointType);
  itkSetMacro(OutputDirection, OutputDirectionType);
  itkGetConstReferenceMacro(OutputDirection, OutputDirectionType);

protected:
  WholeImageFilter()
  {
    m_OutputOrigin.Fill(0);
    m_OutputDirection.SetIdentity();
    for (unsigned a = 0; a < TInputImage::ImageDimension; ++a)
      this->SetAxisRole(a, AxisRole::Space);
  }

  /** The grid and the components of the result. May throw hotv::Error. */
  virtual std::pair<Grid, int> GetImageShape() const = 0;
  virtual ModelResult Solve(const MaskedField& measurements, const ModelOptions& options) const = 0;
  /** What Solve takes beside what hotv::Reconstruct does. */
  virtual Index GetOwnMemory() const { return 0; }

private:
  void ShapeOutput(TOutputImage& output) const final
  {
    for (unsigned a = 0; a < TInputImage::ImageDimension; ++a)
      if (this->GetAxisRole(a) != AxisRole::Space)
        throw Error("the axes of measurements take no roles");
    const auto [grid, components] = GetImageShape();
    SetGrid(output, grid, components);
    output.SetOrigin(m_OutputOrigin);
    output.SetDirection(m_OutputDirection);
    output.SetMetaDataDictionary({});
  }

  Box ToOutputBox(const Box& /*box*/) const final { return GetWholeBox(*this->GetOutput()); }
  Box ToInputBox(const Box& /*box*/) const final { return GetWholeBox(*this->GetInput()); }
  const TInputImage* GetOriginal(unsigned /*output*/) const final { return nullptr; }

  void EnlargeOutputRequestedRegion(itk::DataObject* output) final
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  double PlanModel(const ImageLayout&, const typename Superclass::BoxReader&, const SolverOptions& solver) final
  {
    m_Plan.emplace(this->MakeOptions(solver), NoiseType::Gaussian);
    return Everywhere;
  }

  Summary SolvePiece(Piece& piece, const SolverOptions& options) final
  {
    ModelResult result = Solve(piece.field, this->MakeOptions(options));
    piece.field = {std::move(result.image), {}};
    m_Plan->weights = result.summary.weights;
    return result.summary;
  }

  Index EstimateMemory(const Grid& piece, int components, int /*threads*/) const final
  {
    const auto [grid, imageComponents] = GetImageShape();
    return GetOwnMemory() +
           EstimateReconstructionMemory(grid, imageComponents, piece.GetNumberOfVoxels() * components, m_Plan->options);
  }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const final
  {
    return m_Plan->Describe("reconstructed", "reconstruction");
  }

  OutputPointType m_OutputOrigin;
  OutputDirectionType m_OutputDirection;
  std::optional<ModelPlan> m_Plan;
};

} // namespace hotv::detail

#endif
