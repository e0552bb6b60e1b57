#ifndef hotvTestCodecs_h
#define hotvTestCodecs_h

#include "hotvDecompressionOptions.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"

namespace hotv::test
{

/** Bytes with interleaved components, as in a PNM file. */
struct Picture
{
  Index width = 0;
  Index height = 0;
  Index components = 3;
  std::vector<float> values = {};
};

/** Shaded shapes, some of them textured, as seen from this far to the right and a third as far down. */
Picture MakePicture(Index width, Index height, Index components = 3, double shift = 0);
void WritePNM(const Picture& picture, const std::string& name, int highest = 255);
Picture ReadPNM(const std::string& name);

/** Writes truth.y4m, of that scene in motion. */
void WriteFilm(Index width, Index height, int frames);
/** The samples of all frames. */
std::vector<float> ReadY4M(const std::string& name);

/** Runs the words of a command, which must succeed. */
void Call(const std::string& command);

std::vector<float> ReadDecompressed(const std::string& name, const DecompressionOptions& options = {});
inline const DecompressionOptions AsStandard{DecompressionModel::Standard};

/** The RMS and the largest. */
std::pair<double, double> Compare(const std::vector<float>& a, const std::vector<float>& b);

/** Skips unless the encoders and decoders of all formats but DjVu are installed. */
class WithCodecs : public InTemporaryFolder
{
protected:
  void SetUp() override;
};

/** Whether DjVuLibre's programs are installed. Tests of several formats leave out DjVu if they are not. */
inline bool HasDjVuPrograms()
{
  return IsInstalled("c44");
}

} // namespace hotv::test

#define HOTV_SKIP_WITHOUT_DJVU_PROGRAMS()                                                                              \
  if (!HasDjVuPrograms())                                                                                              \
  GTEST_SKIP() << "c44 is not installed"

#endif
