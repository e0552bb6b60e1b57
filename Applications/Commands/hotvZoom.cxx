#include "Support/hotvModelRun.h"
#include "detail/hotvMessages.h"
#include "hotvZoomImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments : RunArguments
{
  std::vector<double> factors;
  std::vector<double> spacing;
};

/** Empty for isotropic voxels. */
std::vector<double> GetFactors(const Arguments& arguments, const Image& image)
{
  Grid grid = detail::GetGrid(image);
  grid.size[2] = arguments.files.sliceWise ? 1 : grid.size[2];
  const std::vector<double>& given = arguments.spacing.empty() ? arguments.factors : arguments.spacing;
  const std::size_t axes = grid.size[2] > 1 ? 3 : 2;
  if (given.size() > 1 && given.size() != axes)
    throw UsageError(detail::Text(arguments.spacing.empty() ? "--factor" : "--spacing", " takes one number, or ", axes,
                                  " for ", arguments.input));
  const ZoomFactors isotropic = GetIsotropicFactors(grid);
  if (given.empty() && std::ranges::max(isotropic) < 1.001)
    detail::Refuse(arguments.input, "has isotropic voxels already; give --factor or --spacing");
  std::vector<double> factors;
  for (std::size_t a = 0; a < axes; ++a)
  {
    const double value = given.empty() ? isotropic[a] : given[a % given.size()];
    double& factor = factors.emplace_back(arguments.spacing.empty() ? value : grid.spacing[a] / value);
    // Spacings are typed with a few digits.
    if (std::abs(factor - 1) < 1e-3 || (grid.size[a] == 1 && given.size() == 1))
      factor = 1;
    if (factor < 1)
      detail::Refuse(arguments.input, detail::Text("has the spacing ", grid.spacing[a], " along axis ", a + 1,
                                                   ", and zoom makes no voxel larger"));
  }
  return factors;
}

void Zoom(Arguments& arguments)
{
  const auto filter = ZoomImageFilter<Image>::New();
  filter->SetRegularizer(arguments.model.MakeRegularizer());
  ModelRun run("zoom", arguments);
  run.Do(*filter,
         [&]
         {
           filter->SetFactors(GetFactors(arguments, run.OpenImage()));
           run.Record({{"factors", filter->GetFactors()}});
           run.WriteImage({"Zooming"});
         });
}

} // namespace

void DeclareZoom(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, InputHelp);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  const Option factor =
      command
          .AddOption("--factor", "F[,F...]", arguments->factors,
                     "Divide the spacing by this: one for all axes, or one for each (default: to isotropic voxels)")
          .Between(1, LargestZoomFactor);
  command.AddOption("--spacing,--new-spacing", "MM[,MM...]", arguments->spacing, "The spacing of the result instead")
      .Positive()
      .Excludes(factor);
  arguments->model.noise = "none";
  AddModelOptions(command, arguments->model, GetNames(NoiseType::None),
                  "Use the data only where this image is not zero; the rest is filled in");
  AddImageOptions(command, *arguments, "Zoom");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv zoom thick/ isotropic/ --noise gaussian", "hotv zoom small.png large.png --factor 4"});
  command.SetAction([arguments] { Zoom(*arguments); });
}

} // namespace hotv::app
