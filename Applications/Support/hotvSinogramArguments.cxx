#include "hotvSinogramArguments.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvMessages.h"
#include "detail/hotvTomographyMemory.h"
#include "hotvTiltSeriesReader.h"

namespace hotv::app
{
namespace
{

using detail::Text;

} // namespace

void SinogramArguments::AddOptions(const Command& command, const std::vector<std::string>& baselines,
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
  model.regularizer.mayBeNone = !baselines.empty();
  model.hasGeneralData = false;
  model.nonNegative = true;
  model.previewHelp = "Show the central sections of each result";
  model.toleranceUnit = "quarters of the brightness";
}

void SinogramArguments::Configure(Filter& filter, ModelRun& run, const std::string& usualBaseline)
{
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
  run.Record({{"angles", angles},
              {"size", std::vector<double>(size.begin(), size.end())},
              {"psf_fwhm", psfWidth},
              {"baseline", baseline}});
}

void SinogramArguments::Write(Filter& filter, ModelRun& run, const std::vector<std::string>& names,
                              const std::vector<std::string>& titles, const std::string& folder) const
{
  filter.UpdateOutputInformation();
  const auto describeMethod = [&]
  {
    const Summary plan = filter.ComputePlan();
    if (plan.parameters.contains("center_is_assumed"))
    {
      run.GetProgressBar().Erase();
      Warn(detail::AboutFile(input, "does not show its centre of rotation, so the middle bin is taken; see --center"));
    }
    return Text("Centre ", plan.parameters.at("center")[0], "; ",
                baseline.empty() ? filter.GetRegularizer()->GetName() : baseline);
  };
  run.WriteChannels({names, titles, folder, detail::DescribeSlabRun(filter), describeMethod});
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

void PETCorrections::Connect(PETImageFilter<Image>& filter, const SinogramArguments& arguments, ModelRun& run) const
{
  detail::RunFiles& io = run.GetFiles();
  const Image* counts = io.Open(arguments.input);
  const detail::Index4 size = detail::GetGeometry(*counts).size;
  if (counts->GetNumberOfComponentsPerPixel() > 1)
    detail::Refuse(arguments.input, "has several channels, and PET has one");
  filter.SetInput(counts);
  if (!arguments.angles.empty())
  {
    filter.SetAngles(detail::ReadAngles(arguments.angles, size[1]));
    io.Protect(arguments.angles);
  }
  const auto open = [&](const char* option, const std::string& name) -> const Image*
  {
    run.Record({{option, name}});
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
