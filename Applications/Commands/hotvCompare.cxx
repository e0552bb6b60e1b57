#include "Support/hotvFileArguments.h"
#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "hotvImageComparison.h"

#include <nlohmann/json.hpp>

#include <iostream>

namespace hotv::app
{
namespace
{

using detail::Text;

struct Arguments
{
  std::string image;
  std::string reference;
  std::string referenceSeries;
  std::optional<double> maxError;
  ComparisonOptions comparison;
  bool json = false;
  FileArguments files;
};

/** JSON has no infinity and no NaN; they become null. */
nlohmann::ordered_json ToJSON(const ImageComparison& comparison)
{
  return {{"psnr", comparison.psnr},
          {"ssim", comparison.ssim},
          {"nrmse", comparison.nrmse},
          {"rmse", comparison.rmse},
          {"max_error", comparison.maxError},
          {"max_error_index", comparison.maxErrorIndex},
          {"data_range", comparison.dataRange},
          {"non_finite_matches", comparison.nonFiniteMatches},
          {"non_finite_mismatches", comparison.nonFiniteMismatches},
          {"same_geometry", comparison.sameGeometry},
          {"geometry_error", comparison.geometryError},
          {"reoriented", comparison.reoriented}};
}

std::string ExplainFailure(const ImageComparison& comparison, double limit)
{
  if (!comparison.sameGeometry)
    return Text("the grids lie up to ", comparison.geometryError, " voxels apart");
  if (comparison.nonFiniteMismatches > 0)
    return Text(comparison.nonFiniteMismatches, " values are NaN or infinite in only one of them");
  return Text("the largest difference is ", comparison.maxError, ", and the limit ", limit);
}

void Compare(const Arguments& arguments)
{
  detail::RunFiles files(false, Warn);
  const Image* image = files.Read(arguments.image, arguments.files.series);
  const Image* reference = files.Read(arguments.reference, arguments.referenceSeries);
  const auto differs = [&](const std::string& how)
  { return Error(Text(arguments.image, ": differs from ", arguments.reference, ": ", how)); };
  ImageComparison comparison;
  try
  {
    comparison = CompareImages(image, reference, arguments.comparison);
  }
  catch (const itk::ExceptionObject& error)
  {
    throw differs(error.GetDescription());
  }

  if (arguments.json)
    std::cout << ToJSON(comparison).dump(2) << '\n' << std::flush;
  else if (!arguments.files.quiet)
    std::cout << comparison << std::flush;
  if (arguments.maxError && !comparison.IsWithin(*arguments.maxError))
    throw differs(ExplainFailure(comparison, *arguments.maxError));
}

} // namespace

void DeclareCompare(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IMAGE", arguments->image, InputHelp);
  command.AddArgument("REFERENCE", arguments->reference, "The truth or the baseline, in any format and axis order");
  command
      .AddOption("--max-error", "E", arguments->maxError,
                 "Exit with status 1 if a value differs by more than E, or the geometry differs")
      .AtLeast(0);
  command
      .AddOption("--data-range", "R", arguments->comparison.dataRange,
                 "The span of values for PSNR and SSIM (default: the reference's; 255 for 8-bit pictures)")
      .Positive();
  command.AddFlag("--ignore-geometry", arguments->comparison.ignoreGeometry,
                  "Pair voxels by index, wherever they lie in space");
  AddSeriesOption(command, arguments->files);
  command.AddOption("--reference-series", "SELECTOR", arguments->referenceSeries, "The same for the reference");
  command.AddFlag("--json", arguments->json, "Print the measures as JSON");
  command.AddFlag("--quiet", arguments->files.quiet, "Print no table");
  // Scripts pass --force to every subcommand alike.
  command.AddHiddenFlag("--force", arguments->files.force);
  command.SetExamples({"hotv compare clean/ truth.nii.gz", "hotv compare result.nii baseline.nii --max-error 0.01"});
  command.SetAction([arguments] { Compare(*arguments); });
}

} // namespace hotv::app
