#ifndef hotvModelImageFilter_h
#define hotvModelImageFilter_h

#include "detail/hotvFilterSupport.h"
#include "detail/hotvPixelAccess.h"
#include "detail/hotvRiskRecord.h"
#include "hotvAxisRole.h"
#include "hotvFilterMacros.h"
#include "hotvMetaData.h"
#include "hotvPlanningEvent.h"
#include "hotvSolverOptions.h"
#include "hotvSummary.h"

#include <itkImage.h>
#include <itkImageToImageFilter.h>
#include <optional>

namespace hotv
{

/** \brief The base of filters that solve a variational model.
 *
 * It turns images into fields and back, streams, and reports progress. Pixels may be scalars, vectors of fixed or
 * variable length, or complex numbers, on one to four axes. Work is done in single precision; integer output is rounded
 * and clamped. Geometry and metadata are kept. Voxels that are outside the mask, padding (metadata::PaddingRange) or
 * not finite take no part and pass through.
 *
 * Where influence is local, a requested region is solved with a halo around it. Automatic choices are made once, from
 * samples of the whole input, so pieces join without a seam. For that the filter updates its input slab by slab before
 * the first piece.
 *
 * As in ITK, the voxels of a mask or another input go with those of the input that have the same index. Such an input
 * has the input's origin, spacing and direction, and a region that covers the input's, so it need not be cropped with
 * it.
 *
 * PlanningEvent comes while the automatic choices are made, and then IterationEvent and ProgressEvent every few
 * iterations. AbortGenerateData is heeded as often. The result does not depend on the number of work units. Unusable
 * input or settings throw an itk::ExceptionObject.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ModelImageFilter : public itk::ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ModelImageFilter);

  using Self = ModelImageFilter;
  using Superclass = itk::ImageToImageFilter<TInputImage, TOutputImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  static constexpr unsigned ImageDimension = TInputImage::ImageDimension;
  static_assert(ImageDimension <= MaximumAxes && TOutputImage::ImageDimension <= MaximumAxes,
                "Images have at most four axes");

  using MaskImageType = itk::Image<std::uint8_t, ImageDimension>;
  using DataWeightImageType = itk::Image<float, ImageDimension>;
  using SizeType = typename TInputImage::SizeType;

  itkTypeMacro(ModelImageFilter, ImageToImageFilter);

  /** Optional; non-zero inside. It lies on the input's grid, but may have length one along the fourth axis. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** Optional; how much each voxel's data count (see MaskedField::weights). It lies on the input's grid like the mask.
   * Along an axis of channels, the first is taken. */
  itkSetInputMacro(DataWeightImage, DataWeightImageType);
  itkGetInputMacro(DataWeightImage, DataWeightImageType);

  /** Optional, for denoising, inpainting and deconvolution; see MaskedField::guide. It lies on the input's grid like
   * the mask, and may have other components. */
  itkSetInputMacro(GuideImage, TInputImage);
  itkGetInputMacro(GuideImage, TInputImage);

  /** By default the first three axes are space, and the volumes along a fourth are separate. */
  void SetAxisRole(unsigned axis, AxisRole role);
  AxisRole GetAxisRole(unsigned axis) const { return m_AxisRoles.at(axis); }

  /** Whether each component of the pixels is solved by itself, with its own noise and weights. Denoising, inpainting,
   * deconvolution and zoom can do that. Until this is set, they do if the input has metadata::ChannelNames, as the
   * files of microscopes do. Where an axis has the role Channels, all channels stay together. */
  void SetSeparateChannels(bool separates) { this->Change(m_SeparateChannels, std::optional(separates)); }

  /** Stop at this estimated RMS distance from the minimiser, in units of the noise level; 0.01 by default. With 0, all
   * iterations run. */
  itkSetMacro(Tolerance, double);
  itkGetConstMacro(Tolerance, double);

  itkSetMacro(MaximumNumberOfIterations, int);
  itkGetConstMacro(MaximumNumberOfIterations, int);

  /** By default the fastest for the task. */
  itkSetMacro(Algorithm, Algorithm);
  itkGetConstMacro(Algorithm, Algorithm);
  /** Of ADMM and Douglas-Rachford; Fourier by default. */
  itkSetMacro(Preconditioner, Preconditioner);
  itkGetConstMacro(Preconditioner, Preconditioner);

  /** The bytes that the solver may take beside the input and output buffers; 0, the default, for no limit. A region
   * that needs more is solved in pieces. */
  void SetMaximumMemory(std::int64_t bytes);
  itkGetConstMacro(MaximumMemory, std::int64_t);

  /** The bytes that the search for automatic weights may take; 0, the default, for no limit. If it needs more, the
   * filter refuses. */
  void SetMaximumPlanningMemory(std::int64_t bytes) { m_MaximumPlanningMemory = bytes; }
  itkGetConstMacro(MaximumPlanningMemory, std::int64_t);

  /** For observers: the iterations of the piece in hand, and its gap and distance as in hotv::Progress. */
  virtual int GetElapsedIterations() const { return m_Progress.iteration; }
  double GetCurrentGap() const { return m_Progress.gap; }
  double GetCurrentDistance() const { return m_Progress.distance; }

  /** Of all pieces since the input or a setting last changed: the worst of each figure, and the total time. */
  const Summary& GetSummary() const { return m_Summary; }

  /** How far a requested region is padded. This makes the automatic choices if they are still to be made. */
  SizeType ComputeHalo();

  /** The least MaximumMemory that will do. This makes the automatic choices if they are still to be made. */
  std::int64_t ComputeLeastMemory();

  /** The weights, the noise level and the regulariser's parameters, before anything is solved. This makes the automatic
   * choices if they are still to be made. Filters that choose while they solve leave them empty. */
  Summary ComputePlan()
  {
    ComputeHalo();
    return DescribePlan();
  }

protected:
  /// @cond INTERNAL
  using BoxReader = std::function<MaskedField(const Box&)>;

  ModelImageFilter();
  ~ModelImageFilter() override = default;

  /** Makes the choices that hold for the whole image, and returns how far influence reaches, in the finest steps. */
  virtual double PlanModel(const detail::ImageLayout& layout, const BoxReader& read, const SolverOptions& options) = 0;

  /** Replaces a piece by its result. Voxels that it takes out of the mask pass through. */
  virtual Summary SolvePiece(detail::Piece& piece, const SolverOptions& options) = 0;

  /** The bytes that SolvePiece takes beside the piece itself. */
  virtual Index EstimateMemory(const Grid& piece, int components, int threads) const = 0;

  /** For metadata::DerivationLabel and metadata::Derivation. An empty label records nothing. */
  virtual std::pair<std::string, std::string> DescribeModel(unsigned output) const = 0;

  virtual bool TakesGuide() const { return false; }
  /** For a model whose reach differs between the axes. */
  virtual void LimitHalo(Coordinates& /*halo*/) const {}
  virtual Summary DescribePlan() const { return {}; }

  /** Sets the geometry, components and metadata of an output; by default to those of the input. */
  virtual void ShapeOutput(TOutputImage& output) const;
  /** The model box of the output that a model box of the input gives, and that of the input which one needs. */
  virtual Box ToOutputBox(const Box& box) const { return box; }
  virtual Box ToInputBox(const Box& box) const { return box; }
  /** The image whose metadata an output has, and which passes through to it outside the mask; or null. */
  virtual const TInputImage* GetOriginal(unsigned output) const { return output == 0 ? this->GetInput() : nullptr; }
  /** Other inputs are requested whole. */
  virtual bool IsOnInputGrid(const itk::DataObject* /*input*/) const { return true; }
  /** Adds what a model's own inputs say to a box that has been read. */
  virtual void AmendInputs(MaskedField& /*field*/, const Box& /*box*/) const {}

  const detail::ImageLayout& GetLayout() const { return m_Layout; }
  /** For detail::ChannelPlans; one if the components stay together. */
  int CountSeparateChannels() const
  {
    const bool separates =
        m_SeparateChannels.value_or(this->GetInput()->GetMetaDataDictionary().HasKey(metadata::ChannelNames));
    return separates && Grid{m_Layout.GetChannelSize()}.GetNumberOfVoxels() == 1 ? m_Layout.GetNumberOfComponents() : 1;
  }
  /** The last axis that has the role of time and a length, if any. */
  std::optional<int> FindTimeAxis() const
  {
    for (int a = ImageDimension - 1; a >= 0; --a)
      if (m_AxisRoles[a] == AxisRole::Time && m_Layout.GetGrid().size[a] > 1)
        return a;
    return std::nullopt;
  }

  /** Of an input on the grid, with positions that count from the first voxel of the primary input. */
  template <typename TImage>
  detail::PixelBuffer<const detail::ComponentOf<TImage>> GetPixels(const TImage& image) const
  {
    return {image, this->GetInput()->GetLargestPossibleRegion()};
  }
  Field ReadImage(const TInputImage& image, const Box& modelBox) const;
  Mask ReadMask(const MaskImageType& image, const Box& modelBox) const;

  /** An output after the first, which is made if need be. It receives that entry of Piece::further. */
  TOutputImage* GetFurtherOutput(unsigned number);
  std::size_t CountFurtherOutputs() const { return this->GetNumberOfIndexedOutputs() - 1; }

  /** From SolvePiece, once the whole of every input has been read: frees those that have their ReleaseDataFlag on. */
  void ReleaseInputsEarly()
  {
    this->RestoreInputReleaseDataFlags();
    this->ReleaseInputs();
    this->CacheInputReleaseDataFlags();
  }

  template <typename T>
  void Change(T& setting, const T& value)
  {
    if (std::exchange(setting, value) != value)
      this->Modified();
  }

  /** For a setting that has no bearing on the search for weights, which is then not solved again. */
  void ModifiedAfterSearch();
  /// @endcond

  void VerifyInputInformation() ITKv5_CONST override;
  void GenerateOutputInformation() override;
  void EnlargeOutputRequestedRegion(itk::DataObject* output) override;
  void GenerateInputRequestedRegion() override;
  void GenerateData() override;
  void PrintSelf(std::ostream& os, itk::Indent indent) const override;

private:
  /** The bytes that a piece takes, with its field and mask. */
  Index GetPieceMemory(const Grid& piece) const;

  /** Their observer moves the progress from `from` to `to`. */
  SolverOptions MakeSolverOptions(double from, double to);
  int CountThreads() const;

  itk::ModifiedTimeType GetInputTime() const;
  /** Runs `work` with the record of an earlier search. If it throws, the record is dropped. */
  static void WithRecord(std::shared_ptr<detail::RiskRecord>& record, SolverOptions options,
                         const std::function<void(const SolverOptions&)>& work);
  void EnsurePlan();
  void RecordDerivations();
  void RequestInputs(const Box& imageBox);
  void UpdateInputsFor(const Box& modelBox);
  MaskedField ReadInputs(const Box& modelBox) const;
  /** The model box of the input that the requested region needs, without a halo. */
  Box GetWantedBox() const;
  void WriteOutputs(detail::Piece& piece, const Box& core);
  void SolveRequestedRegion();

  std::array<AxisRole, MaximumAxes> m_AxisRoles{AxisRole::Space, AxisRole::Space, AxisRole::Space, AxisRole::Separate};
  std::optional<bool> m_SeparateChannels;
  double m_Tolerance = SolverOptions().tolerance;
  int m_MaximumNumberOfIterations = SolverOptions().maximumIterations;
  Algorithm m_Algorithm = SolverOptions().algorithm;
  Preconditioner m_Preconditioner = SolverOptions().preconditioner;
  std::int64_t m_MaximumMemory = 0;
  std::int64_t m_MaximumPlanningMemory = 0;
  Progress m_Progress;
  Summary m_Summary;
  detail::ImageLayout m_Layout;
  detail::ImageLayout m_OutputLayout;
  std::vector<itk::MetaDataDictionary> m_Dictionaries; ///< of the outputs, before this filter's derivation
  Coordinates m_Halo{};
  itk::ModifiedTimeType m_InformedFor = 0; ///< the input time at the start of the update in hand
  itk::ModifiedTimeType m_PlannedFor = 0;
  itk::ModifiedTimeType m_SearchedFor = 0; ///< the input time for which the two records hold
  std::shared_ptr<detail::RiskRecord> m_PlanningRisks;
  std::shared_ptr<detail::RiskRecord> m_SolvingRisks; ///< of models that choose while they solve the whole image
  std::vector<std::pair<std::string, std::string>>
      m_Steps; ///< what DescribeModel said of the pixels that the outputs hold
  itk::ModifiedTimeType m_SolvedFor = 0;
};

} // namespace hotv

#include "hotvModelImageFilter.hxx"

#endif
