#ifndef hotvFilterCases_h
#define hotvFilterCases_h

#include "hotvBlurOperator.h"
#include "hotvBrainExtractionImageFilter.h"
#include "hotvDeconvolutionImageFilter.h"
#include "hotvDiffusionTensorDenoisingImageFilter.h"
#include "hotvDiffusionTensorReconstructionImageFilter.h"
#include "hotvDualEnergyDenoisingImageFilter.h"
#include "hotvFeeder.h"
#include "hotvInpaintingImageFilter.h"
#include "hotvMRIReconstructionImageFilter.h"
#include "hotvMRPETImageFilter.h"
#include "hotvManifoldDenoisingImageFilter.h"
#include "hotvNoiseMapImageFilter.h"
#include "hotvOpticalFlowImageFilter.h"
#include "hotvPETImageFilter.h"
#include "hotvReconstructionImageFilter.h"
#include "hotvRefinementImageFilter.h"
#include "hotvSimulateStudy.h"
#include "hotvSinglePixelImageFilter.h"
#include "hotvStereoImageFilter.h"
#include "hotvSusceptibilityImageFilter.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTensorMapImageFilter.h"
#include "hotvTensorsToVolumesImageFilter.h"
#include "hotvTestDiffusion.h"
#include "hotvTestHead.h"
#include "hotvTestScans.h"
#include "hotvVolumesToTensorsImageFilter.h"
#include "hotvZoomImageFilter.h"

namespace hotv::test
{

struct Denoising : Case<TGVDenoisingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetMaskImage(feed.Other<Marks>(MakeMarks(0.95)));
    filter.SetDataWeightImage(feed.Other<Volume>(Scale(MakeRamps(CaseGrid), 0.01)));
  }
};

struct NoiseMap : Case<NoiseMapImageFilter<Volume>, true, false>
{
  static void Connect(Filter& filter, Feeder& feed) { filter.SetInput(feed.First<Volume>(MakeNoisy())); }
};

struct Refinement : Case<RefinementImageFilter<Volume>, true, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetPilotImage(feed.Other<Volume>(MakeRamps(CaseGrid)));
  }
};

struct DualEnergy : Case<DualEnergyDenoisingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetSecondInput(feed.Other<Volume>(MakeNoisy(2)));
  }
};

struct Inpainting : Case<InpaintingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeRamps(CaseGrid)));
    filter.SetHoleImage(feed.Other<Marks>(MakeMarks(0.3)));
  }
};

struct Deconvolution : Case<DeconvolutionImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetGaussianWidths({1.2, 1.2, 1.2});
  }
};

struct Zoom : Case<ZoomImageFilter<Volume>, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeRamps(CaseGrid)));
    filter.SetFactors({2, 1, 1});
  }
};

struct Phases : Case<ManifoldDenoisingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed) { filter.SetInput(feed.First<Volume>(Scale(MakeNoisy(), 0.01))); }
};

struct Flow : Case<OpticalFlowImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetSecondInput(feed.Other<Volume>(MakeNoisy(2)));
  }
};

struct Stereo : Case<StereoImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    const Grid picture{{32, 24, 1, 1}};
    filter.SetInput(feed.First<Volume>(MakeNoisy(1, picture)));
    filter.SetSecondInput(feed.Other<Volume>(MakeNoisy(2, picture)));
    filter.SetMinimumDisparity(-2);
    filter.SetMaximumDisparity(3);
  }
};

struct Tensors : Case<DiffusionTensorReconstructionImageFilter<Volumes>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(Acquire(MakeBundle(CaseGrid), MakeTable(12), 5).values));
    filter.SetMaskImage(feed.Other<Marks>(MakeMarks(0.95)));
    filter.SetGradientTable(MakeTable(12));
  }
};

struct TensorDenoising : Case<DiffusionTensorDenoisingImageFilter<Volumes>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(AddNoise(MakeBundle(CaseGrid), 1e-4)));
  }
};

struct Susceptibility : Case<SusceptibilityImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    const GradientEchoes scan = Scan(SphereField(0.2, 5));
    filter.SetInput(feed.First<Volume>(scan.phase));
    filter.SetMagnitudeImage(feed.Other<Volume>(scan.magnitude));
    filter.SetEchoTimes(scan.echoTimes);
    filter.SetFieldStrength(3);
  }
};

/** An image of a simulated study, within the margin that a Feeder takes away. */
inline Field WithMargin(const SimulatedStudy& study, const std::string& name)
{
  const Field inner = ToField(study.at(name).GetPointer());
  Grid grid = inner.GetGrid();
  grid.size = Add(grid.size, {2, 2, grid.size[2] > 1 ? 1 : 0, 0});
  Field field = MakeField(
      grid, [](auto...) { return 1000; }, inner.GetNumberOfComponents());
  CopyBox(inner, {{}, inner.GetGrid().size}, field, {1, 2, 0, 0});
  return field;
}

/** Eight coils, whose sensitivities are estimated. */
struct KSpaceSamples : Case<MRIReconstructionImageFilter<Volumes>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(WithMargin(SimulateStudy("mri", {.size = {64, 64}}), "kspace")));
  }
};

struct Cine : Case<MRIReconstructionImageFilter<itk::VectorImage<float, 4>>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    const SimulatedStudy study = SimulateStudy("cine", {.size = {32, 32, 6}});
    filter.SetInput(feed.First<Filter::InputImageType>(WithMargin(study, "kspace")));
    filter.SetSensitivityImage(study.at("sensitivities"));
  }
};

struct JointMRPET : Case<MRPETImageFilter<Volume>, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    const SimulatedStudy study = SimulateStudy("mr-pet", {.size = {24, 24, 2}});
    filter.SetInput(feed.First<Volume>(WithMargin(study, "counts")));
    filter.SetAttenuationImage(feed.Other<Volume>(WithMargin(study, "attenuation")));
    filter.SetKSpaceImage(ToImage<Volumes>(ToField(study.at("kspace").GetPointer())));
  }
};

struct SinglePixel : Case<SinglePixelImageFilter<Volume, Volume, Volume>, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    const Field scene = MakeRamps({{16, 16, 1, 1}});
    const Field patterns = MakeNoise({{16, 16, 8 * 10, 1}});
    const auto measure = [&](double x, double y, auto...)
    {
      const Index pattern = std::clamp<Index>(static_cast<Index>(x - 1 + 8 * (y - 2)), 0, 8 * 10 - 1);
      return Dot(Crop(patterns, {{0, 0, pattern, 0}, scene.GetGrid().size}), scene);
    };
    filter.SetInput(feed.First<Volume>(MakeField({{10, 12, 1, 1}}, measure)));
    filter.SetPatterns(ToImage<Volume>(patterns));
  }
};

struct OwnOperator : Case<ReconstructionImageFilter<Volume>, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    const Grid image{{24, 24, 1, 1}};
    filter.SetInput(feed.First<Volume>(MakeNoisy(1, {{26, 26, 1, 1}})));
    filter.SetOperator(MakeBlurOperator(PointSpreadFunction::MakeGaussian(image, {1.2, 1.2}), image));
  }
};

struct Brain : Case<BrainExtractionImageFilter<Volume>, true, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(Head(FitHead(4, 4, 4)).magnitude));
  }
};

struct TensorMaps : Case<TensorMapImageFilter<Volumes, Volumes>, true, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(MakeBundle(CaseGrid)));
    filter.SetKind(TensorMapKind::ColorFA);
  }
};

struct ToVolumes : Case<TensorsToVolumesImageFilter<Volumes>, false, false>
{
  static void Connect(Filter& filter, Feeder& feed) { filter.SetInput(feed.First<Volumes>(MakeBundle(CaseGrid))); }
};

struct FromVolumes : Case<VolumesToTensorsImageFilter<>, false, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Filter::InputImageType>(MakeNoise({{8, 8, 8, 6}})));
  }
};

struct Projections : Case<TomographyImageFilter<Volume>, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(AddPoissonNoise(MakeRamps(CaseGrid), 1)));
    filter.SetCenterOfRotation(7.5);
  }
};

struct Emission : Case<PETImageFilter<Volume>, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(AddPoissonNoise(MakeRamps(CaseGrid), 1)));
    filter.SetRandomsImage(feed.Other<Volume>(Scale(MakeRamps(CaseGrid), 0.1)));
    filter.SetCenterOfRotation(7.5);
  }
};

} // namespace hotv::test

#endif
