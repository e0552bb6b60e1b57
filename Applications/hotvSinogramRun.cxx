#include "hotvSinogramRun.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvMessages.h"
#include "hotvMemoryBudget.h"
#include "hotvSections.h"
#include "hotvSlabWriter.h"
#include "hotvTiltSeriesReader.h"

namespace hotv::app
{
namespace
{

using detail::Text;

/** Makes the automatic choices and shares out the memory. Returns the slices of a slab. */
Index FitIntoMemory(SinogramRun::Filter& filter, const SinogramRun& run, bool outputsStream)
{
  const MemoryBudget budget(run.report.model.maxMemory, run.input);
  const auto getBytes = [](const Image& image)
  {
    return detail::GetGeometry(image).GetPixelsPerSlice() * image.GetNumberOfComponentsPerPixel() *
           Index{sizeof(float)};
  };
  const Index slices = detail::GetGeometry(*filter.GetOutput()).size[2];
  const Index output = getBytes(*filter.GetOutput());
  Index input = 0;
  bool streams = true;
  for (const auto& object : filter.GetInputs())
    if (auto* image = dynamic_cast<Image*>(object.GetPointer()))
    {
      input += 2 * getBytes(*image); // a reader may hold a copy
      streams = streams && CanStream(*image);
    }
  // The plan's sample, in three forms.
  budget.Require(3 * std::min(slices * input, std::max(4 * input, Index{64} << 20)) + (streams ? 0 : slices * input));
  const bool isHeld = !streams || slices * input <= budget.GetLeft() / 8;
  for (const auto& object : filter.GetInputs())
    if (object && isHeld && object->GetSource())
      object->GetSource()->UpdateLargestPossibleRegion();

  const auto halo = static_cast<Index>(filter.ComputeHalo()[2]);
  const auto getNeed = [&](Index slab)
  {
    const Index padded = std::min(slices, slab + 2 * halo);
    return input * (isHeld ? slices : padded) + output * (2 * slab + (outputsStream ? 0 : slices)) +
           filter.ComputeMemory(padded);
  };
  budget.Require(getNeed(std::clamp<Index>(halo / 2, 1, slices)));
  Index slab = slices;
  while (getNeed(slab) > budget.GetLeft())
    --slab;
  const Index count = (slices + slab - 1) / slab;
  return (slices + count - 1) / count;
}

} // namespace

void SinogramRun::AddOptions(const Command& command, const std::vector<std::string>& baselines,
                             const std::string& anglesHelp, const std::string& centerHelp)
{
  const Command scan = command.InGroup("Scan");
  scan.AddOption("--angles", "FILE", angles, "In degrees, one for each projection " + anglesHelp);
  scan.AddOption("--center,--centre", "BIN", center, "The bin on the axis of rotation, from 0 " + centerHelp)
      .AtLeast(-0.5);
  scan.AddOption("--size", "X[,Y]", size, "The voxels of a slice (default: as many as there are bins)")
      .Between(1, 65536);
  scan.AddOption("--psf-fwhm", "MM", psfWidth, "The scanner's resolution, as a Gaussian's full width at half maximum")
      .AtLeast(0);
  if (!baselines.empty())
  {
    command.AddOption("--baseline", "NAME", baseline, "No regulariser, but " + baselines[0] + " or " + baselines[1])
        .OneOf(baselines);
    command
        .AddOption("--iterations", "N", iterations,
                   baselines[0] == "mlem" ? "Of mlem (default 30)" : "Of sirt (default 100)")
        .AtLeast(1);
  }
  ModelArguments& model = report.model;
  model.regularizer.mayBeNone = !baselines.empty();
  model.hasGeneralData = false;
  model.nonNegative = true;
  model.previewHelp = "Show the central sections of each result";
  model.toleranceUnit = "quarters of the brightness";
}

void SinogramRun::Configure(Filter& filter, const std::string& usualBaseline)
{
  ModelArguments& model = report.model;
  if (model.regularizer.name == "none" && baseline.empty())
    baseline = usualBaseline;
  if (!baseline.empty())
  {
    if ((model.regularizer.name != "tgv" && model.regularizer.name != "none") || model.strength != 1 || model.sigma)
      throw UsageError("a baseline has no regulariser, and so takes no --regularizer, --strength or --sigma");
    model.regularizer.name = "none";
  }
  if (iterations && (baseline.empty() || baseline == "fbp"))
    throw UsageError("--iterations is for an iterative --baseline; otherwise see --max-iterations");
  if (baseline == "fbp" && psfWidth > 0)
    throw UsageError("fbp takes no --psf-fwhm");
  if (size.size() > 2)
    throw UsageError("--size takes one number or two");
  if (model.regularizer.GetTimeAxis() || model.regularizer.IsForTensors())
    throw UsageError("the volume has no time and no tensors to regularise");
  filter.SetRegularizer(model.MakeRegularizer());
  filter.SetMethod(FromName(baseline, TomographyMethod::MLEM, TomographyMethod::Regularized));
  filter.SetNumberOfBaselineIterations(iterations.value_or(0));
  filter.SetCenterOfRotation(center);
  filter.SetPSFWidth(psfWidth);
  if (!size.empty())
    filter.SetSliceSize({size.front(), size.back()});
  report.settings.insert(report.settings.end(), {{"angles", angles},
                                                 {"size", std::vector<double>(size.begin(), size.end())},
                                                 {"psf_fwhm", psfWidth},
                                                 {"baseline", baseline}});
}

void SinogramRun::Stream(Filter& filter, ModelJob& job, const std::vector<std::string>& names,
                         const std::vector<std::string>& titles, const std::string& folder) const
{
  filter.UpdateOutputInformation();
  Image& result = *filter.GetOutput();
  const Image::Pointer channel = MakeLike(result, 1);
  ModelJob::Outputs outputs;
  std::vector<SlabWriter> writers;
  std::vector<Column> columns;
  for (unsigned c = 0; c < names.size(); ++c)
  {
    outputs.emplace_back(names[c], channel);
    writers.emplace_back(names[c], c, files.force);
    columns.push_back({titles[c], {}, 1, {}, c});
  }
  const bool outputsStream = job.Reserve(outputs, folder);
  job.GetProgressBar().Show("Measuring the noise");
  const Index slices = FitIntoMemory(filter, *this, outputsStream);
  const Summary plan = filter.ComputePlan();
  if (plan.parameters.contains("center_is_assumed"))
    Warn(detail::AboutFile(input, "does not show its centre of rotation, so the middle bin is taken; see --center"));

  job.ShowProgress("Reconstructing");
  const Sections sections(detail::GetGeometry(result));
  const auto write = [&](const Image::RegionType& /*slab*/)
  {
    for (unsigned c = 0; c < names.size(); ++c)
    {
      writers[c].Append(result);
      sections.Collect(result, columns[c]);
    }
  };
  ForEachSlab(result, slices, write);
  std::ranges::for_each(writers, &SlabWriter::Commit);
  job.Finish([&] { return sections.RenderInFull(columns); },
             Text("Centre ", plan.parameters.at("center")[0], "; ",
                  baseline.empty() ? filter.GetRegularizer()->GetName() : baseline));
}

void PETCorrections::AddOptions(const Command& command)
{
  const Command scan = command.InGroup("Scan");
  scan.AddOption("--attenuation", "FILE", attenuation, "A sinogram of the share of the pairs that survive");
  scan.AddOption("--normalization,--normalisation", "FILE", normalization,
                 "A sinogram of the efficiencies; 0 in a gap");
  scan.AddOption("--randoms", "FILE", randoms, "A sinogram of the expected random counts");
  scan.AddOption("--scatter", "FILE", scatter, "A sinogram of the expected scattered counts");
}

void PETCorrections::Connect(PETImageFilter<Image>& filter, SinogramRun& run, Files& io) const
{
  const Image* counts = io.Open(run.input);
  const detail::Index4 size = detail::GetGeometry(*counts).size;
  if (counts->GetNumberOfComponentsPerPixel() > 1)
    detail::Refuse(run.input, "has several channels, and PET has one");
  filter.SetInput(counts);
  if (!run.angles.empty())
  {
    filter.SetAngles(detail::ReadAngles(run.angles, size[1]));
    io.Protect(run.angles);
  }
  const auto open = [&](const char* option, const std::string& name) -> const Image*
  {
    run.report.settings.emplace_back(option, name);
    const Image* image = name.empty() ? nullptr : io.Open(name);
    if (image != nullptr && detail::GetGeometry(*image).size != size)
      detail::Refuse(name, Text("is ", detail::DescribeSize(detail::GetGeometry(*image).size), ", and the counts are ",
                                detail::DescribeSize(size)));
    return image;
  };
  filter.SetAttenuationImage(open("attenuation", attenuation));
  filter.SetNormalizationImage(open("normalization", normalization));
  filter.SetRandomsImage(open("randoms", randoms));
  filter.SetScatterImage(open("scatter", scatter));
}

} // namespace hotv::app
