// Without the model, each format must give the pixels of its usual decoder.

#include "detail/hotvMessages.h"
#include "hotvTestCodecs.h"

namespace hotv::test
{
namespace
{

/** Of a synthetic picture, and of a photograph. */
class Decoding : public WithCodecs, public ::testing::WithParamInterface<bool>
{
protected:
  void SetUp() override
  {
    WithCodecs::SetUp();
    const std::string photograph = GetRealData("photos-colour/coffee.png");
    if (IsSkipped())
      return;
    if (GetParam())
    {
      HOTV_SKIP_UNLESS_EXISTS(photograph);
      Call("ffmpeg -i " + photograph + " -vf crop=157:115:200:40 in.ppm");
    }
    else
      WritePNM(MakePicture(157, 115), "in.ppm");
    Call("ffmpeg -i in.ppm in.pgm");
  }

  static void ExpectSame(const std::string& coded, const std::string& decoded, double largest, const std::string& label)
  {
    EXPECT_LE(Compare(ReadDecompressed(coded, AsStandard), ReadPNM(decoded).values).second, largest) << label;
  }
};

INSTANTIATE_TEST_SUITE_P(Pictures, Decoding, ::testing::Bool());

TEST_P(Decoding, JPEG)
{
  for (const std::string options : {"-sample 1x1", "-sample 1x1 -progressive -quality 20", "-sample 1x1 -arithmetic",
                                    "-grayscale -restart 1", "-rgb -quality 98", "-sample 1x1 -quality 2"})
  {
    Call("cjpeg -outfile in.jpg " + options + " in.ppm");
    Call("djpeg -dct float -outfile out.pnm in.jpg");
    // The library rounds and clamps each plane before it mixes them.
    EXPECT_LT(Compare(ReadDecompressed("in.jpg", AsStandard), ReadPNM("out.pnm").values).first, 1.2) << options;
  }
}

TEST_P(Decoding, JPEG2000)
{
  for (const std::string options :
       {"-r 20", "-I -r 40,20,10", "-I -t 60,41 -n 4 -r 15 -p RLCP", "-d 7,3 -T 2,1 -t 64,37 -n 4 -r 9",
        "-I -d 1,5 -t 44,44 -n 4 -r 9", "-I -p RPCL -c [32,32],[16,16] -b 8,16 -r 30,8 -n 4 -d 11,20",
        "-p PCRL -c [32,64] -r 30,8 -t 100,100 -n 3", "-p CPRL -c [16,16] -n 3 -r 12,6 -SOP -EPH", "-n 1 -r 5",
        "-I -M 1 -r 20,4,2", "-M 63 -r 10,3", "-M 8 -r 10", "-I -M 38 -r 10", "-mct 0 -r 10 -TP R -t 80,80 -PLT -TLM"})
    for (const std::string name : {"in.jp2", "in.j2k"})
    {
      Call(detail::Text("opj_compress -i in.ppm -o ", name, ' ', options));
      Call("opj_decompress -o out.ppm -i " + name);
      ExpectSame(name, "out.ppm", 0.51, options);
    }
}

TEST_P(Decoding, JPEG2000WithSubsampledChroma)
{
  Call("ffmpeg -i in.ppm -vf crop=156:112 -pix_fmt yuv420p -c:v jpeg2000 -q:v 20 in.jp2");
  Call("ffmpeg -i in.jp2 -vf scale=in_range=full:flags=bilinear+full_chroma_int+accurate_rnd out.ppm");
  EXPECT_LT(Compare(ReadDecompressed("in.jp2", AsStandard), ReadPNM("out.ppm").values).first, 1.2);
}

TEST_P(Decoding, LosslessJPEG2000ComesBackExact)
{
  Picture deep = ReadPNM("in.pgm");
  for (float& value : deep.values)
    value = std::fmod(value * value * 7, 65536.0F);
  WritePNM(deep, "deep.pgm", 65535);
  for (const std::string input : {"in.ppm", "in.pgm", "deep.pgm"})
    for (const std::string options : {"", "-r 30,5,1 -t 64,64 -M 1"})
    {
      Call(detail::Text("opj_compress -o in.jp2 -i ", input, ' ', options));
      EXPECT_EQ(ReadDecompressed("in.jp2"), ReadPNM(input).values) << input << options;
    }
}

TEST_P(Decoding, DjVuPhotographs)
{
  HOTV_SKIP_WITHOUT_DJVU_PROGRAMS();
  for (const std::string options : {"-slice 72 in.ppm", "-slice 74+13+10 -crcbfull in.ppm",
                                    "-slice 140 -crcbdelay 25 in.ppm", "-slice 60+40 in.pgm", "-slice 200 in.pgm"})
  {
    Call("c44 " + options + " in.djvu");
    Call("ddjvu -format=" + options.substr(options.size() - 3) + " in.djvu out.pnm");
    EXPECT_LT(Compare(ReadDecompressed("in.djvu", AsStandard), ReadPNM("out.pnm").values).first,
              options.ends_with("pgm") ? 0.31 : 1)
        << options;
  }
}

TEST_P(Decoding, DjVuOfAnySmallSize)
{
  HOTV_SKIP_WITHOUT_DJVU_PROGRAMS();
  for (const std::string size : {"3:4", "5:9", "7:6", "12:17", "33:20", "53:39", "70:33", "97:5", "113:66"})
  {
    Call("ffmpeg -y -i in.pgm -vf scale=" + size + " small.pgm");
    Call("c44 -slice 100 small.pgm in.djvu");
    Call("ddjvu -format=pgm in.djvu out.pgm");
    ExpectSame("in.djvu", "out.pgm", 0.5, size);
  }
}

TEST_P(Decoding, DjVuPagesWithMasks)
{
  HOTV_SKIP_WITHOUT_DJVU_PROGRAMS();
  if (HOTV_HAS_DJVULIBRE == 0)
    GTEST_SKIP() << "this build does not have DjVuLibre";
  Call("ffmpeg -i in.ppm -vf lutrgb=r=0:g=255*gt(val\\,90):b=0,extractplanes=g -sws_dither none mask.pbm");
  Call("cjb2 mask.pbm mask.djvu");
  Call("djvuextract mask.djvu Sjbz=mask.jb2");
  for (const std::string layer : {"53:39 back", "14:10 front"})
  {
    const std::string name = layer.substr(6);
    Call("ffmpeg -i in.ppm -vf hflip,scale=" + layer + ".ppm");
    Call(detail::Text("c44 -slice 110 ", name, ".ppm ", name, ".djvu"));
    Call(detail::Text("djvuextract ", name, ".djvu BG44=", name, ".iw4"));
  }
  for (const std::string layers : {"", "FG44=front.iw4 BG44=back.iw4", "FGbz=#c03010 BG44=back.iw4"})
    for (const std::string turn : {"0", "1", "2", "3"})
    {
      Call("djvumake in.djvu INFO=157,115,300 Sjbz=mask.jb2 " + layers);
      WriteFile("turn", "select 1; set-rotation " + turn);
      Call("djvused in.djvu -s -f turn");
      Call(layers.empty() ? "ddjvu -format=pgm in.djvu out.pnm" : "ddjvu -format=ppm in.djvu out.pnm");
      EXPECT_LT(Compare(ReadDecompressed("in.djvu", AsStandard), ReadPNM("out.pnm").values).first, 1.5)
          << layers << turn;
    }
}

TEST_P(Decoding, MPEG2)
{
  Call("ffmpeg -loop 1 -i in.ppm -vf crop=120:88:2*n:n,rotate=n/40 -frames:v 14 -pix_fmt yuv444p truth.y4m");
  for (const std::string options :
       {"-q:v 2 -g 1 -f mpeg2video", "-q:v 12 -g 7 -bf 2 -f mpeg", "-b:v 150k -bf 3 -lumi_mask 0.3 -mbd rd -f vob",
        "-q:v 1 -qmin 1 -intra_vlc 1 -dc 10 -bf 1 -f mpegts",
        "-q:v 9 -non_linear_quant 1 -qmax 28 -alternate_scan 1 -f mpeg2video",
        "-q:v 4 -bf 2 -vf tinterlace=4,setfield=tff -flags +ildct+ilme -f mpeg2video",
        "-q:v 4 -bf 1 -vf tinterlace=4 -pix_fmt yuv422p -flags +ildct+ilme -ps 60 -f mpeg2video",
        "-q:v 6 -bf 2 -g 6 -flags +cgop -sc_threshold 1000000000 -inter_matrix "
        "9,20,31,16,16,16,16,16,17,18,19,20,21,22,23,24,"
        "16,16,16,16,16,16,16,16,16,16,16,16,16,16,16,16,30,30,30,30,30,30,30,30,16,16,16,16,16,16,16,16,16,16,16,16,"
        "16,16,"
        "16,16,40,41,42,43,44,45,46,47 -f mpeg2video"})
  {
    Call("ffmpeg -y -i truth.y4m -c:v mpeg2video -pix_fmt yuv420p " + options + " in.mpg");
    Call("ffmpeg -y -idct faani -i in.mpg -fps_mode passthrough theirs.y4m");
    Call("hotv decompress in.mpg ours.y4m --model standard --force");
    const auto [rms, largest] = Compare(ReadY4M("ours.y4m"), ReadY4M("theirs.y4m"));
    EXPECT_LE(largest, 2) << options;
    EXPECT_LT(rms, 0.2) << options;
  }
}

} // namespace
} // namespace hotv::test
