#ifndef hotvModelImageFilter_hxx
#define hotvModelImageFilter_hxx

#include "hotvModelImageFilter.h"

#include "detail/hotvException.h"
#include "detail/hotvFilterThreads.h"
#include "hotvError.h"

namespace hotv
{

template <typename TInputImage, typename TOutputImage>
ModelImageFilter<TInputImage, TOutputImage>::ModelImageFilter()
{
  this->AddOptionalInputName("MaskImage", 1);
  this->AddOptionalInputName("DataWeightImage");
  this->AddOptionalInputName("GuideImage");
  // Files store geometry in single precision, which ITK's tolerances of a millionth would reject.
  this->SetCoordinateTolerance(1e-2);
  this->SetDirectionTolerance(1e-4);
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::SetAxisRole(unsigned axis, AxisRole role)
{
  if (axis >= ImageDimension)
    itkExceptionMacro(<< "the image has no axis " << axis);
  if (std::exchange(m_AxisRoles[axis], role) != role)
    this->Modified();
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::SetMaximumMemory(std::int64_t bytes)
{
  if (std::exchange(m_MaximumMemory, bytes) == bytes)
    return;
  // The automatic choices do not depend on it, and it is often set from them.
  const bool isPlanned = m_PlannedFor >= GetInputTime();
  ModifiedAfterSearch();
  if (isPlanned)
    m_PlannedFor = GetInputTime();
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::ModifiedAfterSearch()
{
  const bool isSearched = m_SearchedFor >= GetInputTime();
  this->Modified();
  if (isSearched)
    m_SearchedFor = GetInputTime();
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() ITKv5_CONST
{
  if (GetGuideImage() != nullptr && !TakesGuide())
    itkExceptionMacro(<< "this filter takes no guide");
  const TInputImage& input = *this->GetInput();
  for (const auto& name : this->GetInputNames())
  {
    const itk::DataObject* object = this->itk::ProcessObject::GetInput(name);
    const auto* other = dynamic_cast<const itk::ImageBase<ImageDimension>*>(object);
    if (other == nullptr || other == &input || !IsOnInputGrid(object))
      continue;
    const std::string what = name == "MaskImage" ? "the mask" : name;
    if (!other->GetLargestPossibleRegion().IsInside(detail::GetSharedRegion(input, *other)))
      itkExceptionMacro(<< what << " has the size " << detail::DescribeRegion(other->GetLargestPossibleRegion())
                        << ", and does not cover the image of "
                        << detail::DescribeRegion(input.GetLargestPossibleRegion()));
    if (!detail::LieAlike(input, *other, this->GetCoordinateTolerance(), this->GetDirectionTolerance()))
      itkExceptionMacro(<< what << " and the image do not occupy the same physical space");
  }
}

template <typename TInputImage, typename TOutputImage>
TOutputImage* ModelImageFilter<TInputImage, TOutputImage>::GetFurtherOutput(unsigned number)
{
  while (CountFurtherOutputs() <= number)
    this->SetNthOutput(this->GetNumberOfIndexedOutputs(), this->MakeOutput(this->GetNumberOfIndexedOutputs()));
  return this->GetOutput(number + 1);
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::ShapeOutput(TOutputImage& output) const
{
  const TInputImage& input = *this->GetInput();
  output.CopyInformation(&input);
  detail::SetComponents(output, static_cast<int>(input.GetNumberOfComponentsPerPixel()));
  output.SetMetaDataDictionary(input.GetMetaDataDictionary());
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  m_InformedFor = GetInputTime();
  const auto getLayout = [this](const auto& image)
  {
    return detail::ImageLayout(detail::GetGrid(image), static_cast<int>(image.GetNumberOfComponentsPerPixel()),
                               m_AxisRoles);
  };
  detail::WithModelExceptions(
      [&]
      {
        m_Layout = getLayout(*this->GetInput());
        m_Dictionaries.clear();
        for (unsigned n = 0; n <= CountFurtherOutputs(); ++n)
        {
          TOutputImage& output = *this->GetOutput(n);
          ShapeOutput(output);
          if (const TInputImage* original = GetOriginal(n); n > 0 && original != nullptr)
          {
            output.CopyInformation(original);
            output.SetLargestPossibleRegion(this->GetOutput()->GetLargestPossibleRegion());
            output.SetMetaDataDictionary(original->GetMetaDataDictionary());
          }
          m_Dictionaries.push_back(output.GetMetaDataDictionary());
        }
        m_OutputLayout = getLayout(*this->GetOutput());
      });
  // ITK asks for the information again after an update, and then keeps the pixels.
  if (m_SolvedFor >= m_InformedFor && m_Steps.size() == m_Dictionaries.size())
    RecordDerivations();
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::RecordDerivations()
{
  for (unsigned n = 0; n < m_Steps.size(); ++n)
  {
    const TInputImage* original = GetOriginal(n);
    // The filters before this one have said what they did only since they ran.
    this->GetOutput(n)->SetMetaDataDictionary(detail::WithDerivation(
        original ? original->GetMetaDataDictionary()
                 : detail::WithHistory(m_Dictionaries[n], this->GetInput()->GetMetaDataDictionary()),
        m_Steps[n].first, m_Steps[n].second));
  }
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::EnlargeOutputRequestedRegion(itk::DataObject* output)
{
  auto& image = dynamic_cast<itk::ImageBase<TOutputImage::ImageDimension>&>(*output);
  const auto& largest = image.GetLargestPossibleRegion();
  const Box wanted = m_OutputLayout.ToModelBox(detail::ToBox(image.GetRequestedRegion(), largest));
  image.SetRequestedRegion(detail::ToRegion(m_OutputLayout.ToImageBox(wanted), largest));
}

template <typename TInputImage, typename TOutputImage>
Box ModelImageFilter<TInputImage, TOutputImage>::GetWantedBox() const
{
  const TOutputImage& output = *this->GetOutput();
  return ToInputBox(
      m_OutputLayout.ToModelBox(detail::ToBox(output.GetRequestedRegion(), output.GetLargestPossibleRegion())));
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  TOutputImage& output = *this->GetOutput();
  if (!output.VerifyRequestedRegion())
    return; // ITK reports it
  // The whole image needs no halo, and its plan can wait until the input is there.
  if (output.GetRequestedRegion() != output.GetLargestPossibleRegion())
    detail::WithModelExceptions([&] { EnsurePlan(); });
  RequestInputs(m_Layout.ToImageBox(m_Layout.Pad(GetWantedBox(), m_Halo)));
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::RequestInputs(const Box& imageBox)
{
  for (const auto& input : this->GetInputs())
    if (auto* image = dynamic_cast<itk::ImageBase<ImageDimension>*>(input.GetPointer()); image && IsOnInputGrid(image))
    {
      Box box = imageBox;
      if (ImageDimension == MaximumAxes && image->GetLargestPossibleRegion().GetSize(ImageDimension - 1) == 1)
      {
        box.start.back() = 0;
        box.size.back() = 1;
      }
      image->SetRequestedRegion(detail::ToRegion(box, detail::GetSharedRegion(*this->GetInput(), *image)));
    }
    else if (input)
      input->SetRequestedRegionToLargestPossibleRegion();
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::UpdateInputsFor(const Box& modelBox)
{
  // Whole slices (whole rows in two dimensions), so that one update serves all the boxes beside this one.
  Box slab = modelBox;
  for (unsigned a = 0; a < std::min(2U, ImageDimension - 1); ++a)
  {
    slab.start[a] = 0;
    slab.size[a] = m_Layout.GetGrid().size[a];
  }
  RequestInputs(m_Layout.ToImageBox(slab));
  for (const auto& input : this->GetInputs())
    if (input)
    {
      input->PropagateRequestedRegion();
      input->UpdateOutputData();
      if (input->RequestedRegionIsOutsideOfTheBufferedRegion())
        throw Error("an input holds no pixels for part of its region");
    }
}

template <typename TInputImage, typename TOutputImage>
Field ModelImageFilter<TInputImage, TOutputImage>::ReadImage(const TInputImage& image, const Box& modelBox) const
{
  return detail::ReadPixels(GetPixels(image), m_Layout, modelBox);
}

template <typename TInputImage, typename TOutputImage>
Mask ModelImageFilter<TInputImage, TOutputImage>::ReadMask(const MaskImageType& image, const Box& modelBox) const
{
  return detail::ReadMask(GetPixels(image), m_Layout, modelBox);
}

template <typename TInputImage, typename TOutputImage>
MaskedField ModelImageFilter<TInputImage, TOutputImage>::ReadInputs(const Box& modelBox) const
{
  MaskedField field{ReadImage(*this->GetInput(), modelBox), {}};
  if (const MaskImageType* mask = GetMaskImage())
    field.mask = ReadMask(*mask, modelBox);
  if (const DataWeightImageType* weights = GetDataWeightImage())
  {
    const detail::ImageLayout plain(m_Layout.GetGrid(), 1, {});
    field.weights = detail::ReadPixels(GetPixels(*weights), plain, modelBox);
    field.Validate();
  }
  if (const TInputImage* guide = GetGuideImage())
  {
    const detail::ImageLayout plain(m_Layout.GetGrid(), static_cast<int>(guide->GetNumberOfComponentsPerPixel()), {});
    field.guide = detail::ReadPixels(GetPixels(*guide), plain, modelBox);
  }
  detail::MaskPadding(field, this->GetInput()->GetMetaDataDictionary());
  AmendInputs(field, modelBox);
  return field;
}

template <typename TInputImage, typename TOutputImage>
itk::ModifiedTimeType ModelImageFilter<TInputImage, TOutputImage>::GetInputTime() const
{

  itk::ModifiedTimeType time = this->GetMTime();
  for (const auto& name : this->GetInputNames())
    if (const itk::DataObject* input = this->itk::ProcessObject::GetInput(name))
      time = std::max(time, detail::GetChangeTime(*input));
  return time;
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::EnsurePlan()
{
  // Some sources mark themselves as modified while they run, which is no reason for a new plan between two pieces.
  const itk::ModifiedTimeType time = m_InformedFor;
  if (m_PlannedFor >= time)
    return;
  if (m_SearchedFor < time)
    m_PlanningRisks = m_SolvingRisks = nullptr;
  const detail::Stopwatch stopwatch;
  m_Summary = {};
  SolverOptions options = MakeSolverOptions(0, 0);
  options.maximumSearchMemory = m_MaximumPlanningMemory;
  options.observer = [this](const Progress&)
  {
    this->InvokeEvent(PlanningEvent());
    if (this->GetAbortGenerateData())
      throw itk::ProcessAborted(__FILE__, __LINE__);
  };
  const BoxReader read = [this, notify = options.observer](const Box& box)
  {
    notify({});
    UpdateInputsFor(box);
    return ReadInputs(box);
  };
  this->SetAbortGenerateData(false);
  WithRecord(m_PlanningRisks, options,
             [&](const SolverOptions& own) { m_Halo = m_Layout.GetHalo(PlanModel(m_Layout, read, own)); });
  LimitHalo(m_Halo);
  m_Summary.seconds = stopwatch.GetSeconds();
  m_PlannedFor = m_SearchedFor = time;
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::WithRecord(std::shared_ptr<detail::RiskRecord>& record,
                                                             SolverOptions options,
                                                             const std::function<void(const SolverOptions&)>& work)
{
  options.riskRecord = record ? std::exchange(record, nullptr) : std::make_shared<detail::RiskRecord>();
  options.riskRecord->Rewind();
  work(options);
  record = options.riskRecord;
}

template <typename TInputImage, typename TOutputImage>
auto ModelImageFilter<TInputImage, TOutputImage>::ComputeHalo() -> SizeType
{
  this->UpdateOutputInformation();
  detail::WithModelExceptions([&] { EnsurePlan(); });
  SizeType halo;
  std::copy_n(m_Halo.begin(), ImageDimension, halo.begin());
  return halo;
}

template <typename TInputImage, typename TOutputImage>
std::int64_t ModelImageFilter<TInputImage, TOutputImage>::ComputeLeastMemory()
{
  ComputeHalo();
  return GetPieceMemory(m_Layout.GetSmallestPiece(m_Halo));
}

template <typename TInputImage, typename TOutputImage>
Index ModelImageFilter<TInputImage, TOutputImage>::GetPieceMemory(const Grid& piece) const
{
  const int components = m_Layout.GetNumberOfComponents();
  return piece.GetNumberOfVoxels() * ((components + (GetDataWeightImage() ? 1 : 0)) * Index{sizeof(float)} + 1) +
         EstimateMemory(piece, components, CountThreads());
}

template <typename TInputImage, typename TOutputImage>
int ModelImageFilter<TInputImage, TOutputImage>::CountThreads() const
{
  return detail::CountThreads(*this);
}

template <typename TInputImage, typename TOutputImage>
SolverOptions ModelImageFilter<TInputImage, TOutputImage>::MakeSolverOptions(double from, double to)
{
  const auto observer = [this, from, to](const Progress& progress)
  {
    m_Progress = progress;
    this->InvokeEvent(itk::IterationEvent());
    this->UpdateProgress(static_cast<float>(std::lerp(from, to, progress.fraction)));
    if (this->GetAbortGenerateData())
      throw itk::ProcessAborted(__FILE__, __LINE__);
  };
  return {m_Tolerance, m_MaximumNumberOfIterations, CountThreads(), observer, m_Algorithm, m_Preconditioner};
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  detail::WithModelExceptions([&] { SolveRequestedRegion(); });
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::WriteOutputs(detail::Piece& piece, const Box& core)
{

  for (unsigned n = 0; n <= CountFurtherOutputs(); ++n)
  {
    TOutputImage& output = *this->GetOutput(n);
    const Box wanted = detail::ToBox(output.GetRequestedRegion(), output.GetLargestPossibleRegion());
    const TInputImage* original = GetOriginal(n);
    const Mask none;
    detail::WritePixels(n == 0 ? piece.field.values : piece.further.at(n - 1), original ? piece.field.mask : none,
                        m_OutputLayout, ToOutputBox(piece.box),
                        detail::Intersect(ToOutputBox(core), m_OutputLayout.ToModelBox(wanted)),
                        GetPixels(original ? *original : *this->GetInput()),
                        detail::PixelBuffer<detail::ComponentOf<TOutputImage>>(output));
  }
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::SolveRequestedRegion()
{
  const Box wanted = GetWantedBox();
  EnsurePlan();
  RequestInputs(m_Layout.ToImageBox(m_Layout.Pad(wanted, m_Halo)));
  for (const auto& input : this->GetInputs())
    if (input && input->RequestedRegionIsOutsideOfTheBufferedRegion())
      throw Error("an input holds no pixels for part of its region");

  const std::vector<Box> pieces = m_Layout.Split(
      wanted, m_Halo,
      [this](const Grid& piece) { return m_MaximumMemory <= 0 || GetPieceMemory(piece) <= m_MaximumMemory; });
  if (pieces.empty())
    detail::RequireSolverMemory(GetPieceMemory(m_Layout.GetSmallestPiece(m_Halo)), m_MaximumMemory);

  this->AllocateOutputs();
  auto& pixels = *this->GetOutput()->GetPixelContainer();
  detail::PreferHugePages(pixels.GetBufferPointer(), pixels.Size() * sizeof(*pixels.GetBufferPointer()));
  const auto count = static_cast<double>(pieces.size());
  for (std::size_t n = 0; n < pieces.size(); ++n)
  {
    const detail::Stopwatch stopwatch;
    const Box padded = m_Layout.Pad(pieces[n], m_Halo);
    detail::Piece piece{ReadInputs(padded), padded};
    Summary summary;
    const auto solve = [&](const SolverOptions& own) { summary = SolvePiece(piece, own); };
    const SolverOptions options = MakeSolverOptions(static_cast<double>(n) / count, static_cast<double>(n + 1) / count);
    if (padded.size == m_Layout.GetGrid().size)
      WithRecord(m_SolvingRisks, options, solve);
    else
      solve(options);
    WriteOutputs(piece, pieces[n]);
    summary.seconds = stopwatch.GetSeconds();
    detail::AddPiece(m_Summary, summary);
  }
  m_Steps.clear();
  for (unsigned n = 0; n <= CountFurtherOutputs(); ++n)
    m_Steps.push_back(DescribeModel(n));
  m_SolvedFor = m_PlannedFor;
  RecordDerivations();
  this->UpdateProgress(1);
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::PrintSelf(std::ostream& os, itk::Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "AxisRoles:";
  for (unsigned a = 0; a < ImageDimension; ++a)
    os << ' ' << m_AxisRoles[a];
  os << '\n' << indent << "Tolerance: " << m_Tolerance << '\n';
  os << indent << "SeparateChannels: "
     << (!m_SeparateChannels   ? "automatic"
         : *m_SeparateChannels ? "On"
                               : "Off")
     << '\n';
  os << indent << "MaximumNumberOfIterations: " << m_MaximumNumberOfIterations << '\n';
  os << indent << "Algorithm: " << m_Algorithm << '\n';
  os << indent << "Preconditioner: " << m_Preconditioner << '\n';
  os << indent << "MaximumMemory: " << m_MaximumMemory << '\n';
  os << indent << "Summary: " << m_Summary << '\n';
}

} // namespace hotv

#endif
