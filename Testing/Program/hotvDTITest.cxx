#include "hotvAcquisition.h"
#include "hotvImageReader.h"
#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

#include <numeric>
#include <set>

namespace hotv::test
{
namespace
{

namespace fs = std::filesystem;
using ::testing::FloatNear;
using ::testing::Pointwise;

class DTI : public InTemporaryFolder
{
protected:
  using Vector = std::array<double, 3>;
  static constexpr std::array<Vector, 8> Gradients{
      {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.6, 0.8, 0}, {0.6, 0, 0.8}, {0, 0.6, 0.8}, {0.8, -0.6, 0}}};

  /** Of the tensor 1 + f f', in 1e-3 mm^2/s, with f = (0.2, 0.5, 0.9) towards left, back and head. */
  static std::vector<float> GetSignals()
  {
    std::vector<float> signals;
    signals.reserve(Gradients.size());
    for (const auto& [x, y, z] : Gradients)
      signals.push_back(
          static_cast<float>(100 * std::exp(-(x * x + y * y + z * z) - std::pow(0.2 * x + 0.5 * y + 0.9 * z, 2))));
    return signals;
  }

  /** Two voxels along each axis, whose first runs to the patient's back and whose second to `hand` times the right. */
  static void WriteScan(const std::string& name, double hand)
  {
    std::vector<float> values;
    for (const float signal : GetSignals())
      values.insert(values.end(), 8, signal);
    const Image::Pointer image = MakeImage({2, 2, 2, 8}, values);
    Image::DirectionType direction = image->GetDirection();
    direction(0, 0) = direction(1, 1) = 0;
    direction(1, 0) = 1;
    direction(0, 1) = -hand;
    image->SetDirection(direction);
    WriteImage(image, name, true);
  }

  /** A line for each volume, from a gradient towards left, back and head. */
  static std::string Tabulate(const std::function<std::vector<double>(int, const Vector&)>& row,
                              const std::string& before = "")
  {
    std::ostringstream text;
    for (int n = 0; n < 8; ++n)
    {
      text << (before.empty() ? "" : before + std::to_string(n) + ":=");
      for (const double value : row(n, Gradients[n]))
        text << value << ' ';
      text << '\n';
    }
    return text.str();
  }

  /** The first voxel's, in 1e-3 mm^2/s. */
  static std::vector<float> GetTensor(const std::string& input, Words options)
  {
    options.insert(options.begin(), {"dti", input, "maps/"});
    RunAndReport(options);
    const auto reader = ImageReader<Image>::New();
    reader->SetFileName("maps/tensor.nii.gz");
    reader->TurnTensorsOff();
    reader->Update();
    const Image* image = reader->GetOutput();
    std::vector<float> tensor;
    tensor.reserve(6);
    for (int c = 0; c < 6; ++c)
      tensor.push_back(1000 * image->GetBufferPointer()[image->GetNumberOfComponentsPerPixel() == 6 ? c : 8 * c]);
    return tensor;
  }

  static auto Is(const std::vector<float>& expected) { return Pointwise(FloatNear(1e-3F), expected); }
  static auto IsTheTensorForMRtrix() { return Is({1.04F, 1.25F, 1.81F, 0.1F, -0.18F, -0.45F}); }
};

TEST_F(DTI, MapsHaveTheirValuesInNIfTIAndDICOM)
{
  WriteScan("dwi.nii", 1);
  WriteFile("grad.txt", Tabulate(
                            [](int n, const Vector& g) {
                              return std::vector{-g[0], -g[1], g[2], n > 0 ? 1000.0 : 0};
                            }));
  RunAndReport({"dti", "dwi.nii", "maps/", "--grad", "grad.txt", "--dicom"});
  // The eigenvalues are 2.1, 1 and 1.
  const double anisotropy = 1.1 / std::sqrt(2.1 * 2.1 + 2);
  std::set<std::string> numbers;
  std::set<std::string> descriptions;
  for (const auto& [name, value] :
       {std::pair("fa", anisotropy), {"md", 4.1e-3 / 3}, {"ad", 2.1e-3}, {"rd", 1e-3}, {"s0", 100}, {"mask", 1}})
  {
    const std::string stem = std::string("maps/") + name;
    EXPECT_NEAR(GetValues(ReadImage(stem + ".nii.gz"))[0] / value, 1, 1e-3) << name;
    const Image::Pointer series = ReadImage(stem + '/');
    EXPECT_TRUE(AreAlike(series, ReadImage(stem + ".nii.gz"), 1e-3 * value)) << name;
    const Acquisition acquisition = GetAcquisition(series->GetMetaDataDictionary()).value_or(Acquisition());
    numbers.insert(acquisition.seriesNumber);
    descriptions.insert(acquisition.seriesDescription);
  }
  EXPECT_EQ(numbers.size(), 6U);
  EXPECT_EQ(descriptions.size(), 6U);
  const std::vector<float> colors = GetValues(ReadImage("maps/color_fa.nii.gz"));
  for (const auto& [first, part] : {std::pair(0, 0.2), {8, 0.5}, {16, 0.9}})
    EXPECT_NEAR(colors[first], anisotropy * part / std::sqrt(1.1), 1e-3);

  // The library's reader gives the program's tensor in physical coordinates.
  std::vector<float> tensor = GetValues(ReadImage("maps/tensor.nii.gz"));
  tensor.resize(6);
  EXPECT_THAT(tensor, Pointwise(FloatNear(1e-6F), {1.04e-3F, 0.1e-3F, 0.18e-3F, 1.25e-3F, 0.45e-3F, 1.81e-3F}));
  EXPECT_TRUE(Succeeds(RunHOTV({"convert", "maps/tensor.nii.gz", "tensor.nrrd"})));
  EXPECT_THAT(GetTensor("tensor.nrrd", {"--layout", "mrtrix"}), IsTheTensorForMRtrix());
}

TEST_F(DTI, EachTableAndLayoutHasItsFrame)
{
  WriteFile("b.txt", "0 1000 1000 1000 1000 1000 1000 1000");
  WriteFile("grad.txt", Tabulate(
                            [](int n, const Vector& g) {
                              return std::vector{-g[0], -g[1], g[2], n > 0 ? 1000.0 : 0};
                            }));
  for (const float hand : {1.0F, -1.0F})
  {
    WriteScan("dwi.nii", hand);
    WriteFile("g.txt", Tabulate([&](int, const Vector& g) { return std::vector{-hand * g[1], -hand * g[0], g[2]}; }));
    EXPECT_THAT(GetTensor("dwi.nii", {"--grad", "grad.txt", "--layout", "mrtrix"}), IsTheTensorForMRtrix());
    EXPECT_THAT(GetTensor("dwi.nii", {"--bval", "b.txt", "--bvec", "g.txt", "--layout", "mrtrix"}),
                IsTheTensorForMRtrix());
    EXPECT_THAT(GetTensor("dwi.nii", {"--grad", "grad.txt", "--layout", "fsl"}),
                Is({1.25F, 0.1F, -0.45F * hand, 1.04F, -0.18F * hand, 1.81F}));
    fs::copy("maps/tensor.nii.gz", "fsl.nii.gz", fs::copy_options::overwrite_existing);
    EXPECT_THAT(GetTensor("fsl.nii.gz", {"--input-layout", "fsl"}),
                Is({1.25F, -0.1F * hand, 0.45F, 1.04F, -0.18F * hand, 1.81F}));
    fs::copy("maps/tensor.nii.gz", "nifti.nii.gz", fs::copy_options::overwrite_existing);
    EXPECT_THAT(GetTensor("nifti.nii.gz", {"--layout", "mrtrix"}), IsTheTensorForMRtrix());
  }
  EXPECT_NEAR(GetValues(ReadImage("maps/md.nii.gz"))[0], 4.1e-3 / 3, 1e-6);
  EXPECT_NEAR(GetValues(ReadImage("maps/v1.nii.gz"))[8], -0.5 / std::sqrt(1.1), 1e-3);
  EXPECT_TRUE(Fails(RunHOTV({"dti", "fsl.nii.gz", "out/"}), 1, {"fsl.nii.gz", "--input-layout"}));
}

TEST_F(DTI, ReadsTheMeasurementFrameOfANRRDFile)
{
  std::string text =
      "NRRD0005\ntype: float\ndimension: 4\nspace: right-anterior-superior\nsizes: 8 2 2 2\n"
      "kinds: list space space space\nspace directions: none (2,0,0) (0,2,0) (0,0,2)\nencoding: ascii\n"
      "space origin: (0,0,0)\nmeasurement frame: (0,1,0) (0,0,1) (1,0,0)\nmodality:=DWMRI\nDWMRI_b-value:=1000\n" +
      Tabulate(
          [](int, const Vector& g) {
            return std::vector{-g[1] / 2, g[2] / 2, -g[0] / 2};
          },
          "DWMRI_gradient_000") +
      '\n';
  for (int voxel = 0; voxel < 8; ++voxel)
    for (const float signal : GetSignals())
      text += std::to_string(signal) + ' ';
  WriteFile("dwi.nrrd", text + '\n');
  EXPECT_THAT(GetTensor("dwi.nrrd", {"--layout", "mrtrix", "--regularizer", "none"}), IsTheTensorForMRtrix());
}

TEST_F(DTI, ImprovesOnTheFitOfADICOMStudy)
{
  ASSERT_TRUE(
      Succeeds(RunHOTV({"phantom", "dti", "study/", "--size", "64,64,16", "--sigma", "9", "--format", "dicom"})));
  RunAndReport({"dti", "study/", "fit/", "--regularizer", "none"});
  const nlohmann::json report =
      RunAndReport({"dti", "study/", "maps/", "--mask", "study/mask.nii.gz", "--preview", "maps.png"});
  EXPECT_NEAR(report["sigma"].get<double>(), 9, 0.9);
  EXPECT_LT(GetDistance("maps/fa.nii.gz", "study/fa.nii.gz"), 0.7 * GetDistance("fit/fa.nii.gz", "study/fa.nii.gz"));
  EXPECT_LT(GetDistance("fit/mask.nii.gz", "study/mask.nii.gz"), 0.1);
  EXPECT_FALSE(fs::exists("maps/fa.bval"));
  for (const std::string name :
       {"maps.png", "maps/s0.nii.gz", "maps/color_fa.nii.gz", "maps/ad.nii.gz", "maps/rd.nii.gz"})
    EXPECT_TRUE(fs::exists(name)) << name;
  EXPECT_TRUE(Fails(RunHOTV({"dti", "study/", "out/", "--max-memory", "30M"}), 1, {"memory"}));
}

TEST_F(DTI, SaysWhatIsWrongWithATable)
{
  WriteScan("dwi.nii", 1);
  const auto run = [](const std::string& table, const Words& more = {})
  {
    WriteFile("grad.txt", table);
    Words words{"dti", "dwi.nii", "out/", "--grad", "grad.txt"};
    words.insert(words.end(), more.begin(), more.end());
    return RunHOTV(words);
  };
  EXPECT_TRUE(Fails(RunHOTV({"dti", "dwi.nii", "out/"}), 1, {"dwi.nii", "--bval"}));
  EXPECT_TRUE(Fails(run("0 0 0 0\n1 0 0 1000\n"), 1, {"grad.txt", "8 volumes"}));
  EXPECT_TRUE(Fails(run(Tabulate(
                        [](int, const Vector& g) {
                          return std::vector{g[0], g[1], g[2], 1000.0};
                        })),
                    1, {"dwi.nii", "low b-value"}));
  EXPECT_TRUE(Fails(run(Tabulate(
                        [](int n, const Vector& g) {
                          return std::vector{g[0] + 2, g[1], 0.0, 500.0 * n};
                        })),
                    1, {"dwi.nii", "six independent"}));
  EXPECT_TRUE(Fails(run("", {"--regularizer", "none", "--weights", "1"}), 2, {"--weights"}));
  EXPECT_TRUE(Fails(RunHOTV({"denoise", "dwi.nii", "out.nii", "--regularizer", "none"}), 2, {"none"}));
  EXPECT_FALSE(fs::exists("out"));
}

TEST_F(DTI, ReportsWhatIsWrongWithARealScan)
{
  const std::string file = GetRealData("dwi-nifti-brain/dwi.nii.gz");
  HOTV_SKIP_UNLESS_EXISTS(file);
  Words quick{"--weights", "1e-5,1e-5", "--max-iterations", "2"};
  const nlohmann::json sound = RunAndReport({"dti", file, "sound/"}, quick);
  EXPECT_EQ(sound["auto_mask"], "brain");
  EXPECT_EQ(sound["high_shells"], nlohmann::json::array({2000}));
  EXPECT_FALSE(sound.contains("outlier_slices")) << sound["outlier_slices"];

  quick.insert(quick.end(), {"--mask", "sound/mask.nii.gz"});
  const Image::Pointer scan = ReadImage(file);
  constexpr std::size_t area = 72 * 72;
  for (float& value : std::span(scan->GetBufferPointer() + (7 * 36 + 20) * area, area))
    value *= 0.6F;
  WriteImage(scan, "dark.nii");
  EXPECT_EQ(RunAndReport({"dti", "dark.nii", "mended/"}, quick)["outlier_slices"].dump(),
            R"([{"slice":20,"volume":7}])");
  RunAndReport({"dti", "dark.nii", "kept/", "--keep-outliers"}, quick);
  for (const auto& [map, share] : {std::pair<std::string, double>("fa.nii.gz", 0.4), {"s0.nii.gz", 0.6}})
    EXPECT_LT(GetDistance("mended/" + map, "sound/" + map), share * GetDistance("kept/" + map, "sound/" + map)) << map;
}

TEST_F(DTI, WarnsOfHighShellsAndLeavesThemOut)
{
  const std::string file = GetRealData("dwi-two-shells/dwi.nii.gz");
  HOTV_SKIP_UNLESS_EXISTS(file);
  EXPECT_THAT(RunHOTV({"dti", file, "all/", "--regularizer", "none"}).errors,
              ::testing::HasSubstr("--max-b 1000 leaves"));
  EXPECT_EQ(RunHOTV({"dti", file, "low/", "--regularizer", "none", "--max-b", "1000"}).errors, "");
  const auto getSum = [](const std::string& name)
  {
    const std::vector<float> values = GetValues(ReadImage(name));
    return std::accumulate(values.begin(), values.end(), 0.0);
  };
  EXPECT_GT(getSum("low/md.nii.gz"), 1.05 * getSum("all/md.nii.gz"));
}

TEST_F(DTI, ARealScanGivesTheSameFromDICOMAndNIfTI)
{
  const std::string dicom = GetRealData("dicom-dwi-siemens-mosaic");
  HOTV_SKIP_UNLESS_EXISTS(dicom);
  RunAndReport({"dti", dicom, "a/", "--regularizer", "none", "--layout", "mrtrix"});
  RunAndReport({"dti", GetRealData("dwi-nifti-brain/dwi.nii.gz"), "b/", "--regularizer", "none", "--layout", "mrtrix"});
  EXPECT_TRUE(Succeeds(RunHOTV({"compare", "a/tensor.nii.gz", "b/tensor.nii.gz", "--max-error", "1e-6"})));
}

} // namespace
} // namespace hotv::test
