#include "common/hotvDecompress.h"
#include "common/hotvPictureFormats.h"
#include "djvu/hotvDjVuPages.h"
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

using Intervals = WithCodecs;

/** The share of the coefficients of these pixels that miss their intervals by more than `slack`. They are found by
 * conjugate gradients, since only the synthesis is at hand. */
double CountOutliers(const CodedPlane& plane, std::span<const float> pixels, Index width, double slack)
{
  const Grid grid{{std::ssize(plane.samples), 1, 1, 1}};
  Field residual(grid);
  for (Index i = 0; i < std::ssize(pixels); ++i)
    residual.GetValues()[i / width / plane.cell[1] * plane.width + i % width / plane.cell[0]] +=
        pixels[i] / static_cast<float>(plane.cell[0] * plane.cell[1]);
  std::ranges::transform(residual.GetValues(), plane.samples, residual.GetComponent(0), std::minus<>());
  std::vector<float> energies(plane.samples.size());
  plane.transform->GetEnergies(energies);
  Field changes(grid);
  Field direction(grid);
  double before = 1;
  for (int n = 0; n < 60 && Dot(residual, residual) > 1e-6; ++n)
  {
    Field gradient = residual;
    plane.transform->ApplyAdjoint(gradient.GetValues(), 1);
    Field scaled = gradient;
    std::ranges::transform(gradient.GetValues(), energies, scaled.GetComponent(0), std::divides<>());
    direction = Combine(1, scaled, Dot(scaled, gradient) / before, direction);
    before = Dot(scaled, gradient);
    Field image = direction;
    plane.transform->Synthesize(image.GetValues(), 1);
    changes = Combine(1, changes, before / Dot(image, image), direction);
    residual = Combine(1, residual, -before / Dot(image, image), image);
  }
  double outliers = 0;
  for (std::size_t i = 0; i < energies.size(); ++i)
    outliers +=
        changes.GetValues()[i] < plane.lower[i] - slack || changes.GetValues()[i] > plane.upper[i] + slack ? 1 : 0;
  return outliers / static_cast<double>(energies.size());
}

/** The results of both models lie in the intervals, and so does the first plane of the original, if it is given,
 * but for the encoder's own rounding. */
void ExpectConsistent(const CodedPicture& picture, const std::vector<float>& original, double rounding)
{
  const std::vector<CodedPlane> planes = picture.GetPlanes({{}, picture.size}, 1);
  if (!original.empty())
  {
    EXPECT_LT(CountOutliers(planes[0], original, picture.size[0], rounding), 0.0003);
  }
  for (const DecompressionModel model : {DecompressionModel::Likely, DecompressionModel::Pure})
  {
    Decompression run{{model}, {}};
    run.options.maximumMemory = 1 << 30;
    run.options.solver.maximumIterations = 40;
    Field all(Grid{picture.size}, picture.colors.planes);
    Decompress(picture, run, 0, [&](const DecompressedTile& tile) { tile.CopyCore(all); });
    for (int c = 0; c < picture.colors.planes; ++c)
      EXPECT_EQ(CountOutliers(planes[c], {all.GetComponent(c), all.GetComponent(c + 1)}, picture.size[0], 0.02), 0)
          << model << c;
  }
}

Bytes ToBytes(const std::string& file)
{
  return {reinterpret_cast<const std::uint8_t*>(file.data()), file.size()};
}

std::vector<float> Center(std::vector<float> values)
{
  for (float& value : values)
    value -= 128;
  return values;
}

TEST_F(Intervals, JPEGStaysInsideItsIntervals)
{
  WritePNM(MakePicture(64, 48, 1), "in.pgm");
  Call("cjpeg -quality 30 -dct float -outfile grey.jpg in.pgm");
  ExpectConsistent(*OpenJPEG(ToBytes(ReadFile("grey.jpg")), 1 << 30), Center(ReadPNM("in.pgm").values), 0.01);
  // This one takes two tiles.
  WritePNM(MakePicture(576, 32), "in.ppm");
  for (const std::string sampling : {"2x2", "4x1", "1x2", "2x2,2x1,1x1"})
  {
    Call("cjpeg -quality 30 -outfile in.jpg -sample " + sampling + " in.ppm");
    ExpectConsistent(*OpenJPEG(ToBytes(ReadFile("in.jpg")), 1 << 30), {}, 0);
  }
}

TEST_F(Intervals, WaveletsStayInsideTheirIntervals)
{
  const Picture picture = MakePicture(131, 61, 1);
  WritePNM(picture, "in.pgm");
  for (const std::string options : {"-I -r 12", "-r 12", "-I -r 20,8 -t 48,40 -n 4 -b 16,16"})
  {
    Call("opj_compress -i in.pgm -o in.j2k " + options);
    ExpectConsistent(*OpenJPEG2000(ToBytes(ReadFile("in.j2k"))), Center(picture.values), options[1] == 'I' ? 0.05 : 3);
  }
  HOTV_SKIP_WITHOUT_DJVU_PROGRAMS();
  Call("c44 -slice 95 in.pgm in.djvu");
  std::vector<float> stored(picture.values.size());
  for (Index i = 0; i < std::ssize(stored); ++i)
    stored[i] = 127 - picture.values[(60 - i / 131) * 131 + i % 131];
  const std::string file = ReadFile("in.djvu");
  ExpectConsistent(*OpenIW44(ReadDjVuPages(ToBytes(file))[0].background), stored, 0.1);
}

TEST_F(Intervals, TheOriginalOfAVideoLiesInsideItsIntervals)
{
  WriteFilm(64, 32, 5);
  Call("ffmpeg -i truth.y4m -c:v mpeg2video -q:v 8 -bf 2 in.m2v");
  std::ifstream file("in.m2v", std::ios::binary);
  mpeg::Decoder decoder(file, true);
  std::vector<mpeg::FramePointer> frames;
  std::vector<float> luma;
  const std::vector<float> film = ReadY4M("truth.y4m");
  for (auto frame = film.begin(); frame != film.end(); frame += Index{64} * 48)
  {
    frames.push_back(decoder.ReadFrame());
    luma.insert(luma.end(), frame, frame + Index{64} * 32);
  }
  EXPECT_EQ(decoder.ReadFrame(), nullptr);
  const mpeg::Group group(frames, {64, 32}, decoder.GetSequence().GetColors());
  // An encoder may skip a block that it ought to code.
  const CodedPlane plane = group.GetPlanes({{}, group.size}, 1)[0];
  const double outliers = CountOutliers(plane, Center(luma), 64, 1);
  EXPECT_LT(outliers, 0.002);

  // An encoder predicts from decoded frames, so the original misses more of the decoding operator's intervals.
  std::vector<float> residuals = Center(luma);
  std::ranges::transform(residuals, plane.samples, residuals.begin(), std::minus<>());
  plane.prediction->Add(-1, residuals);
  std::ranges::transform(residuals, plane.samples, residuals.begin(), std::plus<>());
  EXPECT_GT(CountOutliers(plane, residuals, 64, 1), 2 * outliers);
}

TEST_F(Intervals, PicturesComeCloserToTheirOriginalThanTheStandardDecoders)
{
  const Picture truth = MakePicture(131, 99);
  WritePNM(truth, "in.ppm");
  for (const auto& [encoder, name, decoder] :
       {std::tuple("cjpeg -quality 15 -outfile in.jpg in.ppm", "in.jpg", "djpeg -outfile out.ppm in.jpg"),
        {"cjpeg -quality 90 -sample 3x2 -outfile in.jpg in.ppm", "in.jpg", "djpeg -outfile out.ppm in.jpg"},
        {"opj_compress -i in.ppm -o in.jp2 -I -r 30", "in.jp2", "opj_decompress -i in.jp2 -o out.ppm"},
        {"opj_compress -i in.ppm -o in.jp2 -r 30", "in.jp2", "opj_decompress -i in.jp2 -o out.ppm"},
        {"c44 -slice 85 in.ppm in.djvu", "in.djvu", "ddjvu -format=ppm in.djvu out.ppm"}})
  {
    if (std::string_view(name) == "in.djvu" && !HasDjVuPrograms())
      continue;
    Call(encoder);
    Call(decoder);
    const std::vector<float> result = ReadDecompressed(name);
    EXPECT_LT(Compare(result, truth.values).first, 0.95 * Compare(ReadPNM("out.ppm").values, truth.values).first)
        << encoder;
    DecompressionOptions options;
    options.solver = {0, 300, 1, {}};
    EXPECT_LT(Compare(result, ReadDecompressed(name, options)).first, 0.4 * Compare(result, truth.values).first)
        << encoder;
    options = {};
    options.solver.threads = 1;
    EXPECT_EQ(ReadDecompressed(name, options), result) << encoder;
  }
}

TEST_F(Intervals, ThePureModelFindsARampBehindItsSteps)
{
  Picture ramp{64, 64, 1, std::vector<float>(4096)};
  for (Index i = 0; i < 4096; ++i)
    ramp.values[i] = static_cast<float>(60 + i % 64);
  WritePNM(ramp, "in.pgm");
  Call("cjpeg -quality 5 -outfile in.jpg in.pgm");
  EXPECT_LT(Compare(ReadDecompressed("in.jpg", {DecompressionModel::Pure}), ramp.values).first,
            0.5 * Compare(ReadDecompressed("in.jpg", AsStandard), ramp.values).first);
}

TEST_F(Intervals, SmallerTilesGiveNearlyTheSame)
{
  const Picture truth = MakePicture(250, 200);
  WritePNM(truth, "in.ppm");
  Call("cjpeg -quality 20 -outfile in.jpg in.ppm");
  DecompressionOptions options;
  options.solver.tolerance = 0;
  options.solver.maximumIterations = 40;
  const std::vector<float> whole = ReadDecompressed("in.jpg", options);
  options.maximumMemory = 5 << 20;
  const double difference = Compare(ReadDecompressed("in.jpg", options), whole).first;
  EXPECT_GT(difference, 0);
  EXPECT_LT(difference, 0.05 * Compare(whole, truth.values).first);
}

} // namespace
} // namespace hotv::test
