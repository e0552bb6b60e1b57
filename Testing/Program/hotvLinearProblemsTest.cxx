#include "detail/hotvRandom.h"
#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class LinearProblems : public InTemporaryFolder
{
protected:
  /** Each row of truth.nii, whose rows have 64 pixels, as the sum of itself shifted and weighted; with noise. */
  static void WriteMixed(const std::string& name, const std::vector<std::pair<int, float>>& taps, bool clamps)
  {
    const std::vector<float> truth = GetValues(ReadImage("truth.nii"));
    std::vector<float> mixed;
    detail::Random random(1);
    for (int i = 0; i < std::ssize(truth); ++i)
    {
      float& sum = mixed.emplace_back(random.NextNormal());
      for (const auto& [shift, factor] : taps)
        sum += clamps || i % 64 >= shift ? factor * truth[i - std::min(shift, i % 64)] : 0;
    }
    WriteImage(MakeImage({64, truth.size() / 64}, mixed), name);
  }
};

TEST_F(LinearProblems, ARunThatIsCutVeryShortDoesNotClaimToBeNear)
{
  MakePhantoms("head", "32,32,16", "10");
  for (const Words& call : {Words{"denoise", "noisy.nii"}, {"deconvolve", "noisy.nii", "--psf-fwhm", "8"}})
  {
    const Words given{"--weights", "7,10", "--sigma", "10"};
    const auto run = [&](const std::string& output, const std::string& iterations)
    {
      Words words = call;
      words.insert(words.begin() + 2, {output, "--max-iterations", iterations});
      return RunAndReport(words, given)["distance"].get<double>();
    };
    run("exact.nii", "1000");
    for (const char* iterations : {"1", "4"})
    {
      const double claimed = 10 * run("early.nii", iterations);
      // The estimate is then only a floor of one noise level, which a strong blur leaves far behind.
      EXPECT_GE(claimed, std::min(GetDistance("early.nii", "exact.nii"), 10.0)) << call[0] << ' ' << iterations;
    }
  }
}

TEST_F(LinearProblems, DeconvolveUndoesAMeasuredBlurAboutTheCentreGiven)
{
  MakePhantoms("affine", "64,64", "1");
  WriteMixed("blurred.nii", {{0, 0.3F}, {1, 0.3F}, {2, 0.2F}, {3, 0.2F}}, true);
  WriteImage(MakeImage({4, 1}, {3, 3, 2, 2}), "psf.nii");
  const nlohmann::json report = RunAndReport(
      {"deconvolve", "blurred.nii", "sharp.nii", "--psf", "psf.nii", "--psf-center", "0,0", "--preview", "p.png"});
  EXPECT_LT(GetDistance("sharp.nii", "truth.nii"), 0.2 * GetDistance("blurred.nii", "truth.nii"));
  EXPECT_EQ(report["solver"], "admm");
  EXPECT_EQ(report["psf"], "psf.nii");

  WriteImage(MakeImage({3, 1}, {0, 0, 0}), "zero.nii");
  WriteImage(MakeImage({3, 3, 3}), "solid.nii");
  const auto run = [](Words options)
  {
    options.insert(options.begin(), {"deconvolve", "blurred.nii", "out.nii"});
    return RunHOTV(options);
  };
  EXPECT_TRUE(Fails(run({}), 2, {"--psf"}));
  EXPECT_TRUE(Fails(run({"--psf", "psf.nii", "--psf-fwhm", "2"}), 2, {"--psf"}));
  EXPECT_TRUE(Fails(run({"--psf", "zero.nii"}), 1, {"zero.nii", "positive sum"}));
  EXPECT_TRUE(Fails(run({"--psf", "psf.nii", "--psf-center", "4,0"}), 1, {"psf.nii", "outside"}));
  EXPECT_TRUE(Fails(run({"--psf", "solid.nii"}), 1, {"blurred.nii", "axis 3"}));
  EXPECT_TRUE(Fails(run({"--psf-fwhm", "500"}), 1, {"blurred.nii", "wider"}));
  EXPECT_FALSE(std::filesystem::exists("out.nii"));
}

TEST_F(LinearProblems, DeconvolveSharpensTheRealBead)
{
  const std::string folder = GetRealData("fluorescence-bead-psf");
  HOTV_SKIP_UNLESS_EXISTS(folder);
  RunAndReport(
      {"deconvolve", folder + "/data.tif", "bead.nii", "--psf", folder + "/kernel.tif", "--max-iterations", "80"});
  const std::vector<float> bead = GetValues(ReadImage("bead.nii"));
  // The light returns to the shell, which is hollow, and little is left in streaks.
  const auto at = [&](int x, int y, int z) { return bead[x + 64 * (y + 64 * z)]; };
  const float peak = std::ranges::max(bead);
  EXPECT_GT(peak, 10 * std::ranges::max(GetValues(ReadImage(folder + "/data.tif"))));
  EXPECT_LT(at(32, 31, 26), 0.7 * peak);
  EXPECT_LT(std::abs(at(32, 31, 33)), 0.05 * peak);
  EXPECT_GE(std::ranges::min(bead), 0);
}

TEST_F(LinearProblems, InpaintFillsHolesAndNaN)
{
  MakePhantoms("smooth", "64,64", "1");
  std::vector<float> values = GetValues(ReadImage("truth.nii"));
  std::vector<float> holes(values.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    if (i % 16 < 2)
      values[i] = holes[i] = 999;
  values[70] = std::numeric_limits<float>::quiet_NaN();
  WriteImage(MakeImage({64, 64}, values), "scratched.nii");
  WriteImage(MakeImage({64, 64}, holes), "holes.nii");
  const nlohmann::json report = RunAndReport({"inpaint", "scratched.nii", "filled.nii", "--holes", "holes.nii"});
  // The jumps decide the mean error. Between them, the nearest known voxel is off by 2.
  EXPECT_LT(GetDistance("filled.nii", "truth.nii"), 5.3);
  const std::vector<float> filled = GetValues(ReadImage("filled.nii"));
  const std::vector<float> truth = GetValues(ReadImage("truth.nii"));
  std::size_t close = 0;
  for (std::size_t i = 0; i < holes.size(); ++i)
    close += holes[i] != 0 && std::abs(filled[i] - truth[i]) < 0.3 ? 1 : 0;
  EXPECT_GT(close, holes.size() / 8 / 2);
  EXPECT_EQ(report["noise"], "none");
  EXPECT_TRUE(Fails(RunHOTV({"inpaint", "scratched.nii", "out.nii", "--strength", "2"}), 2, {"noise model"}));
  EXPECT_TRUE(
      Fails(RunHOTV({"inpaint", "scratched.nii", "out.nii", "--holes", "truth.nii"}), 1, {"scratched.nii", "no data"}));
}

TEST_F(LinearProblems, ZoomMakesThickDICOMSlicesIsotropic)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "affine", "thick/", "--size", "24,24,8", "--spacing", "1,1,3"})));
  RunAndReport({"zoom", "thick/", "fine/", "--preview", "fine.png", "--weights", "1,1"});
  const Image::Pointer fine = ReadImage("fine");
  EXPECT_EQ(fine->GetLargestPossibleRegion().GetSize(2), 24U);
  EXPECT_NEAR(GetPosition(fine, 5, 7, 4)[2], GetPosition(ReadImage("thick"), 5, 7, 1)[2], 1e-3);
  EXPECT_TRUE(Fails(RunHOTV({"zoom", "fine/", "out/"}), 1, {"isotropic", "--factor"}));
  EXPECT_TRUE(Fails(RunHOTV({"zoom", "thick/", "out/", "--spacing", "2"}), 1, {"no voxel larger"}));
  EXPECT_EQ(
      RunAndReport({"zoom", "thick/", "planes.nii", "--factor", "1.5", "--slice-wise", "--weights", "1,1"})["factors"]
          .dump(),
      "[1.5,1.5]");
  EXPECT_EQ(ReadImage("planes.nii")->GetLargestPossibleRegion().GetSize(), (Image::SizeType{{36, 36, 8, 1}}));
}

TEST_F(LinearProblems, SinglePixelReadsItsMeasurementsAsText)
{
  constexpr std::size_t count = 30;
  std::vector<float> patterns(144 * count);
  detail::Random random(1);
  std::ranges::generate(patterns, [&] { return static_cast<float>(random.NextBits() & 1U); });
  WriteImage(MakeImage({12, 12, count}, patterns), "patterns.nii");
  WriteImage(MakeImage({12, 12}), "truth.nii");
  const std::vector<float> truth = GetValues(ReadImage("truth.nii"));
  std::string text = "# counts\r\n";
  for (std::size_t m = 0; m < count; ++m)
    text += std::to_string(std::inner_product(truth.begin(), truth.end(), &patterns[144 * m], 0.0)) + "\r\n";
  WriteFile("counts.csv", text);
  RunAndReport({"single-pixel", "counts.csv", "scene.nii", "--patterns", "patterns.nii", "--preview", "scene.png"});
  EXPECT_LT(GetDistance("scene.nii", "truth.nii"), 0.2);

  WriteFile("short.txt", "1 2 3");
  WriteFile("words.txt", "1\ntwo\n");
  EXPECT_TRUE(Fails(RunHOTV({"single-pixel", "short.txt", "out.nii", "--patterns", "patterns.nii"}), 1,
                    {"patterns.nii", "3 measurements"}));
  EXPECT_TRUE(Fails(RunHOTV({"single-pixel", "words.txt", "out.nii", "--patterns", "patterns.nii"}), 1,
                    {"words.txt", "line 2"}));
}

TEST_F(LinearProblems, DualEnergyWritesBothSeriesAndTheirDifference)
{
  for (const auto& [name, folder, seed] : {std::tuple("enhanced-head", "low/", "1"), {"head", "high/", "2"}})
    ASSERT_TRUE(Succeeds(
        RunHOTV({"phantom", name, folder, "--size", "48,48,8", "--spacing", "2", "--sigma", "10", "--seed", seed})));
  const nlohmann::json report = RunAndReport({"dual-energy", "low/", "high/", "out/", "--sigma", "10"});
  EXPECT_EQ(report["weights"].size(), 4U);
  EXPECT_THAT(ListFolder("out"), ElementsAre("a", "b", "difference"));
  const std::vector<float> a = GetValues(ReadImage("out/a"));
  const std::vector<float> b = GetValues(ReadImage("out/b"));
  const std::vector<float> difference = GetValues(ReadImage("out/difference"));
  for (std::size_t i = 0; i < a.size(); ++i)
    ASSERT_NEAR(a[i] - b[i], difference[i], 0.1);
  for (const char* name : {"enhanced-head", "head"})
    ASSERT_TRUE(
        Succeeds(RunHOTV({"phantom", name, std::string(name) + ".nii", "--size", "48,48,8", "--spacing", "2"})));
  std::vector<float> agent = GetValues(ReadImage("enhanced-head.nii"));
  std::ranges::transform(agent, GetValues(ReadImage("head.nii")), agent.begin(), std::minus<>());
  WriteImage(MakeImage({48, 48, 8}, agent), "agent.nii");
  // The scan itself is off by 10 and the plain difference by 14, and no difference at all by 7.3.
  EXPECT_LT(GetDistance("out/b", "head.nii"), 7);
  EXPECT_LT(GetDistance("out/difference", "agent.nii"), 4);
  EXPECT_THAT(ReadFile(std::filesystem::path("out/difference") / ListFolder("out/difference")[0]),
              HasSubstr("dual-energy difference"));

  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "head", "other/", "--size", "48,48,9"})));
  EXPECT_TRUE(Fails(RunHOTV({"dual-energy", "low/", "other/", "none/"}), 1, {"other/"}));
  EXPECT_TRUE(Fails(RunHOTV({"dual-energy", "low/", "high/", "out/"}), 1, {"out/a"}));
  EXPECT_FALSE(std::filesystem::exists("none"));
}

TEST_F(LinearProblems, TheExampleOfAnOwnOperatorRemovesItsGhost)
{
  MakePhantoms("affine", "64,64", "1");
  WriteMixed("ghost.nii", {{0, 1.0F}, {5, 0.5F}}, false);
  ASSERT_TRUE(
      Succeeds(RunProgram({(GetBuildFolder() / "bin/hotv-example-own-operator").string(), "ghost.nii", "out.nii"})));
  EXPECT_LT(GetDistance("out.nii", "truth.nii"), 1.5);
  EXPECT_LT(std::ranges::count(ReadFile(GetSourceFolder() / "Applications/Examples/hotvOwnOperator.cxx"), '\n'), 50);
}

} // namespace

} // namespace hotv::test
