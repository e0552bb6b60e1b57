#include "hotvAcquisition.h"
#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

#include <numbers>

namespace hotv::test
{
namespace
{

namespace fs = std::filesystem;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class QSM : public InTemporaryFolder
{
protected:
  static void MakeStudy(const std::string& format = "nifti")
  {
    EXPECT_TRUE(Succeeds(RunHOTV({"phantom", "qsm", "study/", "--size", "48,48,40", "--format", format, "--force"})));
  }

  /** Some echoes of the study, without metadata: `value(magnitude, phase)`. */
  static void Write(const std::string& name, const std::function<float(float, float)>& value, int first = 0,
                    std::size_t count = 3)
  {
    const Image::Pointer phase = ReadImage("study/phase.nii.gz");
    const std::vector<float> magnitudes = GetValues(ReadImage("study/magnitude.nii.gz"));
    std::vector<float> values = GetValues(phase);
    std::ranges::transform(magnitudes, values, values.begin(), value);
    values.erase(values.begin(), values.begin() + first * std::ssize(values) / 3);
    values.resize(count * magnitudes.size() / 3);
    const Image::Pointer image = MakeImage({48, 48, 40, count}, values);
    image->SetSpacing(phase->GetSpacing());
    image->SetOrigin(phase->GetOrigin());
    WriteImage(image, name);
  }

  static nlohmann::json Map(const std::string& input, const std::string& output, const Words& more = {})
  {
    return RunAndReport({"qsm", input, output, "--tolerance", "0", "--max-iterations", "40"}, more);
  }

  /** The mean of a map where `holds(value of the other image)`. */
  static double GetMean(const std::string& map, const std::string& other, const std::function<bool(float)>& holds)
  {
    const std::vector<float> values = GetValues(ReadImage(map));
    const std::vector<float> others = GetValues(ReadImage(other));
    double sum = 0;
    double count = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      if (holds(others[others.size() - values.size() + i]))
      {
        sum += values[i];
        ++count;
      }
    return sum / count;
  }
};

TEST_F(QSM, MapsADICOMStudyWithNoOptions)
{
  MakeStudy("dicom");
  const nlohmann::json report = RunAndReport({"qsm", "study/", "chi/", "--preview", "chi.png"});
  EXPECT_THAT(report["echo_time"].get<std::vector<double>>(), ElementsAre(5, 12, 19));
  EXPECT_EQ(report["stop_reason"], "converged");
  const auto getContrast = [](const std::string& map)
  {
    return GetMean(map, "study/truth.nii.gz", [](float ppm) { return ppm > 0.08; }) -
           GetMean(map, "study/truth.nii.gz", [](float ppm) { return std::abs(ppm + 0.03) < 1e-3; });
  };
  EXPECT_NEAR(getContrast("chi/") / getContrast("study/truth.nii.gz"), 1, 0.2);
  // The skull is hardly two of these coarse voxels thick, so the mask takes in a little of it.
  EXPECT_GT(GetMean("study/mask.nii.gz", "chi_mask/", [](float inside) { return inside > 0; }), 0.9);
  EXPECT_EQ(GetAcquisition(ReadImage("chi/")->GetMetaDataDictionary()).value_or(Acquisition()).part, "");
  EXPECT_TRUE(fs::exists("chi.png"));
  const Acquisition map = GetAcquisition(ReadImage("chi/")->GetMetaDataDictionary()).value_or(Acquisition());
  const Acquisition mask = GetAcquisition(ReadImage("chi_mask/")->GetMetaDataDictionary()).value_or(Acquisition());
  EXPECT_NE(map.seriesNumber, mask.seriesNumber);
  EXPECT_THAT(map.seriesDescription, ::testing::EndsWith("TGV2 QSM"));
  EXPECT_THAT(mask.seriesDescription, ::testing::EndsWith("QSM mask"));

  RunAndReport({"qsm", "study/phase/", "chi.nii", "--magnitude", "study/magnitude/"});
  EXPECT_TRUE(AreAlike(ReadImage("chi/"), ReadImage("chi.nii"), 1e-4));
  EXPECT_EQ(nlohmann::json::parse(ReadFile("chi.json"))["Units"], "ppm");
  EXPECT_EQ(ReadFile("chi.nii")[40], 3); // the number of axes
  EXPECT_TRUE(Fails(RunHOTV({"qsm", "study/magnitude/", "out.nii"}), 1, {"study/magnitude/", "magnitude image"}));
}

TEST_F(QSM, ARealHeadGivesABrainWithItsNuclei)
{
  const std::string folder = GetRealData("gre-head-fieldmap");
  HOTV_SKIP_UNLESS_EXISTS(folder);
  const nlohmann::json report = RunAndReport({"qsm", folder, "chi.nii", "--preview", "chi.png"});
  EXPECT_EQ(report["auto_mask"], "brain");
  EXPECT_THAT(report["magnitude"].get<std::string>(), HasSubstr("_2_e2.nii.gz"));
  const std::vector<float> map = GetValues(ReadImage("chi.nii"));
  const auto count = [&](float above)
  { return static_cast<double>(std::ranges::count_if(map, [=](float ppm) { return std::abs(ppm) > above; })); };
  constexpr double litresPerVoxel = 3 * 3 * 3.6e-6;
  EXPECT_NEAR(count(0) * litresPerVoxel, 1.2, 0.25);
  EXPECT_LT(count(0.6F) / count(0), 1e-3); // the skull gives several ppm
  EXPECT_GT(count(0.1F) / count(0), 5e-3); // veins and the pallidum
  const std::vector<float> picture = GetValues(ReadImage("chi.png"));
  constexpr std::array outline{255.0F, 64.0F, 32.0F};
  EXPECT_TRUE(std::search(picture.begin(), picture.end(), outline.begin(), outline.end()) != picture.end());
  EXPECT_EQ(Map(folder, "all.nii", {"--auto-mask", "object"})["auto_mask"], "object");
  EXPECT_GT(GetDistance("all_mask.nii", "chi_mask.nii"), 0.2);
}

TEST_F(QSM, ARealHeadConvergesWithoutFirstDifferences)
{
  const std::string folder = GetRealData("gre-head-fieldmap");
  HOTV_SKIP_UNLESS_EXISTS(folder);
  const Words options{"--regularizer", "tv", "--order", "2", "--max-iterations", "600"};
  EXPECT_LT(RunAndReport({"qsm", folder, "chi.nii"}, options)["iterations"], 600);
}

TEST_F(QSM, SaysWhenItHasNoMagnitude)
{
  MakeStudy();
  Write("alone.nii", [](float, float phase) { return phase; });
  const Words call{"qsm", "alone.nii", "chi.nii", "--echo-time", "5,12,19", "--field-strength", "3", "--force"};
  EXPECT_THAT(RunHOTV(call).errors, HasSubstr("alone.nii: has no magnitude"));
  EXPECT_THAT(RunHOTV({"qsm", "study/", "chi.nii", "--force"}).errors, ::testing::IsEmpty());
  EXPECT_TRUE(
      Fails(RunHOTV({"qsm", "study/", "x.nii", "--mask", "study/mask.nii.gz", "--auto-mask", "brain"}), 2, {"--mask"}));
}

TEST_F(QSM, EveryEncodingGivesTheSameMap)
{
  MakeStudy();
  Map("study/phase.nii.gz", "expected.nii");
  const Words known{"--echo-time", "5,12,19", "--field-strength", "3"};
  const auto expectSame = [&](const std::string& input, Words options)
  {
    options.insert(options.end(), known.begin(), known.end());
    Map(input, "chi.nii", options);
    EXPECT_LT(GetDistance("chi.nii", "expected.nii"), 2e-4) << input;
  };
  Write("siemens.nii", [](float, float phase) { return std::floor(phase * 2048 / std::numbers::pi_v<float> + 2048); });
  expectSame("siemens.nii", {"--magnitude", "study/magnitude.nii.gz"});
  Write("negated.nii", [](float, float phase) { return -7 * phase / std::numbers::pi_v<float>; });
  expectSame("negated.nii", {"--magnitude", "study/magnitude.nii.gz", "--phase-sign", "-1", "--phase-range", "-7,7"});
  Write("real.nii", [](float magnitude, float phase) { return magnitude * std::cos(phase); });
  Write("imaginary.nii", [](float magnitude, float phase) { return magnitude * std::sin(phase); });
  expectSame("real.nii", {"--imaginary", "imaginary.nii"});

  for (int echo = 0; echo < 3; ++echo)
  {
    const std::string stem = "sub-1_echo-" + std::to_string(echo + 1) + "_part-";
    Write(
        stem + "phase_MEGRE.nii", [](float, float phase) { return phase; }, echo, 1);
    Write(
        stem + "mag_MEGRE.nii", [](float magnitude, float) { return magnitude; }, echo, 1);
    WriteFile(stem + "phase_MEGRE.json",
              nlohmann::json{{"EchoTime", 0.005 + 0.007 * echo}, {"MagneticFieldStrength", 3}}.dump());
  }
  Map("sub-1_echo-2_part-phase_MEGRE.nii", "chi.nii");
  EXPECT_LT(GetDistance("chi.nii", "expected.nii"), 2e-4);
  EXPECT_EQ(Map("sub-1_echo-2_part-phase_MEGRE.nii", "chi.nii", {"--echo-time", "12"})["magnitude"],
            "sub-1_echo-2_part-mag_MEGRE.nii");
}

TEST_F(QSM, TakesAMaskAReferenceAndADirection)
{
  MakeStudy();
  Write(
      "bright.nii", [](float magnitude, float) { return magnitude > 108 ? 1 : 0; }, 0, 1);
  Map("study/phase.nii.gz", "chi.nii", {"--mask", "study/mask.nii.gz", "--erode", "0", "--mask-output", "used.nii"});
  Map("study/phase.nii.gz", "moved.nii", {"--mask", "study/mask.nii.gz", "--erode", "0", "--reference", "bright.nii"});
  EXPECT_NEAR(GetMean("moved.nii", "bright.nii", [](float inside) { return inside > 0; }), 0, 1e-6);
  EXPECT_GT(GetDistance("chi.nii", "moved.nii"), 1e-3);
  EXPECT_EQ(GetDistance("used.nii", "moved_mask.nii"), 0);
  Map("study/phase.nii.gz", "turned.nii", {"--mask", "study/mask.nii.gz", "--erode", "0", "--b0-direction", "1,0,0"});
  EXPECT_GT(GetDistance("chi.nii", "turned.nii"), 0.01);
}

TEST_F(QSM, SaysWhatIsMissingOrWrong)
{
  MakeStudy();
  Write(
      "bare.nii", [](float, float phase) { return phase; }, 0, 1);
  Write(
      "bright.nii", [](float magnitude, float) { return magnitude; }, 0, 1);
  Write(
      "empty.nii", [](float, float) { return 0; }, 0, 1);
  const auto run = [](const std::string& input, Words options)
  {
    options.insert(options.begin(), {"qsm", input, "out.nii"});
    return RunHOTV(options);
  };
  EXPECT_TRUE(Fails(run("bare.nii", {"--field-strength", "3"}), 1, {"bare.nii", "--echo-time"}));
  EXPECT_TRUE(Fails(run("bare.nii", {"--echo-time", "5"}), 1, {"bare.nii", "--field-strength"}));
  EXPECT_TRUE(Fails(run("bare.nii", {"--echo-time", "0.005", "--field-strength", "3"}), 1, {"implausible"}));
  EXPECT_TRUE(Fails(run("bright.nii", {"--echo-time", "5", "--field-strength", "3"}), 1, {"bright.nii", "magnitude"}));
  EXPECT_TRUE(Fails(run("study/phase.nii.gz", {"--mask", "empty.nii"}), 1, {"mask is empty"}));
  EXPECT_TRUE(Fails(run("study/phase.nii.gz", {"--max-memory", "30M"}), 1, {"memory"}));
  EXPECT_TRUE(Fails(run("study/phase.nii.gz", {"--b0-direction", "0,1"}), 2, {"--b0-direction"}));
  EXPECT_TRUE(Fails(run("study/phase.nii.gz", {"--regularizer", "ictgv"}), 2, {"time"}));
  EXPECT_FALSE(fs::exists("out.nii") || fs::exists("out_mask.nii"));
}

TEST_F(QSM, ARealVeinIsParamagnetic)
{
  const std::string folder = GetRealData("qsm-gre-3echo-crop");
  HOTV_SKIP_UNLESS_EXISTS(folder);
  RunAndReport({"qsm", folder + "/Phase.nii", "chi.nii", "--magnitude", folder + "/Mag.nii", "--echo-time", "4,8,12",
                "--field-strength", "3"});
  // Veins are the darkest voxels of the last echo.
  std::vector<float> last = GetValues(ReadImage(folder + "/Mag.nii"));
  last.erase(last.begin(), last.begin() + std::ssize(last) / 3 * 2);
  std::ranges::sort(last);
  EXPECT_GT(GetMean("chi.nii", folder + "/Mag.nii", [&](float value) { return value < last[last.size() / 500]; }), 0.1);
}

TEST_F(QSM, ReadsRealFieldMappingScans)
{
  const std::string siemens = GetRealData("dicom-gre-siemens-phantom");
  HOTV_SKIP_UNLESS_EXISTS(siemens);
  const nlohmann::json report = RunAndReport({"qsm", siemens, "chi/"});
  EXPECT_THAT(report["echo_time"].get<std::vector<double>>(),
              ElementsAre(DoubleNear(5.19, 1e-6), DoubleNear(7.65, 1e-6)));
  EXPECT_THAT(report["phase_range"].get<std::vector<double>>(), ElementsAre(-4096, 4096));
  for (const float ppm : GetValues(ReadImage("chi/")))
    ASSERT_LT(std::abs(ppm), 0.1); // a bottle of water
  EXPECT_THAT(Map(GetRealData("dicom-enhanced-philips"), "chi.nii")["series"].get<std::string>(),
              HasSubstr("fieldmap"));
}

} // namespace
} // namespace hotv::test
