#ifndef hotvModelImageFilter_hxx
#define hotvModelImageFilter_hxx

#include "hotvModelImageFilter.h"

#include "hotvError.h"
#include "hotvException.h"
#include "hotvFilterSupport.h"
#include "hotvThreads.h"

namespace hotv
{

template <typename TInputImage, typename TOutputImage>
ModelImageFilter<TInputImage, TOutputImage>::ModelImageFilter()
{
  this->AddOptionalInputName("MaskImage", 1);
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
  const bool isPlanned = m_PlannedFor == GetInputTime();
  this->Modified();
  if (isPlanned)
    m_PlannedFor = GetInputTime();
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::VerifyInputInformation() ITKv5_CONST
{
  const MaskImageType* mask = GetMaskImage();
  if (mask == nullptr)
    return;
  const SizeType size = this->GetInput()->GetLargestPossibleRegion().GetSize();
  SizeType maskSize = mask->GetLargestPossibleRegion().GetSize();
  if (ImageDimension == MaximumAxes && maskSize[ImageDimension - 1] == 1)
    maskSize[ImageDimension - 1] = size[ImageDimension - 1];
  if (maskSize != size)
    itkExceptionMacro(<< "the mask has the size " << mask->GetLargestPossibleRegion().GetSize() << ", and the image "
                      << size);
  Superclass::VerifyInputInformation();
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::GenerateOutputInformation()
{
  Superclass::GenerateOutputInformation();
  const TInputImage& input = *this->GetInput();
  TOutputImage& output = *this->GetOutput();
  const unsigned components = input.GetNumberOfComponentsPerPixel();
  output.SetNumberOfComponentsPerPixel(components);
  if (output.GetNumberOfComponentsPerPixel() != components)
    itkExceptionMacro(<< "the input has " << components << " components, and the output's pixel type "
                      << output.GetNumberOfComponentsPerPixel());
  output.SetMetaDataDictionary(input.GetMetaDataDictionary());

  Grid grid{detail::ToBox(input.GetLargestPossibleRegion(), input.GetLargestPossibleRegion()).size};
  std::copy_n(input.GetSpacing().Begin(), ImageDimension, grid.spacing.begin());
  detail::WithITKExceptions([&] { m_Layout = detail::ImageLayout(grid, static_cast<int>(components), m_AxisRoles); });
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::EnlargeOutputRequestedRegion(itk::DataObject* /*output*/)
{
  TOutputImage& output = *this->GetOutput();
  const auto& largest = output.GetLargestPossibleRegion();
  const Box wanted = m_Layout.ToModelBox(detail::ToBox(output.GetRequestedRegion(), largest));
  output.SetRequestedRegion(detail::ToRegion(m_Layout.ToImageBox(wanted), largest));
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  TOutputImage& output = *this->GetOutput();
  if (!output.VerifyRequestedRegion())
    return; // ITK reports it
  // The whole image needs no halo, and its plan can wait until the input is there.
  if (output.GetRequestedRegion() != output.GetLargestPossibleRegion())
    detail::WithITKExceptions([&] { EnsurePlan(); });
  const Box wanted = m_Layout.ToModelBox(detail::ToBox(output.GetRequestedRegion(), output.GetLargestPossibleRegion()));
  RequestInputs(m_Layout.ToImageBox(m_Layout.Pad(wanted, m_Halo)));
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::RequestInputs(const Box& imageBox)
{
  auto& input = *const_cast<TInputImage*>(this->GetInput());
  input.SetRequestedRegion(detail::ToRegion(imageBox, input.GetLargestPossibleRegion()));
  if (auto* mask = const_cast<MaskImageType*>(GetMaskImage()))
  {
    Box box = imageBox;
    if (ImageDimension == MaximumAxes && mask->GetLargestPossibleRegion().GetSize(ImageDimension - 1) == 1)
    {
      box.start.back() = 0;
      box.size.back() = 1;
    }
    mask->SetRequestedRegion(detail::ToRegion(box, mask->GetLargestPossibleRegion()));
  }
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
MaskedField ModelImageFilter<TInputImage, TOutputImage>::ReadInputs(const Box& modelBox) const
{
  const TInputImage& input = *this->GetInput();
  const detail::PixelBuffer<const detail::ComponentOf<TInputImage>> pixels(input);
  MaskedField field{detail::ReadPixels(pixels, m_Layout, modelBox), {}};
  if (const MaskImageType* mask = GetMaskImage())
    field.mask = detail::ReadMask(detail::PixelBuffer<const std::uint8_t>(*mask), m_Layout, modelBox);
  detail::MaskPadding(field, input.GetMetaDataDictionary());
  return field;
}

template <typename TInputImage, typename TOutputImage>
itk::ModifiedTimeType ModelImageFilter<TInputImage, TOutputImage>::GetInputTime() const
{
  // An input's own time advances with every piece that its source makes, which is no reason for a new plan.
  itk::ModifiedTimeType time = this->GetMTime();
  for (const itk::DataObject* input : std::array<const itk::DataObject*, 2>{this->GetInput(), GetMaskImage()})
    if (input != nullptr)
      time = std::max(time, input->GetSource() ? input->GetPipelineMTime() : input->GetMTime());
  return time;
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::EnsurePlan()
{
  const itk::ModifiedTimeType time = GetInputTime();
  if (m_PlannedFor == time)
    return;
  const detail::Stopwatch stopwatch;
  m_Summary = {};
  const BoxReader read = [this](const Box& box)
  {
    UpdateInputsFor(box);
    return ReadInputs(box);
  };
  SolverOptions options = MakeSolverOptions(0, 0);
  options.observer = [this](const Progress&)
  {
    if (this->GetAbortGenerateData())
      throw itk::ProcessAborted(__FILE__, __LINE__);
  };
  this->SetAbortGenerateData(false);
  m_Halo = m_Layout.GetHalo(PlanModel(m_Layout, read, options));
  m_Summary.seconds = stopwatch.GetSeconds();
  m_PlannedFor = time;
}

template <typename TInputImage, typename TOutputImage>
auto ModelImageFilter<TInputImage, TOutputImage>::ComputeHalo() -> SizeType
{
  this->UpdateOutputInformation();
  detail::WithITKExceptions([&] { EnsurePlan(); });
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
  return piece.GetNumberOfVoxels() * (components * Index{sizeof(float)} + 1) +
         EstimateMemory(piece, components, CountThreads());
}

template <typename TInputImage, typename TOutputImage>
int ModelImageFilter<TInputImage, TOutputImage>::CountThreads() const
{
  // ITK's default is several work units for each thread.
  const auto wanted = std::min(this->GetNumberOfWorkUnits(), this->GetMultiThreader()->GetMaximumNumberOfThreads());
  return std::min(static_cast<int>(wanted), detail::ResolveThreads(0));
}

template <typename TInputImage, typename TOutputImage>
SolverOptions ModelImageFilter<TInputImage, TOutputImage>::MakeSolverOptions(double from, double to)
{
  const auto observer = [this, from, to](const Progress& progress)
  {
    m_ElapsedIterations = progress.iteration;
    this->InvokeEvent(itk::IterationEvent());
    this->UpdateProgress(static_cast<float>(std::lerp(from, to, progress.fraction)));
    if (this->GetAbortGenerateData())
      throw itk::ProcessAborted(__FILE__, __LINE__);
  };
  return {m_Tolerance, m_MaximumNumberOfIterations, CountThreads(), observer};
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::GenerateData()
{
  detail::WithITKExceptions([&] { SolveRequestedRegion(); });
}

template <typename TInputImage, typename TOutputImage>
void ModelImageFilter<TInputImage, TOutputImage>::SolveRequestedRegion()
{
  TOutputImage& output = *this->GetOutput();
  const Box wanted = m_Layout.ToModelBox(detail::ToBox(output.GetRequestedRegion(), output.GetLargestPossibleRegion()));
  EnsurePlan();
  RequestInputs(m_Layout.ToImageBox(m_Layout.Pad(wanted, m_Halo)));
  for (const auto& input : this->GetInputs())
    if (input && input->RequestedRegionIsOutsideOfTheBufferedRegion())
      throw Error("an input holds no pixels for part of its region");

  const std::vector<Box> pieces = m_Layout.Split(
      wanted, m_Halo,
      [this](const Grid& piece) { return m_MaximumMemory <= 0 || GetPieceMemory(piece) <= m_MaximumMemory; });
  if (pieces.empty())
    throw Error("the solver needs " + detail::DescribeBytes(GetPieceMemory(m_Layout.GetSmallestPiece(m_Halo))) +
                " of memory, and may take " + detail::DescribeBytes(m_MaximumMemory));

  this->AllocateOutputs();
  const auto count = static_cast<double>(pieces.size());
  for (std::size_t n = 0; n < pieces.size(); ++n)
  {
    const detail::Stopwatch stopwatch;
    const Box padded = m_Layout.Pad(pieces[n], m_Halo);
    MaskedField field = ReadInputs(padded);
    Summary summary =
        SolvePiece(field, MakeSolverOptions(static_cast<double>(n) / count, static_cast<double>(n + 1) / count));
    detail::WritePixels(field, m_Layout, padded, pieces[n],
                        detail::PixelBuffer<const detail::ComponentOf<TInputImage>>(*this->GetInput()),
                        detail::PixelBuffer<detail::ComponentOf<TOutputImage>>(output));
    summary.seconds = stopwatch.GetSeconds();
    detail::AddPiece(m_Summary, summary);
  }
  const auto [label, description] = DescribeModel();
  output.SetMetaDataDictionary(detail::WithDerivation(this->GetInput()->GetMetaDataDictionary(), label, description));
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
  os << indent << "MaximumNumberOfIterations: " << m_MaximumNumberOfIterations << '\n';
  os << indent << "MaximumMemory: " << m_MaximumMemory << '\n';
  os << indent << "Summary: " << m_Summary << '\n';
}

} // namespace hotv

#endif
