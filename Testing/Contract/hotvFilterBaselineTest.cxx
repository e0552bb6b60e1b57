#include "detail/hotvInstructionSets.h"
#include "hotvAnisotropicTVDenoisingImageFilter.h"
#include "hotvBaseline.h"
#include "hotvDirectionalICTGVDenoisingImageFilter.h"
#include "hotvFilterCases.h"
#include "hotvHuberTVDenoisingImageFilter.h"
#include "hotvICTGVDenoisingImageFilter.h"
#include "hotvICTVDenoisingImageFilter.h"
#include "hotvLaplacianTVDenoisingImageFilter.h"

#include "hotvGuidedDenoisingImageFilters.h"
#include "hotvOscillationICTGVDenoisingImageFilter.h"
#include "hotvOscillationTGVDenoisingImageFilter.h"
#include "hotvSmoothTVDenoisingImageFilter.h"
#include "hotvTVDenoisingImageFilter.h"
#include "hotvTVSumDenoisingImageFilter.h"
#include "hotvTensorTGVDenoisingImageFilter.h"

namespace hotv::test
{

namespace
{

/** With every instruction set, the automatic result must lie nearer to its baseline than half way to the result of
 * weights that are a fifth larger. Under a constraint only their ratio counts, so there the first alone is changed. */
template <typename TCase>
void ExpectBaseline(const std::string& name)
{
  const auto run = [](const std::vector<double>& weights, const auto& use)
  {
    Feeder feeder(Feeder::Way::Crop);
    const auto filter = TCase::Filter::New();
    TCase::Connect(*filter, feeder);
    if (!weights.empty())
      filter->SetWeights(weights);
    filter->Update();
    use(*filter);
  };
  Field automatic;
  std::vector<double> larger;
  run({},
      [&](const auto& filter)
      {
        automatic = ToField(filter.GetOutput());
        larger = filter.GetSummary().weights;
        for (std::size_t n = 0; n < (filter.GetNoiseType() == NoiseType::None ? 1 : larger.size()); ++n)
          larger[n] *= 1.2;
      });
  double change = 0;
  run(larger, [&](const auto& filter) { change = GetLargestDifference(ToField(filter.GetOutput()), automatic); });
  detail::ForEachInstructionSet(
      [&](const std::string& instructions)
      {
        run({},
            [&](const auto& filter) {
              EXPECT_TRUE(MatchesBaseline(filter.GetOutput(), "Filter" + name + ".nii.gz", change / 2)) << instructions;
            });
      });
}

template <typename TFilter>
struct Plain : Case<TFilter>
{
  static void Connect(TFilter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    if constexpr (requires { filter.SetGuideContrast(1); })
      filter.SetGuideImage(feed.Other<Volume>(MakeRamps(CaseGrid)));
    if constexpr (requires { filter.SetFrequency({}); })
      filter.SetFrequency({0.05, 0.02});
    if constexpr (requires { filter.SetFrequencies({}); })
      filter.SetFrequencies({{0.25, 0.1}});
    if constexpr (requires { filter.SetDirections({}); })
      filter.SetDirections({{1, 0}, {0, 1}});
  }
};

struct TensorField : Case<TensorTGVDenoisingImageFilter<Volumes>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(AddNoise(MakeRamps(CaseGrid, 3), 8)));
    filter.SetRank(1);
  }
};

struct Projections : Case<TomographyImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(AddPoissonNoise(MakeRamps(CaseGrid), 1)));
    filter.SetCenterOfRotation(7.5);
  }
};

template <template <typename...> class TFilter>
void ExpectDenoisingBaseline(const std::string& name)
{
  ExpectBaseline<Plain<TFilter<Volume, Volume>>>(name);
}

TEST(FilterBaselines, TGV)
{
  ExpectDenoisingBaseline<TGVDenoisingImageFilter>("TGV");
}

TEST(FilterBaselines, TV)
{
  ExpectDenoisingBaseline<TVDenoisingImageFilter>("TV");
}

TEST(FilterBaselines, HuberTV)
{
  ExpectDenoisingBaseline<HuberTVDenoisingImageFilter>("HuberTV");
}

TEST(FilterBaselines, SmoothTV)
{
  ExpectDenoisingBaseline<SmoothTVDenoisingImageFilter>("SmoothTV");
}

TEST(FilterBaselines, AnisotropicTV)
{
  ExpectDenoisingBaseline<AnisotropicTVDenoisingImageFilter>("AnisotropicTV");
}

TEST(FilterBaselines, LaplacianTV)
{
  ExpectDenoisingBaseline<LaplacianTVDenoisingImageFilter>("LaplacianTV");
}

TEST(FilterBaselines, TVSum)
{
  ExpectDenoisingBaseline<TVSumDenoisingImageFilter>("TVSum");
}

TEST(FilterBaselines, ICTV)
{
  ExpectDenoisingBaseline<ICTVDenoisingImageFilter>("ICTV");
}

TEST(FilterBaselines, ICTGV)
{
  ExpectDenoisingBaseline<ICTGVDenoisingImageFilter>("ICTGV");
}

TEST(FilterBaselines, DirectionalICTGV)
{
  ExpectDenoisingBaseline<DirectionalICTGVDenoisingImageFilter>("DirectionalICTGV");
}

TEST(FilterBaselines, OscillationTGV)
{
  ExpectDenoisingBaseline<OscillationTGVDenoisingImageFilter>("OscillationTGV");
}

TEST(FilterBaselines, OscillationICTGV)
{
  ExpectDenoisingBaseline<OscillationICTGVDenoisingImageFilter>("OscillationICTGV");
}

TEST(FilterBaselines, ImageDrivenTGV)
{
  ExpectBaseline<Plain<ImageDrivenTGVDenoisingImageFilter<Volume>>>("ImageDrivenTGV");
}

TEST(FilterBaselines, NonlocalTGV)
{
  ExpectBaseline<Plain<NonlocalTGVDenoisingImageFilter<Volume>>>("NonlocalTGV");
}

TEST(FilterBaselines, TensorField)
{
  ExpectBaseline<TensorField>("TensorField");
}

TEST(FilterBaselines, Projections)
{
  ExpectBaseline<Projections>("Projections");
}

TEST(FilterBaselines, DualEnergy)
{
  ExpectBaseline<DualEnergy>("DualEnergy");
}

TEST(FilterBaselines, Inpainting)
{
  ExpectBaseline<Inpainting>("Inpainting");
}

TEST(FilterBaselines, Deconvolution)
{
  ExpectBaseline<Deconvolution>("Deconvolution");
}

TEST(FilterBaselines, Zoom)
{
  ExpectBaseline<Zoom>("Zoom");
}

TEST(FilterBaselines, Phases)
{
  ExpectBaseline<Phases>("Phases");
}

TEST(FilterBaselines, Flow)
{
  ExpectBaseline<Flow>("Flow");
}

TEST(FilterBaselines, Stereo)
{
  ExpectBaseline<Stereo>("Stereo");
}

TEST(FilterBaselines, Tensors)
{
  ExpectBaseline<Tensors>("Tensors");
}

TEST(FilterBaselines, TensorDenoising)
{
  ExpectBaseline<TensorDenoising>("TensorDenoising");
}

TEST(FilterBaselines, Susceptibility)
{
  ExpectBaseline<Susceptibility>("Susceptibility");
}

TEST(FilterBaselines, KSpaceSamples)
{
  ExpectBaseline<KSpaceSamples>("KSpaceSamples");
}

TEST(FilterBaselines, Emission)
{
  ExpectBaseline<Emission>("Emission");
}

} // namespace

} // namespace hotv::test
