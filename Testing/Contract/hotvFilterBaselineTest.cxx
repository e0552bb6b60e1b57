#include "detail/hotvInstructionSets.h"
#include "hotvBaseline.h"
#include "hotvFilterCases.h"
#include "hotvRegularizerCases.h"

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

TEST(FilterBaselines, TGV)
{
  ExpectBaseline<TGV>("TGV");
}

TEST(FilterBaselines, TV)
{
  ExpectBaseline<TV>("TV");
}

TEST(FilterBaselines, HuberTV)
{
  ExpectBaseline<HuberTV>("HuberTV");
}

TEST(FilterBaselines, SmoothTV)
{
  ExpectBaseline<SmoothTV>("SmoothTV");
}

TEST(FilterBaselines, AnisotropicTV)
{
  ExpectBaseline<AnisotropicTV>("AnisotropicTV");
}

TEST(FilterBaselines, LaplacianTV)
{
  ExpectBaseline<LaplacianTV>("LaplacianTV");
}

TEST(FilterBaselines, TVSum)
{
  ExpectBaseline<TVSum>("TVSum");
}

TEST(FilterBaselines, ICTV)
{
  ExpectBaseline<ICTV>("ICTV");
}

TEST(FilterBaselines, ICTGV)
{
  ExpectBaseline<ICTGV>("ICTGV");
}

TEST(FilterBaselines, DirectionalICTGV)
{
  ExpectBaseline<DirectionalICTGV>("DirectionalICTGV");
}

TEST(FilterBaselines, OscillationTGV)
{
  ExpectBaseline<OscillationTGV>("OscillationTGV");
}

TEST(FilterBaselines, OscillationICTGV)
{
  ExpectBaseline<OscillationICTGV>("OscillationICTGV");
}

TEST(FilterBaselines, ImageDrivenTGV)
{
  ExpectBaseline<ImageDrivenTGV>("ImageDrivenTGV");
}

TEST(FilterBaselines, NonlocalTGV)
{
  ExpectBaseline<NonlocalTGV>("NonlocalTGV");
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

TEST(FilterBaselines, GivenRegularizer)
{
  ExpectBaseline<GivenRegularizer>("GivenRegularizer");
}

TEST(FilterBaselines, Cine)
{
  ExpectBaseline<Cine>("Cine");
}

TEST(FilterBaselines, JointMRPET)
{
  ExpectBaseline<JointMRPET>("JointMRPET");
}

TEST(FilterBaselines, SinglePixel)
{
  ExpectBaseline<SinglePixel>("SinglePixel");
}

TEST(FilterBaselines, OwnOperator)
{
  ExpectBaseline<OwnOperator>("OwnOperator");
}

} // namespace

} // namespace hotv::test
