#include "hotvModelRun.h"

#include "detail/hotvException.h"
#include "detail/hotvGuide.h"
#include "detail/hotvMessages.h"
#include "hotvMemoryArguments.h"

#include <iomanip>
#include <iostream>
#include <limits>

namespace hotv::app
{

namespace
{

using detail::Text;

void SetAxisRoles(ModelRun::Filter& filter, const RunArguments& arguments)
{
  filter.SetAxisRole(2, arguments.files.sliceWise ? AxisRole::Separate : AxisRole::Space);
  filter.SetAxisRole(3, FromName(arguments.fourthAxis, AxisRole::Separate, AxisRole::Separate));
  if (const auto time = arguments.model.regularizer.GetTimeAxis())
  {
    if (*time == 3 ? !arguments.fourthAxis.empty() && arguments.fourthAxis != "time"
                   : *time == 2 && arguments.files.sliceWise)
      throw UsageError(Text("axis ", *time + 1, " is time to ictgv, so it can take no other role"));
    filter.SetAxisRole(*time, AxisRole::Time);
  }
}

void CheckRegularizerSuits(const RunArguments& arguments, const Image& image)
{
  const RegularizerArguments& regularizer = arguments.model.regularizer;
  if (const auto time = regularizer.GetTimeAxis(); time && image.GetLargestPossibleRegion().GetSize(*time) == 1)
    detail::Refuse(arguments.input,
                   Text("has no frames along axis ", *time + 1, ", which ictgv takes as time; see --time-axis"));
  if (regularizer.IsForTensors() && arguments.fourthAxis == "channels")
    detail::Refuse(arguments.input,
                   "has volumes, whose order as entries of a tensor is not known; td and tensor-tgv take "
                   "images of tensor or vector pixels");
}

/** Fewer voxels than a region has in a slice are only the rim of a change that was kept. */
constexpr Index NotableChanges = 25;

/** A line for the image or for each of its channels, if the noise was described, and one for each note. */
std::string SayFindings(const Summary& summary)
{
  std::string lines;
  if (summary.channels.empty() && !summary.noiseInWords.empty() && summary.noiseLevel > 0)
    lines = Text("Noise: ", summary.noiseInWords, '\n');
  for (std::size_t c = 0; c < summary.channels.size(); ++c)
    if (const ChannelSummary& channel = summary.channels[c]; !channel.noiseInWords.empty() && channel.noiseLevel > 0)
      lines += Text("Noise of channel ", c + 1, ": ", channel.noiseInWords, '\n');
  for (const std::string& note : summary.notes)
    lines += note + '\n';
  return lines;
}

void Configure(ModelRun::Filter& filter, const ModelArguments& model)
{
  if (!model.maxMemory.empty())
    ParseMemorySize(model.maxMemory);
  const ModelOptions given = model.MakeOptions();
  filter.SetWeights(given.weights);
  filter.SetStrength(given.strength);
  if (!model.regularizer.coupling.empty())
    filter.SetSeparateChannels(false);
  filter.SetNoiseLevel(given.noiseLevel.value_or(0));
  if (given.noise)
    filter.SetNoiseType(*given.noise);
  filter.SetLowerBound(given.lowerBound);
  filter.SetUpperBound(given.upperBound);
  filter.SetTolerance(given.solver.tolerance);
  filter.SetMaximumNumberOfIterations(given.solver.maximumIterations);
  filter.SetAlgorithm(given.solver.algorithm);
  filter.SetPreconditioner(given.solver.preconditioner);
  filter.SetNumberOfWorkUnits(model.GetThreads());
  filter.ReleaseDataBeforeUpdateFlagOn(); // or a buffer that grows is held twice for a moment
  // RunFiles::OpenOnGridOf compares grids in space, and more leniently than ITK would.
  filter.SetCoordinateTolerance(std::numeric_limits<float>::max());
  filter.SetDirectionTolerance(std::numeric_limits<float>::max());
}

} // namespace

ModelRun::ModelRun(std::string command, const RunArguments& arguments)
    : m_Arguments(arguments), m_Model(arguments.model), m_Report{std::move(command)},
      m_Files(arguments.files.force, Warn), m_Bar(arguments.files.quiet)
{
  m_Files.SetOutputType(arguments.output, arguments.files.GetOutputType());
}

ModelRun::~ModelRun()
{
  if (m_Filter)
    m_Filter->RemoveAllObservers();
}

void ModelRun::Record(const Report::Entries& entries)
{
  m_Report.entries.insert(m_Report.entries.end(), entries.begin(), entries.end());
}

void ModelRun::Do(Filter& filter, const std::function<void()>& steps)
{
  m_Filter = &filter;
  Configure(filter, m_Model);
  try
  {
    steps();
  }
  catch (const detail::ModelException& error)
  {
    detail::Refuse(m_Arguments.input, error.GetDescription());
  }
}

Image& ModelRun::OpenImage()
{
  m_InputIsImage = true;
  SetAxisRoles(*m_Filter, m_Arguments);
  const FileArguments& files = m_Arguments.files;
  Record({{"series", files.series},
          {"fourth_axis", Text(m_Filter->GetAxisRole(3))},
          {"slice_wise", files.sliceWise},
          {"resample", files.resample}});
  Image& image = *m_Files.Open(m_Arguments.input, files);
  CheckRegularizerSuits(m_Arguments, image);
  m_Filter->SetInput(&image);
  return image;
}

template <typename TCompanion>
const typename TCompanion::OutputImageType* ModelRun::OpenCompanion(const std::string& name, const Image& input)
{
  const auto companion = TCompanion::New();
  m_CompanionBytes +=
      companion->Connect(m_Files.OpenOnGridOf(name, input, {.keepsUneven = m_Arguments.files.keepsUneven}), name);
  m_Files.Keep(companion);
  return companion->GetOutput();
}

const ModelRun::Filter::MaskImageType* ModelRun::OpenMask(const std::string& name, const Image& input)
{
  return OpenCompanion<detail::MaskFilter>(name, input);
}

Image::Pointer ModelRun::OpenSecondImage(const std::string& name, const Image& input,
                                         const detail::InputOptions& options)
{
  Image::Pointer image = m_Files.OpenOnGridOf(name, input, options);
  // As for the input, a format that does not stream may hold it twice.
  m_CompanionBytes +=
      (detail::CanStream(*image) ? 1 : 2) * Index{sizeof(float)} * image->GetNumberOfComponentsPerPixel();
  return image;
}

void ModelRun::OpenCompanions(const Image& input)
{
  if (!m_Model.mask.empty())
    m_Filter->SetMaskImage(OpenMask(m_Model.mask, input));
  if (!m_Model.dataWeights.empty())
    m_Filter->SetDataWeightImage(OpenCompanion<detail::DataWeightFilter>(m_Model.dataWeights, input));
  if (const std::string& name = m_Model.guide; !name.empty())
  {
    Image& stored = *m_Files.Open(name, {m_Model.guideSeries});
    m_Filter->SetGuideImage(detail::ResampleGuide(stored, name, input, MakeBudget(m_Model.maxMemory, name)));
  }
}

bool ModelRun::Reserve(const Outputs& outputs, const std::string& folder, bool takesArrays)
{
  m_Folder.emplace(folder);
  std::vector<bool> streams;
  const auto reserveOutputs = [&]
  {
    for (const auto& [name, image] : outputs)
    {
      const bool isArray = takesArrays && name.ends_with(".cfl");
      if (isArray)
      {
        m_Files.ReserveFile(name);
        m_Files.ReserveFile(name.substr(0, name.size() - 3) + "hdr");
      }
      streams.push_back(!isArray && m_Files.ReserveImage(name, image));
      m_Written += m_Written.empty()
                       ? name
                       : ", " + name.substr(name.starts_with(folder) && outputs.size() > 3 ? folder.size() : 0);
    }
  };
  m_Files.ReserveWithReport(m_Model.report, m_Model.preview, outputs[0].first, reserveOutputs);
  m_Written += ": " + detail::Describe(*outputs.back().second);
  return streams[0];
}

unsigned ModelRun::Plan(detail::SlabRun memory, const std::string& activity)
{
  m_Bar.Show("Measuring the noise");
  memory.companionBytesPerVoxel += m_CompanionBytes;
  const unsigned slabs = detail::FitIntoMemory(*m_Filter, MakeBudget(m_Model.maxMemory, m_Arguments.input), memory);
  ShowProgress(activity);
  return slabs;
}

void ModelRun::Plan(const detail::WholeRun& memory, const std::string& activity)
{
  detail::FitIntoMemory(*m_Filter, MakeBudget(m_Model.maxMemory, m_Arguments.input), memory);
  ShowProgress(activity);
}

void ModelRun::ShowProgress(const std::string& activity)
{
  const auto getShare = [&result = *m_Filter->GetOutput()]
  {
    return static_cast<double>(result.GetRequestedRegion().GetNumberOfPixels()) /
           static_cast<double>(result.GetLargestPossibleRegion().GetNumberOfPixels());
  };
  m_Filter->AddObserver(itk::ProgressEvent(), [this, activity, getShare](const itk::EventObject&)
                        { m_Bar.Show(activity, m_Done + m_Filter->GetProgress() * getShare()); });
  m_Filter->AddObserver(itk::EndEvent(), [this, getShare](const itk::EventObject&) { m_Done += getShare(); });
}

void ModelRun::WriteReportAndPreview(const Drawing& drawPreview)
{
  if (!m_Model.preview.empty())
  {
    const detail::Canvas canvas = drawPreview();
    m_Files.WritePicture(m_Model.preview, canvas.GetWidth(), canvas.GetPixels());
  }
  m_Bar.Erase();
  m_Model.WarnOfLimit(m_Arguments.input, m_Report.summary);
  if (m_Report.summary.flattenedChanges >= NotableChanges)
    Warn(detail::AboutFile(m_Arguments.input,
                           Text("changes along time by more than noise at ", m_Report.summary.flattenedChanges,
                                " voxels, where the result keeps less than half of the change; if that matters, give a "
                                "lower --time-cost than ",
                                m_Report.summary.timeCost)));
  WriteReport();
}

void ModelRun::Finish(const Drawing& drawPreview, std::string method)
{
  const Summary& summary = m_Report.summary = m_Filter->GetSummary();
  WriteReportAndPreview(drawPreview);
  if (m_Arguments.files.quiet)
    return;
  if (method.empty())
    method = m_Model.MakeRegularizer()->GetName();
  std::cout << "Wrote " << m_Written << '\n'
            << SayFindings(summary) << method << (m_Model.regularizer.name == "none" ? "" : Text(": ", summary))
            << Text(std::fixed, std::setprecision(1), " (", m_Report.seconds, " s)\n");
}

void ModelRun::ReportPlan()
{
  if (!m_Model.preview.empty())
    throw UsageError("--dry-run makes no image for --preview");
  if (!m_Model.report.empty())
    m_Files.ReserveFile(m_Model.report);
  m_Filter->SetMaximumPlanningMemory(std::max<Index>(1, MakeBudget(m_Model.maxMemory, m_Arguments.input).GetLeft()));
  m_Report.summary = m_Filter->ComputePlan();
  m_Report.summary.stopReason = StopReason::NotRun;
  const Image::SizeType halo = m_Filter->ComputeHalo();
  m_Report.entries.emplace_back("halo", std::vector<double>(halo.begin(), halo.end()));
  WriteReport();
  if (m_Arguments.files.quiet)
    return;
  std::cout << SayFindings(m_Report.summary) << m_Model.MakeRegularizer()->GetName() << ": noise level "
            << m_Report.summary.noiseLevel << ", weights";
  detail::Print(std::cout, m_Report.summary.weights);
  std::cout << ", halo";
  detail::Print(std::cout, halo);
  std::cout << '\n';
}

void ModelRun::WriteReport()
{
  for (const std::string& warning : m_Report.summary.warnings)
    Warn(detail::AboutFile(m_Arguments.input, warning));
  m_Report.seconds = m_Stopwatch.GetSeconds();
  if (m_Model.report.empty())
    return;
  m_Report.settings = m_Model.Describe();
  m_Files.WriteText(m_Model.report, m_Report.ToJSON());
}

} // namespace hotv::app
