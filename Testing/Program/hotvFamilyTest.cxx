#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

#include <cmath>

// The regularisers and noise models of `hotv denoise`, all with automatic weights.

namespace hotv::test
{
namespace
{

class Family : public InTemporaryFolder
{
protected:
  /** In decibels, against 255. */
  static double GetPSNR(const Words& options)
  {
    RunAndReport({"denoise", "noisy.nii", "out.nii"}, options);
    return 20 * std::log10(255 / GetDistance("out.nii", "truth.nii"));
  }

  /** Noise of this level has a PSNR of 26 dB. */
  const std::string sigma = "12.75";
};

TEST_F(Family, OnAPiecewiseAffineImageTGVBeatsTVAndICTV)
{
  MakePhantoms("affine", "192,192", sigma);
  const double tgv = GetPSNR({});
  EXPECT_GT(tgv, GetPSNR({"--regularizer", "tv"}) + 0.8);
  EXPECT_GT(tgv, GetPSNR({"--regularizer", "ictv"}) + 0.8);
}

TEST_F(Family, OnAPiecewiseSmoothImageTheThirdOrderBeatsTheSecond)
{
  MakePhantoms("waves", "128,128", sigma);
  EXPECT_GT(GetPSNR({"--order", "3"}), GetPSNR({}) + 1);
}

TEST_F(Family, OnTextureOscillationBeatsTGVAndSplitsItOff)
{
  MakePhantoms("texture", "128,128", sigma);
  const double tgv = GetPSNR({});
  EXPECT_GT(GetPSNR({"--regularizer", "oscillation-ictgv", "--parts", "parts", "--tolerance", "0.03"}), tgv + 2);
  EXPECT_EQ(nlohmann::json::parse(ReadFile("report.json"))["frequencies"].size(), 2U);
  const std::vector<float> cartoon = GetValues(ReadImage("parts/cartoon.nii.gz"));
  const std::vector<float> texture = GetValues(ReadImage("parts/texture.nii.gz"));
  const std::vector<float> whole = GetValues(ReadImage("out.nii"));
  for (std::size_t i = 0; i < whole.size(); ++i)
    ASSERT_NEAR(cartoon[i] + texture[i], whole[i], 1e-3);
  // A row through the middle of the striped disc, and one through the plain ramp.
  EXPECT_GT(*std::max_element(&texture[128 * 42 + 30], &texture[128 * 42 + 50]), 35);
  EXPECT_LT(*std::max_element(&texture[128 * 4 + 80], &texture[128 * 4 + 120]), 6);
}

TEST_F(Family, EveryRegulariserRemovesNoiseAndItsReportRepeatsTheRun)
{
  // It has no dark background, so clipping at zero leaves 24.8 of the noise.
  MakePhantoms("smooth", "40,40,12", "25");
  for (Words options : std::vector<Words>{{"tv", "--order", "2"},
                                          {"huber-tv"},
                                          {"smooth-tv"},
                                          {"anisotropic-tv"},
                                          {"laplacian-tv"},
                                          {"tv-sum"},
                                          {"ictv"},
                                          {"ictgv", "--time-axis", "3"},
                                          {"directional-ictgv"}})
  {
    SCOPED_TRACE(options[0]);
    options.insert(options.begin(), {"--sigma", "25", "--regularizer"});
    const nlohmann::json report = RunAndReport({"denoise", "noisy.nii", "out.nii"}, options);
    EXPECT_LT(GetDistance("out.nii", "truth.nii"), options[3] == "laplacian-tv" ? 18 : 11.5);
    const std::string weights = report["weights"].dump();
    RunAndReport({"denoise", "noisy.nii", "again.nii", "--weights", weights.substr(1, weights.size() - 2)}, options);
    EXPECT_EQ(GetDistance("again.nii", "out.nii"), 0);
  }
}

TEST_F(Family, EachOptionChangesTheResult)
{
  MakePhantoms("smooth", "40,32", "1");
  WriteImage(MakeImage({40, 32}), "weights.nii");
  const std::vector<float> grey = GetValues(ReadImage("noisy.nii"));
  WriteImage(MakeImage({20, 32}, grey, 2), "pairs.nrrd");
  const auto expectEffect = [](const std::string& input, const Words& common, const Words& option)
  {
    RunAndReport({"denoise", input, "without.nrrd", "--max-iterations", "20"}, common);
    Words both = common;
    both.insert(both.end(), option.begin(), option.end());
    RunAndReport({"denoise", input, "with.nrrd", "--max-iterations", "20"}, both);
    EXPECT_GT(GetDistance("with.nrrd", "without.nrrd"), 1e-4) << option[0] << ' ' << option.back();
  };
  const Words tgv{"--weights", "1,1"};
  for (const Words& option : std::vector<Words>{{"--noise", "poisson"},
                                                {"--noise", "impulse"},
                                                {"--noise", "rician"},
                                                {"--noise", "bounded", "--sigma", "1"},
                                                {"--range", "50,200"},
                                                {"--data-weights", "weights.nii"},
                                                {"--solver", "admm"},
                                                {"--solver", "douglas-rachford"}})
    expectEffect("noisy.nii", tgv, option);
  for (const char* coupling : {"separate", "nuclear", "spectral"})
    expectEffect("pairs.nrrd", tgv, {"--coupling", coupling});
  expectEffect("noisy.nii", {"--weights", "1,1", "--solver", "admm"}, {"--preconditioner", "richardson"});
  expectEffect("noisy.nii", {"--regularizer", "huber-tv", "--weights", "1"}, {"--epsilon", "9"});
  expectEffect("noisy.nii", {"--regularizer", "oscillation-tgv", "--weights", "1,1"}, {"--frequencies", "0.1:-0.2"});
  expectEffect("noisy.nii", {"--regularizer", "ictgv", "--time-axis", "2", "--weights", "1,1,1,1"},
               {"--time-ratios", "9,1"});
  for (const Words& option : {Words{"--directions", "1:1,1:-1"}, Words{"--anisotropy", "0.5"}})
    expectEffect("noisy.nii", {"--regularizer", "directional-ictgv", "--weights", "1,1,1,1"}, option);
  RunAndReport({"denoise", "pairs.nrrd", "vectors.nrrd", "--regularizer", "td", "--rank", "1", "--weights", "5"});
  EXPECT_GT(GetDistance("vectors.nrrd", "pairs.nrrd"), 0.5);
}

TEST_F(Family, RefusesWhatDoesNotFitAndWritesNothing)
{
  MakePhantoms("head", "32,32", "10");
  WriteImage(MakeImage({32, 32}), "other.nii");
  const auto fails = [](Words options, int status, const Words& words)
  {
    options.insert(options.begin(), {"denoise", "noisy.nii", "out.nii"});
    return Fails(RunHOTV(options), status, words);
  };
  EXPECT_TRUE(fails({"--epsilon", "1"}, 2, {"tgv takes no --epsilon"}));
  EXPECT_TRUE(fails({"--regularizer", "huber-tv", "--coupling", "nuclear"}, 2, {"Frobenius"}));
  EXPECT_TRUE(fails({"--regularizer", "oscillation-ictgv", "--frequencies", "0.1"}, 2, {"X:Y"}));
  EXPECT_TRUE(fails({"--parts", "parts/"}, 2, {"infimal convolution"}));
  EXPECT_TRUE(fails({"--preconditioner", "fourier"}, 2, {"--solver"}));
  EXPECT_TRUE(fails({"--noise", "bounded"}, 2, {"bound"}));
  EXPECT_TRUE(fails({"--range", "5,1"}, 2, {"lower bound"}));
  EXPECT_TRUE(fails({"--noise", "poisson"}, 1, {"noisy.nii", "negative"}));
  EXPECT_TRUE(fails({"--regularizer", "tensor-tgv"}, 1, {"noisy.nii", "tensors"}));
  EXPECT_TRUE(fails({"--regularizer", "ictgv", "--parts", "parts/"}, 1, {"noisy.nii", "--time-axis"}));
  EXPECT_TRUE(fails({"--regularizer", "ictv", "--parts", "parts/", "--noise", "poisson"}, 1, {"negative"}));
  EXPECT_TRUE(fails({"--data-weights", "noisy.nii"}, 1, {"noisy.nii", "data weights"}));
  EXPECT_THAT(ListFolder("."), ::testing::ElementsAre("noisy.nii", "other.nii", "truth.nii"));
}

} // namespace

} // namespace hotv::test
