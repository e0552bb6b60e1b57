#include "detail/hotvMessages.h"
#include "hotvDecompressingImageReader.h"
#include "hotvTestCodecs.h"

#include <gmock/gmock.h>

#include <random>

namespace hotv::test
{
namespace
{

using ::testing::HasSubstr;
using Decompress = WithCodecs;

std::string MakeSegment(char marker, const std::string& content)
{
  return std::string{'\xFF', marker, static_cast<char>((content.size() + 2) / 256),
                     static_cast<char>(content.size() + 2)} +
         content;
}

TEST_F(Decompress, TurnsAPhotographAsExifSays)
{
  WritePNM(MakePicture(48, 32), "in.ppm");
  Call("cjpeg -outfile plain.jpg in.ppm");
  Call("hotv decompress plain.jpg plain.png --preview preview.png --report report.json");
  EXPECT_THAT(ReadFile("report.json"), HasSubstr("\"stop_reason\": \"converged\""));
  const std::array<std::string, 8> turns{"null",        "hflip",       "hflip,vflip", "vflip",
                                         "transpose=0", "transpose=1", "transpose=3", "transpose=2"};
  for (char orientation = 1; orientation <= 8; ++orientation)
  {
    const std::string exif =
        std::string("Exif\0\0II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0", 24) + orientation + std::string(7, 0);
    WriteFile("in.jpg", ReadFile("plain.jpg").insert(2, MakeSegment('\xE1', exif)));
    Call("hotv decompress in.jpg out.png --force");
    Call("ffmpeg -y -i plain.png -vf " + turns[orientation - 1] + " wanted.png");
    EXPECT_EQ(GetValues(ReadImage("out.png")), GetValues(ReadImage("wanted.png"))) << int{orientation};
  }
}

TEST_F(Decompress, KeepsTheColourProfile)
{
  const std::string profile = std::string(16, 'x') + "RGB " + std::string(200, 'y');
  WriteFile("own.icc", profile);
  WritePNM(MakePicture(24, 24), "in.ppm");
  Call("cjpeg -icc own.icc -outfile in.jpg in.ppm");
  Call("hotv decompress in.jpg out.png");
  Call("hotv decompress in.jpg out.tif");
  EXPECT_EQ(ReadFile("out.png").substr(37, 4), "iCCP");
  EXPECT_THAT(ReadFile("out.tif"), HasSubstr(profile));
  Call("ffmpeg -i out.png out.ppm");
  EXPECT_EQ(GetValues(ReadImage("out.tif")), ReadPNM("out.ppm").values);
}

TEST_F(Decompress, LossyDICOMBecomesADerivedSeries)
{
  Call("hotv phantom head in/ --size 64,56,3");
  std::filesystem::create_directory("lossy");
  std::filesystem::create_directory("best");
  for (const std::string& name : ListFolder("in"))
  {
    // The encoder rescales to 12 bits, so the best quality stands for the original.
    Call(detail::Text("dcmcjpeg +ee +q 3 +un in/", name, " lossy/", name));
    Call(detail::Text("dcmcjpeg +ee +q 100 +un in/", name, " best/", name));
  }
  Call("hotv decompress lossy/ out/");
  Call("hotv decompress lossy/ standard.nii --model standard");
  EXPECT_LT(GetDistance("standard.nii", "lossy"), 0.05 * GetDistance("lossy", "best"));
  EXPECT_LT(GetDistance("out", "best"), 0.9 * GetDistance("lossy", "best"));
  EXPECT_THAT(ReadFile("out/" + ListFolder("out")[0]), AllOf(HasSubstr("DERIVED"), HasSubstr("decompression")));
  EXPECT_THAT(RunHOTV({"decompress", "in/", "same.nii"}).output, HasSubstr("no lossy"));
  EXPECT_EQ(GetDistance("same.nii", "in"), 0);
}

/** Writes lossy.dcm, of 64 x 56 pixels of 12 bits. */
void WrapInDICOM(std::string stream, bool isSigned)
{
  stream.resize(stream.size() + stream.size() % 2);
  // It takes the place of the one fragment of a JPEG, before the end of the sequence.
  Call("hotv phantom head in/ --size 64,56,1");
  Call("dcmcjpeg +ee in/" + ListFolder("in")[0] + " lossy.dcm");
  Call(std::string("dcmodify -nb -m PixelRepresentation=") + (isSigned ? '1' : '0') + " lossy.dcm");
  std::string file = ReadFile("lossy.dcm");
  file.replace(file.find("1.2.4.51"), 8, "1.2.4.91");
  const std::size_t start = file.rfind("\xFF\xD8\xFF") - 4;
  WriteFile("lossy.dcm",
            file.replace(start, file.size() - 8 - start,
                         std::string{static_cast<char>(stream.size()), static_cast<char>(stream.size() / 256), 0, 0} +
                             stream));
}

/** Without the model it reads as any DICOM file does, and with it comes closer to the truth. */
void ExpectGain(const std::string& name, const std::vector<float>& truth, double rounding)
{
  const std::vector<float> theirs = GetValues(ReadImage(name));
  EXPECT_LE(Compare(ReadDecompressed(name, AsStandard), theirs).second, rounding);
  EXPECT_LT(Compare(ReadDecompressed(name), truth).first, 0.97 * Compare(theirs, truth).first);
}

TEST_F(Decompress, TakesJPEG2000InsideDICOM)
{
  Picture truth = MakePicture(64, 56, 1);
  for (float& value : truth.values)
    value *= 16;
  WritePNM(truth, "in.pgm", 4095);
  Call("opj_compress -i in.pgm -o in.j2k -I -r 25");
  WrapInDICOM(ReadFile("in.j2k"), false);
  ExpectGain("lossy.dcm", truth.values, 0.6);
}

TEST_F(Decompress, TakesSignedJPEG2000InsideDICOM)
{
  Picture truth = MakePicture(64, 56, 1);
  std::string samples;
  for (float& value : truth.values)
  {
    value = 16 * value - 2048;
    samples += {static_cast<char>(static_cast<int>(value)), static_cast<char>(static_cast<int>(value) >> 8)};
  }
  WriteFile("in.rawl", samples);
  Call("opj_compress -i in.rawl -F 64,56,1,12,s -o in.j2k -I -r 25");
  WrapInDICOM(ReadFile("in.j2k"), true);
  ExpectGain("lossy.dcm", truth.values, 0.6);
}

TEST_F(Decompress, TakesFramesOfColourJPEGInsideDICOM)
{
  std::vector<float> truth;
  for (const int frame : {0, 1})
  {
    const Picture picture = MakePicture(64, 48, 3, 20 * frame);
    truth.insert(truth.end(), picture.values.begin(), picture.values.end());
    WritePNM(picture, detail::Text(frame, ".ppm"));
    Call(detail::Text("ffmpeg -i ", frame, ".ppm ", frame, ".bmp"));
  }
  Call("img2dcm -i BMP -nsc 0.bmp 1.bmp plain.dcm");
  Call("dcmcjpeg +eb +q 20 +s4 plain.dcm lossy.dcm");
  ExpectGain("lossy.dcm", truth, 3);
}

TEST_F(Decompress, AVideoGainsAndStreamsInAnyOrder)
{
  WriteFilm(64, 48, 13);
  Call("ffmpeg -i truth.y4m -c:v mpeg2video -q:v 16 -g 6 -bf 2 in.mpg");
  Call("hotv decompress in.mpg out.y4m --preview solved.png");
  Call("hotv decompress in.mpg out.nii --preview kept.png");
  EXPECT_EQ(GetDistance("solved.png", "kept.png"), 0);
  Call("ffmpeg -i in.mpg -fps_mode passthrough theirs.y4m");
  EXPECT_THAT(ReadFile("out.y4m"), ::testing::StartsWith("YUV4MPEG2 W64 H48 F25:1 Ip A1:1 C420mpeg2"));
  EXPECT_LT(Compare(ReadY4M("out.y4m"), ReadY4M("truth.y4m")).first,
            0.95 * Compare(ReadY4M("theirs.y4m"), ReadY4M("truth.y4m")).first);

  Call("hotv decompress in.mpg cine.nii --regularizer ictgv --max-iterations 2");
  EXPECT_EQ(ReadImage("cine.nii")->GetSpacing()[3], 0.04F);
  Call("hotv decompress in.mpg frames/%02d.png --model standard");
  EXPECT_EQ(ListFolder("frames").size(), 13U);
  Call("ffmpeg -i in.mpg -fps_mode passthrough -sws_flags accurate_rnd+full_chroma_int %02d.png");
  const auto reader = DecompressingImageReader<Image>::New();
  reader->SetFileName("in.mpg");
  reader->SetOptions(AsStandard);
  reader->UpdateOutputInformation();
  for (const std::string number : {"13", "02", "09"})
  {
    reader->GetOutput()->SetRequestedRegion({{{0, 0, 0, std::stoi(number) - 1}}, {{64, 48, 1, 1}}});
    reader->Update();
    EXPECT_LE(Compare(GetValues(reader->GetOutput()), GetValues(ReadImage("frames/" + number + ".png"))).second, 0.5);
    EXPECT_LT(GetDistance("frames/" + number + ".png", number + ".png"), 3);
  }
}

TEST_F(Decompress, TakesOnePageOrAll)
{
  HOTV_SKIP_WITHOUT_DJVU_PROGRAMS();
  for (const Index page : {1, 2})
  {
    WritePNM(MakePicture(40 * page, 40), "in.ppm");
    Call("c44 in.ppm " + std::to_string(page) + ".djvu");
  }
  Call("djvm -c book.djvu 1.djvu 2.djvu");
  EXPECT_THAT(RunHOTV({"decompress", "book.djvu", "first.png"}).errors, HasSubstr("2 pages"));
  Call("hotv decompress book.djvu second.png --page 2");
  Call("hotv decompress book.djvu page%d.png");
  EXPECT_EQ(GetDistance("page1.png", "first.png") + GetDistance("page2.png", "second.png"), 0);
  EXPECT_TRUE(Fails(RunHOTV({"decompress", "book.djvu", "out.png", "--page", "3"}), 1, {"book.djvu", "no page 3"}));
}

TEST_F(Decompress, RefusesByNameAndLeavesNothing)
{
  WritePNM(MakePicture(64, 48), "in.ppm");
  WriteFilm(32, 32, 3);
  Call("cjpeg -outfile in.jpg in.ppm");
  Call("opj_compress -i in.ppm -o roi.j2k -ROI c=0,U=3");
  Call("opj_compress -i in.ppm -o in.jp2 -r 10");
  Call("ffmpeg -i truth.y4m -c:v mpeg1video first.mpg -c:v mpeg2video in.m2v");
  Call("ffmpeg -i in.ppm -c:v ljpeg lossless.jpg");
  if (HasDjVuPrograms())
    Call("c44 in.ppm in.djvu");
  std::string huge = ReadFile("in.jpg");
  WriteFile("huge.jpg", huge.replace(huge.find("\xFF\xC0") + 5, 4, "\xF0\xF0\xF0\xF0"));
  WriteFile("large.jpg", huge.replace(huge.find("\xFF\xC0") + 5, 4, "\x40\x01\x40\x01"));
  std::vector<std::pair<std::string, std::string>> cases{{"roi.j2k", "region of interest"},
                                                         {"first.mpg", "MPEG-1"},
                                                         {"lossless.jpg", "lossless"},
                                                         {"huge.jpg", "limits"},
                                                         {"large.jpg", "MiB"},
                                                         {"in.ppm", "not JPEG"},
                                                         {"absent.jpg", "cannot be read"}};
  for (const std::string name : {"in.jpg", "in.jp2", "in.djvu", "in.m2v"})
  {
    if (name == "in.djvu" && !HasDjVuPrograms())
      continue;
    WriteFile("cut-" + name, ReadFile(name).substr(0, ReadFile(name).size() / 3 * 2));
    cases.emplace_back("cut-" + name, "truncated");
  }
  for (const auto& [name, cause] : cases)
    EXPECT_TRUE(Fails(RunHOTV({"decompress", name, "out.nii", "--max-memory", "300M"}), 1, {name, cause}));
  EXPECT_TRUE(Fails(RunHOTV({"decompress", "in.jpg", "out.y4m"}), 1, {"in.jpg", "video"}));
  EXPECT_TRUE(
      Fails(RunHOTV({"decompress", "in.jpg", "out.nii", "--model", "pure", "--strength", "2"}), 2, {"--strength"}));
  EXPECT_FALSE(std::filesystem::exists("out.nii"));
  EXPECT_THAT(RunHOTV({"decompress", "in.jpg", "out.nii", "--model", "standard", "--tolerance", "1"}).errors,
              HasSubstr("--tolerance and --max-iterations are ignored"));
}

TEST_F(Decompress, DamageGivesAPictureOrAnErrorThatNamesTheFile)
{
  WritePNM(MakePicture(40, 33), "in.ppm");
  WriteFilm(32, 32, 4);
  Call("cjpeg -progressive -outfile in.jpg in.ppm");
  Call("opj_compress -i in.ppm -o in.j2k -r 10,5 -n 3");
  if (HasDjVuPrograms())
    Call("c44 in.ppm in.djvu");
  Call("ffmpeg -i truth.y4m -c:v mpeg2video -bf 1 in.m2v");
  std::mt19937 generator(1);
  DecompressionOptions options = AsStandard;
  options.maximumMemory = 20 << 20;
  for (const std::string name : {"in.jpg", "in.j2k", "in.djvu", "in.m2v"})
    for (int n = 0; n < 100 && (name != "in.djvu" || HasDjVuPrograms()); ++n)
    {
      std::string file = ReadFile(name);
      file[generator() % file.size()] = static_cast<char>(generator());
      WriteFile("damaged", file);
      EXPECT_THAT(GetError([&] { ReadDecompressed("damaged", options); }), AnyOf("no error", HasSubstr("damaged: ")));
    }
}

} // namespace
} // namespace hotv::test
