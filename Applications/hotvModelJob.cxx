#include "hotvModelJob.h"

#include "detail/hotvMessages.h"
#include "hotvCanvas.h"
#include "hotvGuide.h"
#include "hotvMemory.h"
#include "hotvMemoryBudget.h"

#include <iomanip>

namespace hotv::app
{

using detail::Text;

ModelJob::ModelJob(Filter& filter, Report& report, const FileOptions& options, std::string input,
                   std::optional<Files> opened)
    : m_Filter(filter), m_Report(report), m_Options(options), m_Input(std::move(input)),
      m_Files(std::move(opened).value_or(Files(options.force))), m_Bar(options.quiet)
{
  const ModelArguments& model = report.model;
  if (!model.maxMemory.empty())
    ParseMemorySize(model.maxMemory);
  report.threads = model.GetThreads();
  const ModelOptions given = model.MakeOptions();
  filter.SetWeights(given.weights);
  filter.SetStrength(given.strength);
  filter.SetNoiseLevel(given.noiseLevel.value_or(0));
  filter.SetNoiseType(given.noise.value_or(NoiseType::Gaussian));
  filter.SetLowerBound(given.lowerBound);
  filter.SetUpperBound(given.upperBound);
  filter.SetTolerance(given.solver.tolerance);
  filter.SetMaximumNumberOfIterations(given.solver.maximumIterations);
  filter.SetAlgorithm(given.solver.algorithm);
  filter.SetPreconditioner(given.solver.preconditioner);
  filter.SetNumberOfWorkUnits(report.threads);
  filter.ReleaseDataBeforeUpdateFlagOn(); // or a buffer that grows is held twice for a moment
  // Files::OpenOnGridOf compares grids in space, and more leniently than ITK would.
  filter.SetCoordinateTolerance(std::numeric_limits<float>::max());
  filter.SetDirectionTolerance(std::numeric_limits<float>::max());
}

void ModelJob::Do(const std::function<void(Files&)>& steps)
{
  try
  {
    steps(m_Files);
  }
  catch (const detail::ModelException& error)
  {
    detail::Refuse(m_Input, error.GetDescription());
  }
}

Index ModelJob::OpenCompanions(const Image& input)
{
  const ModelArguments& model = m_Report.model;
  Index bytes = 0;
  if (!model.mask.empty())
  {
    bytes += m_Masker->Open(m_Files, model.mask, input);
    m_Filter.SetMaskImage(m_Masker->GetOutput());
  }
  if (!model.dataWeights.empty())
  {
    bytes += m_Weigher->Open(m_Files, model.dataWeights, input);
    m_Filter.SetDataWeightImage(m_Weigher->GetOutput());
  }
  if (!model.guide.empty())
    m_Filter.SetGuideImage(ReadGuide(m_Files, model.guide, model.guideSeries, input, model.maxMemory));
  return bytes;
}

bool ModelJob::Reserve(const Outputs& outputs, const std::string& folder, bool takesArrays)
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
  m_Files.ReserveWithReport(m_Report.model.report, m_Report.model.preview, outputs[0].first, reserveOutputs);
  m_Written += ": " + Describe(*outputs.back().second);
  return streams[0];
}

void ModelJob::ShowProgress(const std::string& activity)
{
  const auto getShare = [&result = *m_Filter.GetOutput()]
  {
    return static_cast<double>(result.GetRequestedRegion().GetNumberOfPixels()) /
           static_cast<double>(result.GetLargestPossibleRegion().GetNumberOfPixels());
  };
  m_Filter.AddObserver(itk::ProgressEvent(), [this, activity, getShare](const itk::EventObject&)
                       { m_Bar.Show(activity, m_Done + m_Filter.GetProgress() * getShare()); });
  m_Filter.AddObserver(itk::EndEvent(), [this, getShare](const itk::EventObject&) { m_Done += getShare(); });
}

void ModelJob::Finish(const std::function<Canvas()>& renderPreview, std::string method)
{
  const ModelArguments& model = m_Report.model;
  m_Bar.Erase();
  const Summary& summary = m_Report.summary = m_Filter.GetSummary();
  model.WarnOfLimit(m_Input, summary);
  if (!model.preview.empty())
    m_Files.WritePreview(model.preview, renderPreview());
  WriteReport();
  if (m_Options.quiet)
    return;
  if (method.empty())
    method = model.MakeRegularizer()->GetName();
  std::cout << "Wrote " << m_Written << '\n'
            << method << (model.regularizer.name == "none" ? "" : Text(": ", summary))
            << Text(std::fixed, std::setprecision(1), " (", m_Report.seconds, " s)\n");
}

void ModelJob::ReportPlan()
{
  const ModelArguments& model = m_Report.model;
  if (!model.preview.empty())
    throw UsageError("--dry-run makes no image for --preview");
  if (!model.report.empty())
    m_Files.ReserveFile(model.report);
  m_Filter.SetMaximumPlanningMemory(std::max<Index>(1, MemoryBudget(model.maxMemory, m_Input).GetLeft()));
  m_Report.summary = m_Filter.ComputePlan();
  m_Report.summary.stopReason = StopReason::NotRun;
  const Image::SizeType halo = m_Filter.ComputeHalo();
  m_Report.settings.emplace_back("halo", std::vector<double>(halo.begin(), halo.end()));
  WriteReport();
  if (m_Options.quiet)
    return;
  std::cout << model.MakeRegularizer()->GetName() << ": noise level " << m_Report.summary.noiseLevel << ", weights";
  detail::Print(std::cout, m_Report.summary.weights);
  std::cout << ", halo";
  detail::Print(std::cout, halo);
  std::cout << '\n';
}

void ModelJob::WriteReport()
{
  m_Report.seconds = m_Stopwatch.GetSeconds();
  if (!m_Report.model.report.empty())
    m_Files.WriteText(m_Report.model.report, m_Report.ToJSON());
}

} // namespace hotv::app
