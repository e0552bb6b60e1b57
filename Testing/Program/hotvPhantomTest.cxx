#include "hotvBaseline.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::AllOf;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::Ge;
using ::testing::Le;
using Phantom = InTemporaryFolder;

Image::Pointer Make(std::vector<std::string> arguments)
{
  arguments.insert(arguments.begin(), "phantom");
  arguments.insert(arguments.end(), {"phantom.nii", "--force"});
  EXPECT_TRUE(Succeeds(RunHOTV(arguments)));
  return ReadImage("phantom.nii");
}

TEST_F(Phantom, TheHeadIsALifeSizeDICOMStudy)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "head", "study/"})));
  const auto image = ReadImage("study");
  EXPECT_THAT(image->GetLargestPossibleRegion().GetSize(), ElementsAre(128, 128, 64, 1));
  EXPECT_THAT(GetPosition(image, 127, 127, 63), ElementsAre(111.125, 111.125, 78.75));
  const auto [lowest, highest] = std::ranges::minmax(GetValues(image));
  EXPECT_EQ(lowest, 0);
  EXPECT_THAT(highest, AllOf(Ge(230), Le(255)));
}

TEST_F(Phantom, TakesSizeAndSpacing)
{
  for (const char* name : {"head", "affine", "smooth"})
  {
    const auto image = Make({name, "--spacing", "0.5,1,2", "--size", "24,20,16"});
    EXPECT_THAT(image->GetLargestPossibleRegion().GetSize(), ElementsAre(24, 20, 16, 1));
    EXPECT_EQ(image->GetSpacing(), Image::SpacingType(std::array{0.5, 1.0, 2.0, 1.0}.data()));
    EXPECT_THAT(GetValues(image), Each(AllOf(Ge(0), Le(255)))) << name;
  }
  EXPECT_EQ(Make({"affine", "--size", "5,4", "--spacing", "3"})->GetSpacing()[1], 3);
}

TEST_F(Phantom, AffineHasSecondDifferencesOnlyAtItsEdges)
{
  const auto shareCurved = [](const std::vector<float>& values)
  {
    double count = 0;
    for (std::size_t i = 2; i < values.size(); ++i)
      count += std::abs(values[i] - 2 * values[i - 1] + values[i - 2]) > 2e-4 ? 1 : 0;
    return count / static_cast<double>(values.size());
  };
  EXPECT_LT(shareCurved(GetValues(Make({"affine"}))), 0.05);
  EXPECT_GT(shareCurved(GetValues(Make({"smooth"}))), 0.8);
}

TEST_F(Phantom, NoiseIsWhiteGaussianAndSeeded)
{
  const std::vector<float> truth = GetValues(Make({"smooth"}));
  const std::vector<float> noisy = GetValues(Make({"smooth", "--sigma", "10", "--seed", "7"}));
  std::array<double, 4> sums{};
  double previous = 0;
  for (std::size_t i = 0; i < truth.size(); ++i)
  {
    const double noise = (noisy[i] - truth[i]) / 10;
    sums = {sums[0] + noise, sums[1] + noise * noise, sums[2] + std::pow(noise, 4), sums[3] + noise * previous};
    previous = noise;
  }
  const auto count = static_cast<double>(truth.size());
  EXPECT_NEAR(sums[0] / count, 0, 0.015);
  EXPECT_NEAR(sums[1] / count, 1, 0.02);
  EXPECT_NEAR(sums[2] / count, 3, 0.15);
  EXPECT_NEAR(sums[3] / count, 0, 0.015);
  EXPECT_TRUE(GetValues(Make({"smooth", "--sigma", "10", "--seed", "7"})) == noisy);
  EXPECT_FALSE(GetValues(Make({"smooth", "--sigma", "10", "--seed", "8"})) == noisy);
}

TEST_F(Phantom, RefusesWrongCalls)
{
  EXPECT_TRUE(Fails(RunHOTV({"phantom", "foot", "out.nii"}), 2, {"foot", "head, affine, smooth"}));
  EXPECT_TRUE(Fails(RunHOTV({"phantom", "head", "out.nii", "--size", "8"}), 2, {"--size"}));
  EXPECT_TRUE(Fails(RunHOTV({"phantom", "head", "out.nii", "--size", "8,0"}), 2, {"--size"}));
  EXPECT_TRUE(Fails(RunHOTV({"phantom", "head", "out.nii", "--spacing", "1,2"}), 2, {"--spacing"}));
  EXPECT_TRUE(Fails(RunHOTV({"phantom", "head", "out.nii", "--sigma", "-1"}), 2, {"--sigma"}));
  EXPECT_TRUE(Fails(RunHOTV({"phantom", "head", "out.nii", "--size", "99999,99999,99999"}), 1, {"memory"}));
  EXPECT_TRUE(Fails(RunHOTV({"phantom", "head", "out.png"}), 1, {"out.png", "one slice"}));
  EXPECT_TRUE(ListFolder(".").empty());
}

TEST_F(Phantom, MatchesBaselines)
{
  EXPECT_TRUE(MatchesBaseline(Make({"head", "--size", "32,32,16"}).GetPointer(), "PhantomHead.nii.gz", 1e-3));
  EXPECT_TRUE(MatchesBaseline(Make({"smooth", "--size", "48,48"}).GetPointer(), "PhantomSmooth.nii.gz", 1e-3));
  EXPECT_TRUE(MatchesBaseline(Make({"affine", "--size", "48,48"}).GetPointer(), "PhantomAffine.nii.gz", 1e-3));
}

TEST_F(Phantom, ASeedGivesTheSameNoiseOnEveryMachine)
{
  EXPECT_TRUE(AreAlike(Make({"head", "--size", "32,32,16", "--sigma", "10"}),
                       ReadImage(GetInputFile("HeadNoisy.nii.gz")), 1e-3));
  EXPECT_TRUE(AreAlike(Make({"affine", "--size", "48,48", "--sigma", "10"}),
                       ReadImage(GetInputFile("AffineNoisy.nii.gz")), 1e-3));
}

} // namespace
} // namespace hotv::test
