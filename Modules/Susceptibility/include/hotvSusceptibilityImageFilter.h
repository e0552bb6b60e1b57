#ifndef hotvSusceptibilityImageFilter_h
#define hotvSusceptibilityImageFilter_h

#include "detail/hotvImageBridge.h"
#include "detail/hotvModelPlan.h"
#include "hotvRegularizedImageFilter.h"
#include "hotvScanSettings.h"

namespace hotv
{

/** \brief Maps magnetic susceptibility, in ppm, from gradient-echo phase; see hotv::MapSusceptibility.
 *
 * The input is the phase as the scanner stored it, a phase difference, a field map, a complex image, or the real part
 * beside an ImaginaryImage. Its echoes lie along a fourth axis, or are the components of its pixels. Echo times and the
 * field strength come from the hotv::Acquisition that our readers record, and the field runs along the patient's axis,
 * unless they are set. Without a MaskImage it makes a mask.
 *
 * Every voxel bears on every other, so nothing streams. Inputs that have their ReleaseDataFlag on are freed before the
 * solver starts. The unit of the tolerance is 0.1 ppm.
 */
template <typename TInputImage, typename TOutputImage = itk::Image<float, 3>>
class SusceptibilityImageFilter : public detail::WithRegularizer<RegularizedImageFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(SusceptibilityImageFilter, RegularizedImageFilter, TInputImage, TOutputImage);
  using typename Superclass::MaskImageType;
  static_assert(TInputImage::ImageDimension >= 3 && TOutputImage::ImageDimension >= 3, "Susceptibility needs volumes");

  /** Optional, with one volume or one for each echo. It weights the phase, and improves the automatic mask. */
  itkSetInputMacro(MagnitudeImage, TInputImage);
  itkGetInputMacro(MagnitudeImage, TInputImage);
  /** If given, the input is the real part. */
  itkSetInputMacro(ImaginaryImage, TInputImage);
  itkGetInputMacro(ImaginaryImage, TInputImage);
  /** Optional: the region in which the map's mean is zero. By default that is the whole map. */
  itkSetInputMacro(ReferenceImage, MaskImageType);
  itkGetInputMacro(ReferenceImage, MaskImageType);

  void SetScanSettings(const ScanSettings& settings) { this->Change(m_Settings, settings); }
  const ScanSettings& GetScanSettings() const { return m_Settings; }
  /** In seconds. These two set a part of the ScanSettings. */
  void SetEchoTimes(const std::vector<double>& times) { this->Change(m_Settings.echoTimes, times); }
  void SetFieldStrength(double tesla) { this->Change(m_Settings.fieldStrength, tesla); }

  /** See SusceptibilityOptions::erosion. */
  itkSetMacro(Erosion, int);
  itkGetConstMacro(Erosion, int);

  /** How the mask is made if there is no MaskImage. */
  itkSetMacro(MaskMethod, MaskMethod);
  itkGetConstMacro(MaskMethod, MaskMethod);

  /** One where the map exists, and zero elsewhere. */
  TOutputImage* GetMaskOutput() { return this->GetFurtherOutput(0); }

  /** After an update: the settings with all that was left open filled in. */
  const ScanSettings& GetUsedScanSettings() const { return m_Used; }
  /** After an update; see SusceptibilityResult::seemsInverted. */
  itkGetConstMacro(SeemsInverted, bool);
  const ScanFindings& GetFindings() const { return m_Findings; }

protected:
  SusceptibilityImageFilter()
  {
    for (const char* name : {"MagnitudeImage", "ImaginaryImage", "ReferenceImage"})
      this->AddOptionalInputName(name);
    if (TInputImage::ImageDimension > 3)
      this->SetAxisRole(3, AxisRole::Channels);
    GetMaskOutput();
  }

  void VerifyInputInformation() ITKv5_CONST override
  {
    Superclass::VerifyInputInformation();
    if (const TInputImage* magnitude = GetMagnitudeImage())
    {
      if (!magnitude->GetLargestPossibleRegion().IsInside(GetMagnitudeRegion()) ||
          !detail::LieAlike(*this->GetInput(), *magnitude, this->GetCoordinateTolerance(),
                            this->GetDirectionTolerance(), 3))
        itkExceptionMacro(<< "the magnitude and the phase do not lie on the same grid");
    }
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    detail::WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "ScanSettings: " << m_Settings << '\n' << indent << "Erosion: " << m_Erosion << '\n';
    os << indent << "MaskMethod: " << m_MaskMethod << '\n';
  }

private:
  bool IsOnInputGrid(const itk::DataObject* input) const override
  {
    return input != GetMagnitudeImage() || input == this->GetInput();
  }
  const TInputImage* GetOriginal(unsigned /*output*/) const override { return nullptr; }

  /** The voxels of the phase, in all volumes that the magnitude has. */
  typename TInputImage::RegionType GetMagnitudeRegion() const
  {
    auto region = GetMagnitudeImage()->GetLargestPossibleRegion();
    for (unsigned a = 0; a < 3; ++a)
    {
      region.SetIndex(a, this->GetInput()->GetLargestPossibleRegion().GetIndex(a));
      region.SetSize(a, this->GetInput()->GetLargestPossibleRegion().GetSize(a));
    }
    return region;
  }

  void ShapeOutput(TOutputImage& output) const override
  {
    for (unsigned a = 0; a < TInputImage::ImageDimension; ++a)
      if (this->GetAxisRole(a) != (a < 3 ? AxisRole::Space : AxisRole::Channels))
        throw Error("the axes of a gradient-echo scan take no other roles");
    if (this->GetDataWeightImage() != nullptr)
      throw Error("susceptibility mapping takes its data weights from the magnitude");
    detail::SetGeometry(output, detail::GetGeometry(*this->GetInput()).Project(3), *this->GetInput());
    detail::SetComponents(output, 1);
    output.SetMetaDataDictionary(detail::DescribeMap(this->GetInput()->GetMetaDataDictionary(),
                                                     &output == this->GetOutput()
                                                         ? detail::Quantity{"QSM", "ppm", {-0.15, 0.25}, "MR"}
                                                         : detail::Quantity{"MASK", "", {}, "MR", 1}));
  }

  void EnlargeOutputRequestedRegion(itk::DataObject* output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  double PlanModel(const detail::ImageLayout&, const typename Superclass::BoxReader&,
                   const SolverOptions& solver) override
  {
    m_Plan.emplace(this->MakeOptions(solver), NoiseType::Gaussian);
    return detail::Everywhere;
  }

  detail::ScanImages ReadScan(detail::Piece& piece) const
  {
    const auto getAcquisition = [](const TInputImage& image)
    { return GetAcquisition(image.GetMetaDataDictionary()).value_or(Acquisition()); };
    detail::ScanImages images{std::move(piece.field), getAcquisition(*this->GetInput())};
    images.isComplex = detail::GetHeader(*this->GetInput()).pixel.kind == detail::PixelKind::Complex;
    images.hasMask = this->GetMaskImage() != nullptr;
    images.volumes = static_cast<int>(detail::GetGeometry(*this->GetInput()).size[3]);
    if (const TInputImage* imaginary = GetImaginaryImage())
      images.imaginary = detail::ReadVolumes(*imaginary, detail::GetSharedRegion(*this->GetInput(), *imaginary));
    if (const TInputImage* magnitude = GetMagnitudeImage())
    {
      if (images.isComplex)
        throw Error("a complex image has its magnitude already");
      images.magnitude = detail::ReadVolumes(*magnitude, GetMagnitudeRegion());
      images.magnitudeAcquisition = getAcquisition(*magnitude);
    }
    return images;
  }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& solver) override
  {
    SusceptibilityOptions options{this->MakeOptions(solver), m_Erosion, {}, this->GetMaximumMemory(), m_MaskMethod};
    if (const MaskImageType* reference = GetReferenceImage())
      options.reference = this->ReadMask(*reference, piece.box);
    m_Used = m_Settings;
    if (const auto& axes = this->GetInput()->GetDirection(); !m_Used.fieldDirection)
      m_Used.fieldDirection = {axes(2, 0), axes(2, 1), axes(2, 2)};
    detail::ScanImages images = ReadScan(piece);
    this->ReleaseInputsEarly();

    GradientEchoes scan = detail::InterpretScan(std::move(images), m_Used);
    SusceptibilityResult result = MapSusceptibility(std::move(scan), options);
    piece.further.emplace_back(result.image.GetGrid());
    std::ranges::copy(result.mask, piece.further[0].GetComponent(0));
    piece.field = {std::move(result.image), {}};
    m_SeemsInverted = result.seemsInverted;
    m_Findings = result.findings;
    if (!m_Findings.hasMagnitude)
      itkWarningMacro(<< "there is no magnitude, so noisy voxels count in full and no brain can be found");
    m_Plan->weights = result.summary.weights;
    return result.summary;
  }

  /** Up to the mask. What the solver needs depends on that, and the model checks it. */
  Index EstimateMemory(const Grid& piece, int components, int /*threads*/) const override
  {
    return piece.GetNumberOfVoxels() * (components * (GetImaginaryImage() ? 3 : 1) + 6) * Index{sizeof(float)};
  }

  std::pair<std::string, std::string> DescribeModel(unsigned output) const override
  {
    return output == 0 ? m_Plan->Describe("QSM", "susceptibility mapping")
                       : std::pair<std::string, std::string>("QSM mask", "mask of a susceptibility map");
  }

  ScanSettings m_Settings;
  ScanSettings m_Used;
  int m_Erosion = SusceptibilityOptions::DefaultErosion;
  MaskMethod m_MaskMethod = MaskMethod::Automatic;
  bool m_SeemsInverted = false;
  ScanFindings m_Findings;
  std::optional<detail::ModelPlan> m_Plan;
};

} // namespace hotv

#endif
