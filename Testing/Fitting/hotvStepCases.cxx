#include "hotvStepCases.h"

#include "detail/hotvGaussianBlur.h"
#include "detail/hotvPhantomStudies.h"
#include "hotvDeconvolve.h"
#include "hotvDenoise.h"
#include "hotvDiffusionTensors.h"
#include "hotvICTVRegularizer.h"
#include "hotvMapSusceptibility.h"
#include "hotvReconstructMRI.h"
#include "hotvReconstructTomography.h"

#include <algorithm>

namespace hotv::fitting
{

namespace
{

using namespace detail;

/** At half maximum, in voxels. */
constexpr double BlurWidth = 3;

template <typename TOptions>
TOptions Extend(const ModelOptions& given)
{
  TOptions options;
  static_cast<ModelOptions&>(options) = given;
  return options;
}

const StudyImage& Find(const std::vector<StudyImage>& study, std::string_view name)
{
  return *std::ranges::find(study, name, &StudyImage::name);
}

Mask ToMask(const Field& field)
{
  return {field.GetValues().begin(), field.GetValues().end()};
}

NoiseType GetNoise(ProblemKind kind)
{
  if (kind == ProblemKind::Curved || kind == ProblemKind::CurvedInParts || kind == ProblemKind::OtherOperator)
    return NoiseType::Poisson;
  return kind == ProblemKind::Uncurved || kind == ProblemKind::UncurvedInParts ? NoiseType::Impulse
                                                                               : NoiseType::Gaussian;
}

bool IsBlurred(ProblemKind kind)
{
  return kind == ProblemKind::LeastSquaresBlur || kind == ProblemKind::BoundedBlur ||
         kind == ProblemKind::OtherOperator;
}

Field Degrade(Field image, ProblemKind kind, int number)
{
  if (IsBlurred(kind))
    image = BlurByGaussian(std::move(image), BlurWidth);
  Random random(number);
  const double sigma = 4.0 + 3 * number;
  for (float& value : image.GetValues())
    if (GetNoise(kind) == NoiseType::Gaussian)
      value += static_cast<float>(sigma * random.NextNormal());
    else if (GetNoise(kind) == NoiseType::Poisson)
      value = static_cast<float>(random.NextPoisson(100 * (value + 10) / (sigma * sigma)));
    else if (random.NextUniform() < sigma / 50)
      value = static_cast<float>(255 * random.NextUniform());
  return image;
}

StepCase Restore(const Field& image, ProblemKind kind)
{
  return [=](ModelOptions options)
  {
    options.noise = GetNoise(kind);
    if (kind == ProblemKind::SquaredDistanceInParts || kind == ProblemKind::CurvedInParts ||
        kind == ProblemKind::UncurvedInParts)
      options.regularizer = std::make_shared<ICTVRegularizer>();
    if (!IsBlurred(kind))
      return Denoise({image, {}}, options).summary;
    if (kind == ProblemKind::BoundedBlur)
      options.lowerBound = 0;
    const Grid& grid = image.GetGrid();
    const double width = BlurWidth * grid.spacing[0];
    const auto psf = PointSpreadFunction::MakeGaussian(grid, {width, width, grid.size[2] > 1 ? width : 0, 0});
    return Deconvolve({image, {}}, psf, options).summary;
  };
}

StepCase FitTensors(int number)
{
  const Index side = 24 + 4 * number;
  return [study = SimulateDiffusion({{side, side, 20, 1}}, 3 + number, number)](const ModelOptions& given)
  {
    const StudyImage& scan = Find(study, "dwi");
    auto options = Extend<TensorOptions>(given);
    options.debias = false;
    return ReconstructTensors({scan.volumes, ToMask(Find(study, "mask").volumes)},
                              {scan.acquisition->bValues, scan.acquisition->gradients}, options)
        .summary;
  };
}

template <Algorithm VAlgorithm>
StepCase MapDipoles(int number)
{
  const Index side = 36 + 4 * number;
  const double spacing = 224 / static_cast<double>(side);
  return [study = SimulateGradientEchoes({{side, side, side * 4 / 5, 1}, {spacing, spacing, spacing, 1}}, 1 + number,
                                         number)](const ModelOptions& given)
  {
    const StudyImage& phase = Find(study, "phase");
    GradientEchoes scan{phase.volumes, Find(study, "magnitude").volumes, phase.acquisition->echoTimes,
                        phase.acquisition->fieldStrength.value_or(0)};
    scan.mask = ToMask(Find(study, "mask").volumes);
    auto options = Extend<SusceptibilityOptions>(given);
    options.solver.algorithm = VAlgorithm;
    return MapSusceptibility(std::move(scan), options).summary;
  };
}

Scanner MakeScanner()
{
  return {[](const Field& samples, const Field& sensitivities)
          { return MakeEncodingOperator({.samples = samples, .sensitivities = sensitivities}); },
          [](const Grid& sinograms, const std::vector<double>& angles, const std::array<Index, 2>& size) {
            return MakeProjector(sinograms, {angles, {}, size});
          }};
}

template <Index VFrames>
StepCase InvertKSpace(int number)
{
  const Index side = VFrames == 1 ? 80 + 16 * number : 40 + 8 * number;
  return
      [study = SimulateKSpace(MakeScanner(), {{side, side, VFrames, 1}}, 1 + number, number)](const ModelOptions& given)
  {
    return ReconstructMRI(
               {.samples = Find(study, "kspace").volumes, .sensitivities = Find(study, "sensitivities").volumes},
               Extend<MRIOptions>(given))
        .summary;
  };
}

StepCase InvertSinograms(int number)
{
  const Index side = 48 + 8 * number;
  const double spacing = 224 / static_cast<double>(side);
  return [study = SimulateMRPET(MakeScanner(), {{side, side, 1 + number, 1}, {spacing, spacing, 3, 1}}, 0.5 + number,
                                number)](const ModelOptions& given)
  {
    const hotv::Sinograms counts = MakePETSinograms(Find(study, "counts").volumes, Find(study, "attenuation").volumes,
                                                    Find(study, "normalization").volumes,
                                                    Find(study, "randoms").volumes, Find(study, "scatter").volumes);
    return ReconstructTomography(counts, {}, Extend<TomographyOptions>(given)).summary;
  };
}

} // namespace

std::vector<StepCase> MakeStepCases(ProblemKind kind, const std::vector<Field>& images)
{
  for (const auto& [own, make] : {std::pair(ProblemKind::Tensors, &FitTensors),
                                  {ProblemKind::Dipole, &MapDipoles<Algorithm::PrimalDual>},
                                  {ProblemKind::JointDipole, &MapDipoles<Algorithm::ADMM>},
                                  {ProblemKind::KSpace, &InvertKSpace<1>},
                                  {ProblemKind::KSpaceInTime, &InvertKSpace<8>},
                                  {ProblemKind::Sinograms, &InvertSinograms}})
    if (kind == own)
      return {make(0), make(1), make(2), make(3)};

  const Grid volume{{40, 40, 32, 1}};
  const Grid picture{{128, 128, 1, 1}};
  std::vector<StepCase> cases;
  for (const auto& [grid, shape] : {std::pair(volume, &HeadPhantom),
                                    {volume, &SmoothPhantom},
                                    {picture, &AffinePhantom},
                                    {picture, &TexturePhantom}})
    cases.push_back(Restore(Degrade(SampleShape(grid, shape), kind, static_cast<int>(cases.size())), kind));
  for (const Field& image : images)
    cases.push_back(Restore(image, kind));
  return cases;
}

} // namespace hotv::fitting
