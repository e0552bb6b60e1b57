#ifndef hotvMRPETImageFilter_h
#define hotvMRPETImageFilter_h

#include "detail/hotvImageBridge.h"
#include "hotvPETImageFilter.h"
#include "hotvReconstructMRPET.h"

#include <itkVectorImage.h>

#include <complex>

namespace hotv
{

/** \brief Reconstructs PET and MR together; see hotv::ReconstructMRPET.
 *
 * The input and the settings are those of PETImageFilter, and the first output is the activity. All outputs have the
 * geometry of the k-space image. Nothing streams. The default regulariser is TGV under the nuclear norm.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class MRPETImageFilter : public PETImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(MRPETImageFilter, PETImageFilter, TInputImage, TOutputImage);
  /** Real and imaginary components for each coil, or the coordinates of a trajectory; see hotv::KSpace. */
  using RawImageType = itk::VectorImage<float, TInputImage::ImageDimension>;

  itkSetInputMacro(KSpaceImage, RawImageType);
  itkGetInputMacro(KSpaceImage, RawImageType);
  /** These are optional. With a trajectory, the image has the SliceSize and the slices of the sinograms. */
  itkSetInputMacro(SensitivityImage, RawImageType);
  itkGetInputMacro(SensitivityImage, RawImageType);
  itkSetInputMacro(CalibrationImage, RawImageType);
  itkGetInputMacro(CalibrationImage, RawImageType);
  itkSetInputMacro(NoiseImage, RawImageType);
  itkGetInputMacro(NoiseImage, RawImageType);
  itkSetInputMacro(TrajectoryImage, RawImageType);
  itkGetInputMacro(TrajectoryImage, RawImageType);

  TOutputImage* GetMagnitudeOutput() { return this->GetFurtherOutput(0); }
  TOutputImage* GetPhaseOutput() { return this->GetFurtherOutput(1); }

protected:
  MRPETImageFilter()
  {
    this->AddRequiredInputName("KSpaceImage");
    for (const char* name : {"SensitivityImage", "CalibrationImage", "NoiseImage", "TrajectoryImage"})
      this->AddOptionalInputName(name);
    GetPhaseOutput();
  }

private:
  bool IsOnInputGrid(const itk::DataObject* input) const override
  {
    return input != GetKSpaceImage() && input != GetSensitivityImage() && input != GetCalibrationImage() &&
           input != GetNoiseImage() && input != GetTrajectoryImage();
  }

  void ShapeOutput(TOutputImage& output) const override
  {
    Superclass::ShapeOutput(output);
    detail::Geometry geometry = detail::GetGeometry(*GetKSpaceImage());
    const Coordinates own = detail::GetWholeBox(output).size;
    geometry.size = GetTrajectoryImage() != nullptr ? own : geometry.size;
    if (geometry.size[2] != own[2] || geometry.size[3] > 1)
      throw Error("the sinograms have " + std::to_string(own[2]) + " slices, and the MR image has " +
                  std::to_string(geometry.size[2]) + (geometry.size[3] > 1 ? " in several frames" : ""));
    detail::SetGeometry(output, geometry);
  }

  void EnlargeOutputRequestedRegion(itk::DataObject* output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  double PlanModel(const detail::ImageLayout&, const std::function<MaskedField(const Box&)>&,
                   const SolverOptions& solver) override
  {
    m_Options = this->MakeTomographyOptions(solver);
    m_Plan.emplace(m_Options, NoiseType::Poisson);
    return detail::Everywhere;
  }

  void LimitHalo(Coordinates& /*halo*/) const override {}

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& solver) override
  {
    const auto read = [](const RawImageType* image) { return image != nullptr ? detail::ReadWhole(*image) : Field(); };
    m_Options.solver = solver;
    MRPETResult result =
        ReconstructMRPET({read(GetKSpaceImage()), read(GetTrajectoryImage()), detail::GetGrid(*this->GetOutput()),
                          read(GetSensitivityImage()), read(GetCalibrationImage()), read(GetNoiseImage())},
                         this->MakeSinograms(std::move(piece.field.values), piece.box), this->MakeBeam(), m_Options);
    piece.further.assign(2, result.activity);
    for (Index i = 0; i < std::ssize(result.activity.GetValues()); ++i)
    {
      const std::complex value(result.mr.GetComponent(0)[i], result.mr.GetComponent(1)[i]);
      piece.further[0].GetComponent(0)[i] = std::abs(value);
      piece.further[1].GetComponent(0)[i] = std::arg(value);
    }
    piece.field = {std::move(result.activity), {}};
    m_Plan->weights = result.summary.weights;
    return result.summary;
  }

  Index EstimateMemory(const Grid& piece, int /*components*/, int /*threads*/) const override
  {
    return detail::EstimateMRPETMemory(detail::GetGrid(*this->GetOutput()), detail::GetGrid(*GetKSpaceImage()),
                                       static_cast<int>(GetKSpaceImage()->GetNumberOfComponentsPerPixel() / 2), piece,
                                       m_Options);
  }

  std::pair<std::string, std::string> DescribeModel(unsigned output) const override
  {
    return m_Plan->Describe(output == 0 ? "joint PET" : "joint MR", "joint MR-PET reconstruction");
  }

  TomographyOptions m_Options;
  std::optional<detail::ModelPlan> m_Plan;
};

} // namespace hotv

#endif
