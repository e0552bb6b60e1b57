#include "hotvModelArguments.h"

#include "detail/hotvMessages.h"
#include "detail/hotvThreads.h"
#include "hotvError.h"
#include "hotvMemoryArguments.h"

#include <iomanip>

namespace hotv::app
{
namespace
{

void AddSolverOptions(const Command& solver, ModelArguments& arguments)
{
  solver
      .AddOption("--solver", "NAME", arguments.solver,
                 "primal-dual, admm or douglas-rachford (default: the fastest for the task)")
      .OneOf({"primal-dual", "admm", "douglas-rachford"});
  solver
      .AddOption("--preconditioner", "NAME", arguments.preconditioner,
                 "Of admm and douglas-rachford: fourier (the default) or richardson")
      .OneOf(GetNames(Preconditioner::Richardson));
  AddStoppingOptions(solver, arguments);
}

} // namespace

void AddStoppingOptions(const Command& solver, ModelArguments& arguments)
{
  solver
      .AddOption("--tolerance", "T", arguments.tolerance,
                 detail::Text("Stop at this RMS distance from the minimiser, in ", arguments.toleranceUnit,
                              " (default ", arguments.tolerance, "); 0 runs all iterations"))
      .AtLeast(0);
  solver.AddOption("--max-iterations", "N", arguments.maxIterations, "The iteration limit (default 5000)").AtLeast(1);
}

ReportedSettings ModelArguments::Describe() const
{
  return {.mask = mask,
          .dataWeights = dataWeights,
          .guide = guide,
          .regularizer = regularizer.name,
          .order = regularizer.GetOrder(weights.size()),
          .coupling = regularizer.coupling.empty() ? "frobenius" : regularizer.coupling,
          .rank = regularizer.IsForTensors() ? std::optional(regularizer.rank.value_or(2)) : std::nullopt,
          .timeAxis = regularizer.GetTimeAxis(),
          .hasGivenWeights = !weights.empty(),
          .strength = strength,
          .noise = noise.empty() ? "gaussian" : noise,
          .hasGivenNoiseLevel = sigma.has_value(),
          .range = range,
          .isNonNegative = nonNegative,
          .preconditioner = preconditioner.empty() ? "fourier" : preconditioner,
          .tolerance = tolerance,
          .maximumIterations = maxIterations,
          .threads = GetThreads()};
}

int ModelArguments::GetThreads() const
{
  return std::min(threads.value_or(detail::ResolveThreads(0)), detail::ResolveThreads(0));
}

void ModelArguments::WarnOfLimit(const std::string& input, const Summary& summary) const
{
  if (summary.stopReason == StopReason::IterationLimit && tolerance > 0)
    Warn(detail::AboutFile(input, detail::Text(std::setprecision(2), "stopped at the limit of ", maxIterations,
                                               " iterations, about ", summary.distance, " ", toleranceUnit,
                                               " from the minimiser; raise --max-iterations")));
}

void ModelArguments::ResolveGuide()
{
  if (guide.empty() && !guideSeries.empty())
    throw UsageError("--guide-series needs --guide");
  if (guide.empty())
    return;
  if (regularizer.name == "tgv" || (regularizer.name == "tv" && regularizer.GetOrder(0) == 1))
  {
    regularizer.order = regularizer.GetOrder(0);
    regularizer.name = "image-driven-tgv";
  }
  if (!MakeRegularizer()->IsGuided())
    throw UsageError("--regularizer " + regularizer.name + " takes no --guide");
}

void AddGuideOptions(const Command& command, ModelArguments& arguments)
{
  arguments.regularizer.mayBeGuided = true;
  command.AddOption("--guide", "IMAGE", arguments.guide,
                    "Spare the edges of this registered image, on any grid; tv and tgv become image-driven");
  command.AddOption("--guide-series", "SELECTOR", arguments.guideSeries, "Its series, if it is in a study");
}

RegularizerPointer ModelArguments::MakeRegularizer() const
{
  return hasOwnRegularizer ? nullptr : regularizer.Make(weights);
}

std::optional<NoiseDescription> ModelArguments::ParseNoiseDescription(const std::string& text) const
{
  if (text.empty())
    return std::nullopt;
  ModelOptions options = MakeOptions();
  options.regularizer = MakeRegularizer();
  try
  {
    options.noiseDescription = NoiseDescription::FromText(text);
    options.Validate();
  }
  catch (const Error& error)
  {
    throw UsageError(error.what());
  }
  return options.noiseDescription;
}

ModelOptions ModelArguments::MakeOptions() const
{
  if (!range.empty() && range.size() != 2)
    throw UsageError("--range takes two numbers, such as 0,255");
  if (!preconditioner.empty() && solver != "admm" && solver != "douglas-rachford")
    throw UsageError("--preconditioner needs --solver admm or --solver douglas-rachford");
  ModelOptions options;
  options.strength = strength;
  options.noiseLevel = sigma;
  if (!noise.empty())
    options.noise = FromName(noise, NoiseType::None, NoiseType::Gaussian);
  options.lowerBound = nonNegative ? 0 : (range.empty() ? options.lowerBound : range[0]);
  options.upperBound = range.empty() ? options.upperBound : range[1];
  options.solver.tolerance = tolerance;
  options.solver.maximumIterations = maxIterations;
  options.solver.algorithm = FromName(solver, Algorithm::DouglasRachford, Algorithm::Automatic);
  options.solver.preconditioner = FromName(preconditioner, Preconditioner::Richardson, Preconditioner::Fourier);
  try
  {
    options.Validate();
  }
  catch (const Error& error)
  {
    throw UsageError(error.what());
  }
  options.weights = weights;
  return options;
}

void AddModelOptions(const Command& command, ModelArguments& arguments, const std::vector<std::string>& noises,
                     const std::string& maskHelp)
{
  const Option strength =
      command
          .AddOption("--strength", "S", arguments.strength,
                     "Multiplies the automatic weights: above 1 is smoother, below 1 keeps more detail (default 1)")
          .Positive();
  command
      .AddOption("--weights", "A[,B...]", arguments.weights,
                 "From the first-order term up (default: chosen from the data)")
      .Positive()
      .Excludes(strength);
  if (!arguments.hasOwnRegularizer)
    AddRegularizerOptions(command, arguments.regularizer);

  std::string list = "The noise model:";
  for (const std::string& name : noises)
    list += (name == noises[0] ? " " : ", ") + name + (name == arguments.noise ? " (the default)" : "");
  const Command data = command.InGroup("Data");
  if (!noises.empty())
    data.AddOption("--noise", "MODEL", arguments.noise, arguments.noiseHelp.empty() ? list : arguments.noiseHelp)
        .OneOf(noises);
  if (arguments.hasSolver)
    data.AddOption("--sigma", "S", arguments.sigma, "The standard deviation of the noise (default: estimated)")
        .Positive();
  if (arguments.hasGeneralData)
  {
    const Option range = data.AddOption("--range", "LOW,HIGH", arguments.range, "Keep the result between these values");
    data.AddFlag("--non-negative", arguments.nonNegative, "Keep the result at zero or above").Excludes(range);
  }
  if (!maskHelp.empty())
    data.AddOption("--mask", "FILE", arguments.mask, maskHelp);
  if (!maskHelp.empty() && arguments.hasGeneralData)
    data.AddOption("--data-weights", "FILE", arguments.dataWeights,
                   "How much each voxel's data count, as an inverse variance; 0 for no data");

  const Command solver = command.InGroup("Solver");
  if (arguments.hasSolver)
    AddSolverOptions(solver, arguments);
  solver.AddOption("--threads", "N", arguments.threads, "Use at most N processors (default: all)").AtLeast(1);
  AddMemoryOption(solver, arguments.maxMemory);
  command.AddOption("--report", "FILE.json", arguments.report, "Record the settings as used and how the solver ended");
  command.AddOption("--preview", "FILE.png", arguments.preview, arguments.previewHelp);
}

} // namespace hotv::app
