#ifndef hotvMRIReconstructionImageFilter_h
#define hotvMRIReconstructionImageFilter_h

#include "detail/hotvImageBridge.h"
#include "detail/hotvModelPlan.h"
#include "hotvReconstructMRI.h"
#include "hotvRegularizedImageFilter.h"

#include <itkVectorImage.h>

namespace hotv
{

/** \brief Reconstructs a complex image from raw k-space; see hotv::ReconstructMRI and hotv::KSpace.
 *
 * The input has complex pixels, or real and imaginary components for each coil. Coils may also lie along an axis with
 * the role Channels. A fourth axis is time. With the role Separate on the third axis, its slices are reconstructed one
 * by one, and stream; they share the choices of the central one. The output has the input's geometry.
 *
 * The unit of the tolerance is a quarter of the object's brightness, or less for full data with little noise.
 */
template <typename TInputImage, typename TOutputImage = itk::Image<std::complex<float>, TInputImage::ImageDimension>>
class MRIReconstructionImageFilter : public detail::WithRegularizer<RegularizedImageFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(MRIReconstructionImageFilter, RegularizedImageFilter, TInputImage, TOutputImage);
  using TrajectoryImageType = itk::VectorImage<float, TInputImage::ImageDimension>;
  using OutputSizeType = typename TOutputImage::SizeType;

  /** These are optional, and are laid out like the input. One slice or frame serves for all. */
  itkSetInputMacro(SensitivityImage, TInputImage);
  itkGetInputMacro(SensitivityImage, TInputImage);
  itkSetInputMacro(SecondSensitivityImage, TInputImage);
  itkGetInputMacro(SecondSensitivityImage, TInputImage);
  itkSetInputMacro(CalibrationImage, TInputImage);
  itkGetInputMacro(CalibrationImage, TInputImage);
  itkSetInputMacro(NoiseImage, TInputImage);
  itkGetInputMacro(NoiseImage, TInputImage);
  itkSetInputMacro(TrajectoryImage, TrajectoryImageType);
  itkGetInputMacro(TrajectoryImage, TrajectoryImageType);

  /** With a trajectory, the size of the image along the axes of space. */
  itkSetMacro(ImageSize, OutputSizeType);
  itkGetConstReferenceMacro(ImageSize, OutputSizeType);

  itkSetMacro(Method, MRIMethod);
  itkGetConstMacro(Method, MRIMethod);
  itkSetMacro(Preset, MRIPreset);
  itkGetConstMacro(Preset, MRIPreset);
  /** See MRIOptions::virtualCoils. */
  itkSetMacro(NumberOfVirtualCoils, int);
  itkGetConstMacro(NumberOfVirtualCoils, int);
  /** See MRIOptions::phaseCost. */
  void SetPhaseCost(const std::optional<double>& cost) { this->Change(m_PhaseCost, cost); }
  const std::optional<double>& GetPhaseCost() const { return m_PhaseCost; }
  /** See MRIOptions::correctsDelays. It is on by default. */
  itkSetMacro(CorrectDelays, bool);
  itkGetConstMacro(CorrectDelays, bool);
  itkBooleanMacro(CorrectDelays);
  /** See MRIOptions::keepsSamples. */
  itkSetMacro(KeepSamples, bool);
  itkGetConstMacro(KeepSamples, bool);
  itkBooleanMacro(KeepSamples);

  /** It is called for each slice or frame that is reconstructed by itself, with the index of its first voxel and the
   * one or two sets of sensitivities that are used for it. */
  using SensitivityObserver = std::function<void(const Coordinates&, const std::vector<Field>&)>;
  void SetSensitivityObserver(SensitivityObserver observer)
  {
    m_SensitivityObserver = std::move(observer);
    this->Modified();
  }

  /** A further output: a part of an infimal convolution, for ICTGV the slow (0) or the fast (1). Ask before the update.
   */
  TOutputImage* GetPartOutput(unsigned part) { return this->GetFurtherOutput(part); }

protected:
  MRIReconstructionImageFilter()
  {
    for (const char* name :
         {"SensitivityImage", "CalibrationImage", "NoiseImage", "TrajectoryImage", "SecondSensitivityImage"})
      this->AddOptionalInputName(name);
    if (TInputImage::ImageDimension > 3)
      this->SetAxisRole(3, AxisRole::Time);
    m_ImageSize.Fill(1);
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    detail::WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "Method: " << m_Method << '\n' << indent << "Preset: " << m_Preset << '\n';
    os << indent << "ImageSize: " << m_ImageSize << '\n'
       << indent << "NumberOfVirtualCoils: " << m_NumberOfVirtualCoils << '\n';
    os << indent << "PhaseCost: " << (m_PhaseCost ? std::to_string(*m_PhaseCost) : "automatic") << '\n'
       << indent << "CorrectDelays: " << m_CorrectDelays << '\n'
       << indent << "KeepSamples: " << m_KeepSamples << '\n';
  }

private:
  std::array<AxisRole, MaximumAxes> GetRoles() const
  {
    return {this->GetAxisRole(0), this->GetAxisRole(1), this->GetAxisRole(2), this->GetAxisRole(3)};
  }

  /** The calibration lines are as large as a frame, so they stream with the input. */
  bool IsOnInputGrid(const itk::DataObject* input) const override
  {
    return input == this->GetInput() || input == GetCalibrationImage();
  }
  const TInputImage* GetOriginal(unsigned /*output*/) const override { return nullptr; }

  /** A box of the one image as a box of the other: whole, but for the separate axes. */
  Box Translate(Box box, const Coordinates& size) const
  {
    for (int a = 0; a < MaximumAxes; ++a)
      if (GetRoles()[a] != AxisRole::Separate || size[a] == 1)
      {
        box.start[a] = 0;
        box.size[a] = size[a];
      }
    return box;
  }
  Box ToOutputBox(const Box& box) const override
  {
    return Translate(box, detail::GetWholeBox(*this->GetOutput()).size);
  }
  Box ToInputBox(const Box& box) const override { return Translate(box, this->GetLayout().GetGrid().size); }

  void ShapeOutput(TOutputImage& output) const override
  {
    if (this->GetMaskImage() != nullptr || this->GetDataWeightImage() != nullptr)
      throw Error("k-space takes no mask and no data weights: samples that are zero count as not measured");
    detail::Geometry geometry = detail::GetGeometry(*this->GetInput());
    geometry.size = this->GetLayout().GetGrid().size;
    for (unsigned a = 0; a < std::min(3U, TOutputImage::ImageDimension) && GetTrajectoryImage() != nullptr; ++a)
      if (this->GetAxisRole(a) == AxisRole::Space)
        geometry.size[a] = static_cast<Index>(m_ImageSize[a]);
    Grid{geometry.size}.Validate();
    if (const TInputImage* lines = GetCalibrationImage();
        lines != nullptr && detail::GetSharedRegion(*this->GetInput(), *lines) != lines->GetLargestPossibleRegion())
      throw Error("the calibration lines must have the region of the samples");
    detail::SetGeometry(output, geometry, *this->GetInput());
    detail::SetComponents(output, 2);
    output.SetMetaDataDictionary(this->GetInput()->GetMetaDataDictionary());
  }

  template <typename TImage>
  Field ReadCompanion(const TImage* image, const Box& box) const
  {
    if (image == nullptr)
      return {};
    const detail::ImageLayout layout(detail::GetGrid(*image), static_cast<int>(image->GetNumberOfComponentsPerPixel()),
                                     GetRoles());
    const Coordinates& size = layout.GetGrid().size;
    for (int a = 0; a < MaximumAxes; ++a)
      if (const Index wanted = this->GetLayout().GetGrid().size[a];
          GetRoles()[a] == AxisRole::Separate && size[a] > 1 && size[a] != wanted)
        throw Error("the samples have " + std::to_string(wanted) + " slices or frames, and another input has " +
                    std::to_string(size[a]));
    return detail::ReadPixels(detail::PixelBuffer<const detail::ComponentOf<TImage>>(*image), layout,
                              Translate(box, size));
  }

  KSpace ReadScan(Field samples, const Box& box) const
  {
    const Grid image{ToOutputBox(box).size, samples.GetGrid().spacing};
    return {std::move(samples),
            ReadCompanion(GetTrajectoryImage(), box),
            image,
            ReadCompanion(GetSensitivityImage(), box),
            ReadCompanion(GetCalibrationImage(), box),
            ReadCompanion(GetNoiseImage(), box),
            ReadCompanion(GetSecondSensitivityImage(), box)};
  }

  double PlanModel(const detail::ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    const Grid& grid = layout.GetGrid();
    const Box central = ToInputBox({{grid.size[0] / 2, grid.size[1] / 2, grid.size[2] / 2, grid.size[3] / 2}});
    m_Options = {this->MakeOptions(solver),  m_Method,    m_Preset,        m_NumberOfVirtualCoils,
                 solver.maximumSearchMemory, m_PhaseCost, m_CorrectDelays, m_KeepSamples};
    MRIOptions first = m_Options;
    first.regularizer = m_Options.ChooseRegularizer(central.size[3]);
    m_Plan.emplace(first, NoiseType::Gaussian);
    if (this->CountFurtherOutputs() >
        (m_Method == MRIMethod::Regularized ? first.regularizer->GetPartNames().size() : 0))
      throw Error("a part is asked for that the regulariser does not have");
    m_Warnings.clear();
    if (central.size != grid.size && m_Method == MRIMethod::Regularized)
    {
      Field samples = read(central).values;
      const Summary shared = PlanMRI(ReadScan(std::move(samples), central), m_Options);
      m_Options.regularizer = shared.regularizer;
      m_Options.weights = shared.weights;
      if (const auto cost = shared.findings.find("phase_cost"); cost != shared.findings.end())
        m_Options.phaseCost = cost->second[0];
      m_Warnings = shared.warnings;
      m_Options.strength = 1;
      if (shared.noiseLevel > 0)
        m_Options.noiseLevel = shared.noiseLevel;
    }
    return detail::Everywhere;
  }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& solver) override
  {
    m_Options.solver = solver;
    m_Options.maximumMemory = this->GetMaximumMemory();
    KSpace scan = ReadScan(std::move(piece.field.values), piece.box);
    if (piece.box.size == this->GetLayout().GetGrid().size)
      this->ReleaseInputsEarly();
    if (m_SensitivityObserver)
      m_Options.sensitivityObserver = [this, start = piece.box.start](const std::vector<Field>& sets)
      { m_SensitivityObserver(start, sets); };
    ModelResult result =
        ReconstructMRI(std::move(scan), m_Options, this->CountFurtherOutputs() > 0 ? &piece.further : nullptr);
    piece.field = {std::move(result.image), {}};
    m_Plan->weights = result.summary.weights;
    m_Plan->regularizer = result.summary.regularizer;
    result.summary.warnings.insert(result.summary.warnings.begin(), m_Warnings.begin(), m_Warnings.end());
    return result.summary;
  }

  /** The rest depends on how much has been measured, and the model checks it. */
  Index EstimateMemory(const Grid& /*piece*/, int /*components*/, int /*threads*/) const override { return 0; }

  std::pair<std::string, std::string> DescribeModel(unsigned output) const override
  {
    if (m_Method != MRIMethod::Regularized)
      return {m_Method == MRIMethod::Sense ? "SENSE" : "sum of squares",
              m_Method == MRIMethod::Sense ? "CG-SENSE" : "sum of squares"};
    return m_Plan->Describe(output == 0 ? "reconstructed"
                                        : m_Plan->regularizer->GetPartNames().at(output - 1) + " part",
                            "MRI reconstruction");
  }

  OutputSizeType m_ImageSize;
  MRIMethod m_Method = MRIMethod::Regularized;
  MRIPreset m_Preset = MRIPreset::Automatic;
  int m_NumberOfVirtualCoils = 0;
  std::optional<double> m_PhaseCost;
  bool m_CorrectDelays = true;
  bool m_KeepSamples = false;
  SensitivityObserver m_SensitivityObserver;
  std::vector<std::string> m_Warnings; ///< of the plan that slices share
  MRIOptions m_Options;
  std::optional<detail::ModelPlan> m_Plan;
};

} // namespace hotv

#endif
