// The decoding operator K = (1 - M)^-1 C^T, and the models that are built on it.

#include "common/hotvDecompress.h"
#include "hotvTestCodecs.h"
#include "hotvTestFields.h"
#include "mpeg/hotvMPEGDecoder.h"
#include "mpeg/hotvMPEGGroup.h"

#include <fstream>

namespace hotv::test
{
namespace
{

using namespace detail;

/** Of a film that FFmpeg encodes with these options. */
std::vector<mpeg::FramePointer> MakeFrames(Index width, Index height, const std::string& options)
{
  WriteFilm(width, height, 8);
  Call("ffmpeg -i truth.y4m -c:v mpeg2video -q:v 8 " + options + " in.m2v");
  std::ifstream file("in.m2v", std::ios::binary);
  mpeg::Decoder decoder(file, true);
  std::vector<mpeg::FramePointer> frames;
  while (mpeg::FramePointer frame = decoder.ReadFrame())
    frames.push_back(std::move(frame));
  return frames;
}

mpeg::Group MakeGroup(const std::vector<mpeg::FramePointer>& frames)
{
  return {frames, {frames[0]->planes[0].width, frames[0]->planes[0].height}, mpeg::Sequence().GetColors()};
}

class Video : public WithCodecs, public ::testing::WithParamInterface<std::string>
{
protected:
  static mpeg::Group Encode(Index width, Index height) { return MakeGroup(MakeFrames(width, height, GetParam())); }
};

std::string NameForm(const ::testing::TestParamInfo<std::string>& form)
{
  return std::array{"P", "OpenGroups", "ManyB", "Fields", "Fields422"}.at(form.index);
}

INSTANTIATE_TEST_SUITE_P(Forms, Video,
                         ::testing::Values("-bf 0", "-bf 2 -g 4 -frames:v 7", "-bf 6",
                                           "-bf 1 -flags +ildct+ilme -vf tinterlace=4",
                                           "-bf 1 -flags +ildct+ilme -vf tinterlace=4 -pix_fmt yuv422p"),
                         NameForm);

Field Solve(const mpeg::Group& group, DecompressionModel model, int iterations = 0)
{
  Decompression run{{model}, {}};
  run.options.maximumMemory = 1 << 30;
  if (iterations > 0)
    run.options.solver = {0, iterations, 0, {}};
  Field planes(Grid{group.size}, 3);
  Decompress(group, run, 0, [&](const DecompressedTile& tile) { tile.CopyCore(planes); });
  return planes;
}

/** How far a coefficient lies outside its interval, at most: under the decoding operator, or under the prediction from
 * the frames as the standard decodes them. */
float GetExcess(const mpeg::Group& group, const Field& image, bool usesOperator)
{
  float excess = 0;
  const std::vector<CodedPlane> planes = group.GetPlanes({{}, group.size}, 1);
  for (int c = 0; c < 3; ++c)
  {
    const CodedPlane& plane = planes[c];
    std::vector<float> lack = plane.samples;
    for (Index i = 0, width = group.size[0]; i < image.GetGrid().GetNumberOfVoxels(); ++i)
      lack[i / width / plane.cell[1] * plane.width + i % width / plane.cell[0]] -=
          image.GetComponent(c)[i] / static_cast<float>(plane.cell[0] * plane.cell[1]);
    if (usesOperator)
      plane.prediction->Add(-1, lack);
    plane.transform->ApplyAdjoint(lack, 1);
    for (std::size_t i = 0; i < lack.size(); ++i)
      excess = std::max({excess, plane.lower[i] + lack[i], -lack[i] - plane.upper[i]});
  }
  return excess;
}

double GetRMSDifference(const Field& a, const Field& b)
{
  const Field difference = Combine(1, a, -1, b);
  return std::sqrt(Dot(difference, difference) / static_cast<double>(a.GetValues().size()));
}

TEST_P(Video, TheOperatorDecodesAsTheStandardDoesButForRounding)
{
  const mpeg::Group group = Encode(80, 64);
  for (const CodedPlane& plane : group.GetPlanes({{}, group.size}, 1))
  {
    std::vector<float> decoded = plane.coefficients;
    plane.transform->Synthesize(decoded, 1);
    for (const Prediction::Frame& frame : plane.prediction->frames)
      frame.Add(1, decoded);
    for (float& value : decoded)
      value -= 128;
    // The standard rounds halves up, once or twice in each of up to seven references in a row.
    const auto [rms, largest] = Compare(decoded, plane.samples);
    EXPECT_LT(rms, 1.5);
    EXPECT_LT(largest, 4);
  }
}

TEST_P(Video, ThePredictionHasItsAdjointInAnyBox)
{
  const mpeg::Group group = Encode(80, 64);
  for (const Box& box : {Box{{}, group.size}, Box{{16, 16}, {48, 32, 1, group.size[3]}}})
    for (const CodedPlane& plane : group.GetPlanes(box, 1))
    {
      const Grid grid{{std::ssize(plane.samples), 1, 1, 1}};
      const Field x = MakeNoise(grid, 1, 1);
      const Field y = MakeNoise(grid, 1, 2);
      Field image = x;
      Field back = y;
      plane.prediction->Add(-1, image.GetValues());
      plane.prediction->AddAdjoint(-1, back.GetValues());
      EXPECT_GT(GetRMSDifference(image, x), 0.1);
      EXPECT_NEAR(Dot(image, y), Dot(x, back), 1e-6 * std::sqrt(Dot(image, image) * Dot(y, y)));
    }
}

TEST_P(Video, AnyFramesAreMadeConsistentOnce)
{
  const mpeg::Group group = Encode(80, 64);
  const Field standard = Solve(group, DecompressionModel::Standard);
  Field same = standard;
  group.MakeConsistent(same);
  EXPECT_LT(GetLargestDifference(same, standard), 1e-3);

  Field noisy = Combine(1, standard, 30, MakeNoise(standard.GetGrid(), 3));
  EXPECT_GT(GetExcess(group, noisy, true), 10);
  group.MakeConsistent(noisy);
  EXPECT_LT(GetExcess(group, noisy, true), 1e-3);
  EXPECT_GT(GetExcess(group, noisy, false), 10) << "changes add up along the references";
  same = noisy;
  group.MakeConsistent(same);
  EXPECT_LT(GetLargestDifference(same, noisy), 1e-3);
}

TEST_P(Video, TheLikelyModelKeepsToBothReadingsOfTheFileAcrossTiles)
{
  const mpeg::Group group = Encode(208, 32);
  DecompressionOptions options;
  options.keepsYCbCr = true;
  const std::vector<float> pixels = ReadDecompressed("in.m2v", options);
  Field result(Grid{group.size}, 3);
  ASSERT_EQ(pixels.size(), result.GetValues().size());
  for (std::size_t i = 0; i < pixels.size(); ++i)
    result.GetComponent(static_cast<int>(i % 3))[i / 3] = pixels[i] - 128;
  EXPECT_GT(GetRMSDifference(result, Solve(group, DecompressionModel::Standard)), 0.2);
  EXPECT_LT(GetExcess(group, result, true), 1e-3);
  EXPECT_LT(GetExcess(group, result, false), 1e-3);
}

TEST_P(Video, TheSolverItselfReachesTheIntervalsOfTheOperator)
{
  const mpeg::Group group = Encode(48, 32);
  const Field standard = Solve(group, DecompressionModel::Standard);
  for (const DecompressionModel model : {DecompressionModel::Likely, DecompressionModel::Pure})
  {
    const Field result = Solve(group, model, 400);
    Field consistent = result;
    group.MakeConsistent(consistent);
    const double change = GetRMSDifference(result, standard);
    EXPECT_LT(GetRMSDifference(consistent, result), 0.01 * change) << model;
    EXPECT_LT(GetRMSDifference(Solve(group, model, 300), result), 0.15 * change) << model;
    EXPECT_EQ(GetExcess(group, consistent, false) > 1, model == DecompressionModel::Pure) << model;
  }
}

using VideoUnderRateControl = WithCodecs;

TEST_F(VideoUnderRateControl, ACoarseFrameInheritsFromItsFineReferences)
{
  // The B frames of I B B B B B B P get zeros that are six times as wide, and decode as before.
  std::vector<mpeg::FramePointer> frames = MakeFrames(64, 48, "-bf 6");
  std::vector<mpeg::FramePointer> unaware = frames;
  for (int n = 1; n < 7; ++n)
  {
    mpeg::Frame frame = *frames[n];
    for (mpeg::FramePlane& plane : frame.planes)
      for (std::size_t i = 0; i < plane.steps.size(); ++i)
        plane.steps[i] = static_cast<std::uint16_t>(plane.steps[i] * (plane.levels[i] == 0 ? 6 : 1));
    for (mpeg::Macroblock& macroblock : frame.macroblocks)
      macroblock.inheritedScale = macroblock.scale *= 6;
    unaware[n] = std::make_shared<mpeg::Frame>(frame);
    frame.Inherit({frames[0], frames[7]});
    for (const mpeg::Macroblock& macroblock : frame.macroblocks)
      EXPECT_FLOAT_EQ(macroblock.inheritedScale, 0.7F * 16 + 0.3F * 96);
    frames[n] = std::make_shared<mpeg::Frame>(frame);
  }
  const Field standard = Solve(MakeGroup(frames), DecompressionModel::Standard);
  EXPECT_LT(GetRMSDifference(Solve(MakeGroup(frames), DecompressionModel::Likely), standard),
            0.95 * GetRMSDifference(Solve(MakeGroup(unaware), DecompressionModel::Likely), standard));
}

} // namespace
} // namespace hotv::test
