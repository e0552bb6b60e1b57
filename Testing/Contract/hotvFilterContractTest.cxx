#include "hotvFilterCases.h"
#include "hotvRegularizerCases.h"

#include <gmock/gmock.h>

#include <future>

namespace hotv::test
{

namespace
{

template <typename TCase>
struct Chain
{
  explicit Chain(Feeder::Way way = Feeder::Way::Crop) : feeder(way) { TCase::Connect(*filter, feeder); }

  Feeder feeder;
  typename TCase::Filter::Pointer filter = TCase::Filter::New();
};

/** Counts the events of a kind for as long as the filter lives. */
std::shared_ptr<int> Count(const itk::Object& filter, const itk::EventObject& kind)
{
  auto count = std::make_shared<int>(0);
  filter.AddObserver(kind, [count](const itk::EventObject&) { ++*count; });
  return count;
}

std::string GetDerivation(const itk::Object& image)
{
  std::string derivation;
  itk::ExposeMetaData(image.GetMetaDataDictionary(), metadata::Derivation, derivation);
  return derivation;
}

template <unsigned VDimension>
auto GetFirstPoint(const itk::ImageBase<VDimension>& image)
{
  itk::Point<double, VDimension> point;
  image.TransformIndexToPhysicalPoint(image.GetLargestPossibleRegion().GetIndex(), point);
  return point;
}

template <typename TCase>
class EveryFilter : public ::testing::Test
{
protected:
  Chain<TCase> chain;
  typename TCase::Filter::Pointer filter = chain.filter;
};

using Cases =
    ::testing::Types<Denoising, NoiseMap, Refinement, DualEnergy, Inpainting, Deconvolution, Zoom, Phases, Flow, Stereo,
                     Tensors, TensorDenoising, Susceptibility, KSpaceSamples, Emission, Cine, JointMRPET, SinglePixel,
                     OwnOperator, Brain, TensorMaps, ToVolumes, FromVolumes, Projections, GivenRegularizer, TensorField,
                     TV, HuberTV, SmoothTV, AnisotropicTV, LaplacianTV, TVSum, ICTV, ICTGV, DirectionalICTGV,
                     OscillationTGV, OscillationICTGV, ImageDrivenTGV, NonlocalTGV>;
TYPED_TEST_SUITE(EveryFilter, Cases, );

TYPED_TEST(EveryFilter, TakesACropBesideWholeInputs)
{
  Chain<TypeParam> copied(Feeder::Way::Copy);
  const Field result = Apply(this->filter);
  EXPECT_GT(GetLargestDifference(result, Scale(result, 0)), 0);
  EXPECT_EQ(GetLargestDifference(result, Apply(copied.filter)), 0);
  const auto& output = *this->filter->GetOutput();
  EXPECT_LT(GetFirstPoint(output).EuclideanDistanceTo(GetFirstPoint(*copied.filter->GetOutput())), 1e-9);
  if constexpr (TypeParam::KeepsGrid)
  {
    EXPECT_EQ(output.GetLargestPossibleRegion(), this->filter->GetInput()->GetLargestPossibleRegion());
    EXPECT_LT(output.GetOrigin().EuclideanDistanceTo(this->filter->GetInput()->GetOrigin()), 1e-9);
  }
}

TYPED_TEST(EveryFilter, Streams)
{
  Chain<TypeParam> whole;
  const Field expected = Apply(whole.filter);
  // A hundredth of the result is a tenth of the noise in these inputs.
  EXPECT_LE(GetRMSDifference(Stream(this->filter->GetOutput(), 3), expected),
            0.01 * GetRMSDifference(expected, Scale(expected, 0)));
}

TYPED_TEST(EveryFilter, RunsAgainOnlyWhenItMust)
{
  const Field first = Apply(this->filter);
  const std::string derivation = GetDerivation(*this->filter->GetOutput());
  const auto runs = Count(*this->filter, itk::StartEvent());

  this->filter->Update();
  EXPECT_EQ(*runs, 0);
  EXPECT_EQ(GetDerivation(*this->filter->GetOutput()), derivation);

  this->filter->GetOutput()->ReleaseData();
  EXPECT_EQ(GetLargestDifference(Apply(this->filter), first), 0);
  EXPECT_EQ(*runs, 1);
  EXPECT_EQ(GetDerivation(*this->filter->GetOutput()), derivation);

  this->filter->GetInput()->GetSource()->Modified();
  const_cast<typename TypeParam::Filter::InputImageType*>(this->filter->GetInput())->ReleaseDataFlagOn();
  EXPECT_EQ(GetLargestDifference(Apply(this->filter), first), 0);
  EXPECT_EQ(*runs, 2);
  EXPECT_TRUE(this->filter->GetInput()->GetDataReleased());
}

TYPED_TEST(EveryFilter, RecoversFromAnAbortAndSharesNothing)
{
  auto beside = std::async(std::launch::async,
                           []
                           {
                             Chain<TypeParam> other;
                             return Apply(other.filter);
                           });
  if constexpr (TypeParam::Iterates)
  {
    const auto tag = this->filter->AddObserver(itk::IterationEvent(), [this](const itk::EventObject&)
                                               { this->filter->AbortGenerateDataOn(); });
    EXPECT_THROW(this->filter->Update(), itk::ProcessAborted);
    this->filter->RemoveObserver(tag);
  }
  const Field own = Apply(this->filter);
  EXPECT_EQ(GetLargestDifference(own, beside.get()), 0);
}

template <typename TCase>
class EverySearch : public EveryFilter<TCase>
{
};
using Searches = ::testing::Types<Denoising, Deconvolution, Tensors, TensorDenoising>;
TYPED_TEST_SUITE(EverySearch, Searches, );

TYPED_TEST(EverySearch, IsNotRepeatedForAnotherStrength)
{
  const auto events = Count(*this->filter, PlanningEvent());
  this->filter->Update();
  const int ofSearch = std::exchange(*events, 0);
  const double weight = this->filter->GetSummary().weights[0];

  this->filter->SetStrength(2);
  Chain<TypeParam> fresh;
  fresh.filter->SetStrength(2);
  EXPECT_EQ(GetLargestDifference(Apply(this->filter), Apply(fresh.filter)), 0);
  EXPECT_NEAR(this->filter->GetSummary().weights[0] / weight, 2, 1e-6);
  EXPECT_LT(2 * std::exchange(*events, 0), ofSearch);

  this->filter->GetInput()->GetSource()->Modified();
  this->filter->SetStrength(1);
  this->filter->Update();
  EXPECT_EQ(*events, ofSearch);
}

TYPED_TEST(EverySearch, CanBeAborted)
{
  int left = 12;
  const auto tag = this->filter->AddObserver(PlanningEvent(), [&](const itk::EventObject&)
                                             { this->filter->SetAbortGenerateData(--left == 0); });
  const auto iterations = Count(*this->filter, itk::IterationEvent());
  EXPECT_THROW(this->filter->Update(), itk::ProcessAborted);
  EXPECT_EQ(*iterations, 0);
  this->filter->RemoveObserver(tag);
  Chain<TypeParam> fresh;
  EXPECT_EQ(GetLargestDifference(Apply(this->filter), Apply(fresh.filter)), 0);
}

TEST(Plans, AreMadeOnceBehindASourceThatModifiesItself)
{
  const Chain<Denoising> calm;
  const auto expected = Count(*calm.filter, PlanningEvent());
  const Chain<Denoising> restless;
  const auto events = Count(*restless.filter, PlanningEvent());
  itk::ProcessObject* source = restless.filter->GetInput()->GetSource();
  source->AddObserver(itk::StartEvent(), [source](const itk::EventObject&) { source->Modified(); });
  EXPECT_EQ(GetLargestDifference(Stream(restless.filter->GetOutput(), 3), Stream(calm.filter->GetOutput(), 3)), 0);
  EXPECT_EQ(*events, *expected);
}

TEST(Observers, SeeTheGapAndTheDistanceFall)
{
  const Chain<Denoising> chain;
  chain.filter->SetTolerance(1e-3);
  std::vector<std::pair<double, double>> seen;
  chain.filter->AddObserver(itk::IterationEvent(), [&](const itk::EventObject&)
                            { seen.emplace_back(chain.filter->GetCurrentGap(), chain.filter->GetCurrentDistance()); });
  chain.filter->Update();
  EXPECT_TRUE(std::isinf(seen.front().second));
  std::erase_if(seen, [](const auto& both) { return std::isinf(both.first); });
  ASSERT_FALSE(seen.empty());
  EXPECT_LT(seen.back().first, seen.front().first / 2);
  EXPECT_LT(seen.back().second, seen.front().second / 2);
  EXPECT_GT(seen.back().second, 1e-3);
}

TEST(Masks, OfAnotherRegionAreRefused)
{
  const auto mask = ToImage<Marks>(MakeMarks(0.9));
  mask->SetRegions(mask->GetLargestPossibleRegion().GetSize());
  const auto filter = Denoising::Filter::New();
  filter->SetInput(ToImage<Volume>(MakeNoisy()));
  filter->SetMaskImage(mask);
  EXPECT_THAT([&] { filter->Update(); }, ::testing::ThrowsMessage<itk::ExceptionObject>(::testing::HasSubstr(
                                             "does not cover the image of 18x16x13 from the index -3, -3, -3")));
}

TEST(SideResults, StreamLikeTheTensors)
{
  const Chain<Tensors> chain;
  const Field unweighted = Stream(chain.filter->GetUnweightedOutput(), 4);
  const Field mask = Stream(chain.filter->GetMaskOutput(), 4);
  Feeder feeder(Feeder::Way::Copy);
  const Volume* given = feeder.First<Volume>(MakeMarks(0.95));
  given->GetSource()->Update();
  EXPECT_EQ(GetLargestDifference(mask, ToField(given)), 0);
  // The signal is 100, and the noise 5 in each of 14 volumes.
  EXPECT_LT(GetRMSDifference(unweighted, Scale(mask, 100)), 4);
}

} // namespace

} // namespace hotv::test
