// The two ways in which a ModelRun takes a filter's output to files by itself.

#include "hotvModelRun.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvNonFiniteCounter.h"
#include "detail/hotvPreview.h"
#include "detail/hotvSlabWriter.h"

namespace hotv::app
{

namespace
{

/** Gives another filter the inputs, the axes and the threads of a model, and returns its output. */
Image* ConnectLike(const detail::GeneralModelFilter& model, detail::GeneralModelFilter& other)
{
  other.SetInput(model.GetInput());
  other.SetMaskImage(model.GetMaskImage());
  other.SetDataWeightImage(model.GetDataWeightImage());
  for (unsigned axis = 0; axis < Image::ImageDimension; ++axis)
    other.SetAxisRole(axis, model.GetAxisRole(axis));
  other.SetNumberOfWorkUnits(model.GetNumberOfWorkUnits());
  other.SetCoordinateTolerance(model.GetCoordinateTolerance());
  other.SetDirectionTolerance(model.GetDirectionTolerance());
  other.UpdateOutputInformation();
  return other.GetOutput();
}

} // namespace

void ModelRun::WriteImage(const ImageOutput& output)
{
  const std::string& name = m_Arguments.output;
  const bool namesFolder = !output.folder.empty() && name.starts_with(output.folder);
  m_Report.entries.insert(m_Report.entries.begin(),
                          {{"input", m_Arguments.input}, {"output", namesFolder ? output.folder : name}});
  Image& input = *const_cast<Image*>(m_Filter->GetInput());
  OpenCompanions(input);
  m_Filter->UpdateOutputInformation();
  if (m_Arguments.isDry)
    return ReportPlan();

  Image& result = *m_Filter->GetOutput();
  Outputs outputs = output.further;
  outputs.emplace(outputs.begin(), name, &result);
  if (output.side)
    outputs.emplace_back(output.side->name, ConnectLike(*m_Filter, *output.side->filter));
  detail::SlabRun memory{{&input}, Reserve(outputs, output.folder) && output.further.empty() && m_InputIsImage};
  memory.companionBytesPerVoxel =
      std::ssize(output.further) * result.GetNumberOfComponentsPerPixel() * Index{sizeof(float)};
  memory.planningSlices = output.planningSlices;
  const unsigned slabs = Plan(memory, output.activity);
  if (output.side)
    output.side->prepare();

  detail::Preview preview(result, m_InputIsImage);
  std::optional<detail::Canvas> ownPreview;
  detail::NonFiniteCounter nonFinite;
  const auto collect = [&](const itk::EventObject&)
  {
    nonFinite.Collect(result);
    if (!m_Model.preview.empty() && output.drawPreview)
      ownPreview = output.drawPreview(result);
    else if (!m_Model.preview.empty())
      preview.Collect(m_InputIsImage ? input : result, result);
  };
  m_Filter->AddObserver(itk::EndEvent(), collect);
  if (!output.further.empty())
    m_Filter->UpdateLargestPossibleRegion();
  m_Files.WriteImage(name, &result, slabs);
  for (const auto& [furtherName, image] : output.further)
    m_Files.WriteImage(furtherName, image);
  result.ReleaseData();
  if (output.side)
  {
    // It takes less than the solver, so it fits where that did.
    output.side->filter->SetMaximumMemory(m_Filter->GetMaximumMemory());
    m_Files.WriteImage(output.side->name, output.side->filter->GetOutput(), slabs);
  }
  m_Bar.Erase();

  m_Report.nonFinite = nonFinite.GetTotal();
  if (m_Report.nonFinite > 0)
    Warn(detail::AboutFile(
        m_Arguments.input,
        detail::Text("has ", m_Report.nonFinite, " NaN or infinite values, which are left out and written back")));
  Finish([&] { return ownPreview ? *ownPreview : preview.Render(); }, output.method);
}

void ModelRun::WriteChannels(ChannelOutputs outputs)
{
  m_Filter->UpdateOutputInformation();
  Image& result = *m_Filter->GetOutput();
  const Image::Pointer channel = detail::MakeLike(result, 1);
  Outputs reserved;
  std::vector<detail::SlabWriter> writers;
  std::vector<detail::Column> columns;
  for (unsigned c = 0; c < outputs.names.size(); ++c)
  {
    reserved.emplace_back(outputs.names[c], channel);
    writers.emplace_back(outputs.names[c], c, m_Files);
    columns.push_back({outputs.titles[c], {}, 1, {}, c});
  }
  if (!Reserve(reserved, outputs.folder))
    outputs.memory.heldBytes += detail::CountBytes(result);
  const unsigned slabs = Plan(outputs.memory, "Reconstructing");
  const std::string method = outputs.describeMethod();

  const detail::Sections sections(detail::GetGeometry(result));
  const auto write = [&](const Image::RegionType& /*slab*/)
  {
    for (std::size_t c = 0; c < writers.size(); ++c)
    {
      writers[c].Append(result);
      sections.Collect(result, columns[c]);
    }
  };
  detail::ForEachSlab(result, slabs, write);
  std::ranges::for_each(writers, &detail::SlabWriter::Commit);
  Finish([&] { return sections.RenderInFull(columns); }, method);
}

} // namespace hotv::app
