#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <random>

namespace hotv::test
{
namespace
{

using Motion = InTemporaryFolder;
using Guide = InTemporaryFolder;
using Manifolds = InTemporaryFolder;

/** Waves in many directions, as seen from the given place. */
Image::Pointer MakeTexture(const std::vector<std::size_t>& size, const std::array<double, 3>& shift)
{
  std::vector<float> values(size[0] * size[1] * size[2]);
  std::mt19937 generator(4);
  std::uniform_real_distribution<double> any(-1, 1);
  for (int wave = 0; wave < 40; ++wave)
  {
    const std::array k{any(generator), any(generator), any(generator), 3 * any(generator)};
    for (std::size_t i = 0; i < values.size(); ++i)
    {
      const std::array at{i % size[0], i / size[0] % size[1], i / size[0] / size[1]};
      double phase = k[3];
      for (int a = 0; a < 3; ++a)
        phase += k[a] * (static_cast<double>(at[a]) + shift[a]);
      values[i] += static_cast<float>(std::sin(phase));
    }
  }
  return MakeImage(size, values);
}

float GetMedian(const std::string& name, std::size_t component = 0)
{
  const Image::Pointer image = ReadImage(name);
  const std::vector<float> all = GetValues(image);
  std::vector<float> values(all.size() / image->GetNumberOfComponentsPerPixel());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = all[i * image->GetNumberOfComponentsPerPixel() + component];
  std::ranges::sort(values);
  return values[values.size() / 2];
}

TEST_F(Motion, WritesMiddleburyFlowAndAPreview)
{
  WriteImage(MakeTexture({48, 40, 1}, {1.5, -0.75, 0}), "first.nii");
  WriteImage(MakeTexture({48, 40, 1}, {}), "second.nii");
  const nlohmann::json report = RunAndReport({"flow", "first.nii", "second.nii", "out.flo", "--preview", "flow.png"});
  EXPECT_EQ(report["stop_reason"], "finished");
  EXPECT_EQ(ReadFile("out.flo").substr(0, 12), std::string("PIEH\x30\0\0\0\x28\0\0\0", 12));
  EXPECT_EQ(ReadFile("out.flo").size(), 12U + 48 * 40 * 8);
  EXPECT_NEAR(GetMedian("out.flo", 0), 1.5, 0.03);
  EXPECT_NEAR(GetMedian("out.flo", 1), -0.75, 0.03);
  EXPECT_EQ(ReadImage("flow.png")->GetNumberOfComponentsPerPixel(), 3U);
}

TEST_F(Motion, AVolumesFlowIsInPhysicalSpace)
{
  const Image::Pointer first = MakeTexture({28, 24, 20}, {1, 0, -1});
  const Image::Pointer second = MakeTexture({28, 24, 20}, {});
  MakeOblique(*first);
  MakeOblique(*second);
  WriteImage(first, "first.nii");
  WriteImage(second, "second.nii");
  for (const std::string name : {"out.nii.gz", "out.nrrd", "out.mha"})
  {
    RunAndReport({"flow", "first.nii", "second.nii", name, "--regularizer", "tgv"});
    for (std::size_t a = 0; a < 3; ++a)
      EXPECT_NEAR(GetMedian(name, a), GetPosition(first, 1, 0, 0)[a] - GetPosition(first, 0, 0, 1)[a], 0.08) << name;
  }
}

TEST_F(Motion, StereoFindsASubpixelDisparity)
{
  WriteImage(MakeTexture({64, 40, 1}, {-5.4, 0, 0}), "left.nii");
  WriteImage(MakeTexture({64, 40, 1}, {}), "right.nii");
  RunAndReport({"stereo", "left.nii", "right.nii", "out.pfm", "--max-disparity", "12", "--occlusions", "hidden.nii"});
  EXPECT_THAT(ReadFile("out.pfm"), ::testing::StartsWith("Pf\n64 40\n-1"));
  EXPECT_NEAR(GetMedian("out.pfm"), 5.4, 0.15);
  const std::vector<float> hidden = GetValues(ReadImage("hidden.nii"));
  EXPECT_EQ(hidden[20 * 64 + 1], 1);
  EXPECT_EQ(hidden[20 * 64 + 30], 0);
}

TEST_F(Motion, RefusesWhatDoesNotFit)
{
  WriteImage(MakeTexture({600, 300, 1}, {}), "wide.nii");
  WriteImage(MakeTexture({40, 40, 1}, {}), "small.nii");
  WriteFile("cut.flo", std::string("PIEH\x30\0\0\0\x28\0\0\0", 12));
  WriteFile("huge.pfm", "Pf\n2000000000 2000000000\n-1\n");
  EXPECT_TRUE(Fails(RunHOTV({"flow", "wide.nii", "small.nii", "out.nii"}), 1, {"small.nii", "40 x 40"}));
  EXPECT_TRUE(Fails(RunHOTV({"flow", "wide.nii", "wide.nii", "out.png"}), 2, {"--preview"}));
  const auto stereo = [](const std::string& right, Words more)
  {
    more.insert(more.begin(), {"stereo", "wide.nii", right, "out.nii"});
    return RunHOTV(more);
  };
  EXPECT_TRUE(Fails(stereo("small.nii", {"--max-disparity", "9"}), 1, {"small.nii", "40 x 40"}));
  EXPECT_TRUE(Fails(stereo("wide.nii", {}), 2, {"--max-disparity"}));
  EXPECT_TRUE(Fails(stereo("wide.nii", {"--max-disparity", "600"}), 1, {"wide.nii", "width"}));
  EXPECT_TRUE(Fails(stereo("wide.nii", {"--max-disparity", "500", "--max-memory", "500M"}), 1, {"wide.nii", "MiB"}));
  for (const std::string name : {"cut.flo", "huge.pfm"})
    EXPECT_TRUE(Fails(RunHOTV({"convert", name, "out.nii"}), 1, {name}));
  EXPECT_FALSE(std::filesystem::exists("out.nii"));
}

TEST_F(Guide, AFinerImageGuidesACoarserOne)
{
  MakePhantoms("head", "40,40,24", "25");
  ASSERT_TRUE(Succeeds(RunHOTV({"zoom", "truth.nii", "fine.nii", "--factor", "2,2,1", "--weights", "1,2"})));
  RunAndReport({"denoise", "noisy.nii", "plain.nii"});
  for (const std::string regularizer : {"image-driven-tgv", "nonlocal-tv", "nonlocal-tgv"})
  {
    RunAndReport({"denoise", "noisy.nii", "out.nii", "--guide", "fine.nii", "--regularizer", regularizer});
    EXPECT_LT(GetDistance("out.nii", "truth.nii"), 0.9 * GetDistance("plain.nii", "truth.nii")) << regularizer;
  }
}

TEST_F(Guide, MustOverlapAndServeTheRegularizer)
{
  MakePhantoms("head", "16,16,8", "5");
  const Image::Pointer far = ReadImage("truth.nii");
  far->SetOrigin(Image::PointType(5000.0));
  WriteImage(far, "far.nii");
  EXPECT_TRUE(Fails(RunHOTV({"denoise", "noisy.nii", "out.nii", "--guide", "far.nii"}), 1, {"far.nii", "overlap"}));
  EXPECT_TRUE(Fails(RunHOTV({"denoise", "noisy.nii", "out.nii", "--guide", "truth.nii", "--regularizer", "ictv"}), 2,
                    {"--guide"}));
}

TEST_F(Manifolds, PhaseIsDenoisedAcrossItsWraps)
{
  const auto wrap = [](double angle) { return static_cast<float>(std::remainder(angle, 2 * std::numbers::pi)); };
  const auto getRamp = [](std::size_t i) { return 0.3 * static_cast<double>(i % 48); };
  std::mt19937 generator(2);
  std::normal_distribution<double> noise(0, 0.3);
  std::vector<float> values(std::size_t{48} * 40);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = wrap(getRamp(i) + noise(generator));
  WriteImage(MakeImage({48, 40}, values), "phase.nii");
  EXPECT_NEAR(RunAndReport({"denoise", "phase.nii", "out.nii", "--manifold", "circle"})["sigma"], 0.3, 0.04);
  values = GetValues(ReadImage("out.nii"));
  double squares = 0;
  for (std::size_t i = 0; i < values.size(); ++i)
    squares += std::pow(wrap(values[i] - getRamp(i)), 2);
  EXPECT_LT(std::sqrt(squares / (48 * 40)), 0.08);
}

TEST_F(Manifolds, DataOffTheManifoldAreRefused)
{
  WriteImage(MakeImage({8, 8}), "ramp.nii");
  WriteImage(MakeImage({8, 8}, {}, 3), "long.nii");
  const auto run = [](const std::string& name, const std::string& manifold) {
    return RunHOTV({"denoise", name, "out.nii", "--manifold", manifold});
  };
  EXPECT_TRUE(Fails(run("ramp.nii", "circle"), 1, {"ramp.nii", "radians"}));
  EXPECT_TRUE(Fails(run("long.nii", "sphere"), 1, {"long.nii", "unit"}));
  EXPECT_TRUE(Fails(run("long.nii", "spd"), 1, {"long.nii", "6"}));
  EXPECT_FALSE(std::filesystem::exists("out.nii"));
}

} // namespace
} // namespace hotv::test
