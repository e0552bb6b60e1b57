#include "hotvModelArguments.h"

#include "hotvError.h"
#include "hotvFiles.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"

namespace hotv::app
{

int ModelArguments::GetOrder() const
{
  return order.value_or(regularizer == "tv" ? 1 : 2);
}

RegularizerPointer ModelArguments::MakeRegularizer() const
{
  try
  {
    RegularizerPointer result;
    if (regularizer == "tgv")
      result = std::make_shared<TGVRegularizer>(GetOrder());
    else if (GetOrder() == 1)
      result = std::make_shared<TVRegularizer>();
    else
      throw Error("the order of TV must be 1, not " + std::to_string(GetOrder()));
    if (!weights.empty())
      result->ValidateWeights(weights);
    return result;
  }
  catch (const Error& error)
  {
    throw UsageError(error.what());
  }
}

void AddModelOptions(const Command& command, ModelArguments& arguments)
{
  const Option strength =
      command
          .AddOption("--strength", "S", arguments.strength,
                     "Multiplies the automatic weights: above 1 is smoother, below 1 keeps more detail (default 1)")
          .Positive();
  command.AddOption("--regularizer,--regulariser", "NAME", arguments.regularizer, "tgv (the default) or tv")
      .OneOf({"tgv", "tv"});
  command.AddOption("--order", "K", arguments.order, "The order of the regulariser (default 2 for tgv, 1 for tv)")
      .AtLeast(1);
  command
      .AddOption("--weights", "A[,B]", arguments.weights,
                 "In the image's units, from the first-order term up (default: chosen from the data)")
      .Positive()
      .Excludes(strength);
  command.AddOption("--noise", "MODEL", arguments.noise, "The noise model: gaussian").OneOf({"gaussian"});
  command.AddOption("--sigma", "S", arguments.sigma, "The standard deviation of the noise (default: estimated)")
      .Positive();
  command.AddOption("--mask", "FILE", arguments.mask,
                    "Work only where this image is not zero; the rest passes through");
  command.AddOption("--solver", "NAME", arguments.solver, "The algorithm: primal-dual").OneOf({"primal-dual"});
  command
      .AddOption("--tolerance", "T", arguments.tolerance,
                 "Stop at this RMS distance from the minimiser, in noise levels (default 0.01); 0 runs all iterations")
      .AtLeast(0);
  command.AddOption("--max-iterations", "N", arguments.maxIterations, "The iteration limit (default 5000)").AtLeast(1);
  command.AddOption("--threads", "N", arguments.threads, "Use at most N processors (default: all)").AtLeast(1);
  AddMemoryOption(command, arguments.maxMemory);
  command.AddOption("--report", "FILE.json", arguments.report, "Record the settings as used and how the solver ended");
  command.AddOption("--preview", "FILE.png", arguments.preview, "Show input, result and difference side by side");
}

} // namespace hotv::app
