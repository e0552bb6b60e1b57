#ifndef hotvCompressedSource_h
#define hotvCompressedSource_h

#include "hotvDecompress.h"

namespace hotv::detail
{

/** What the sources of all formats but DICOM share. Its parts need not name the file in their errors. */
class CompressedSource : public SliceSource
{
public:
  void Read(std::int64_t first, std::int64_t count, Values target) final;

protected:
  CompressedSource(std::filesystem::path path, std::shared_ptr<Decompression> run)
      : m_Path(std::move(path)), m_Run(std::move(run))
  {
  }

  virtual void ReadSlices(Index first, Index count, Values target) = 0;

  std::vector<std::uint8_t> ReadFile() const;
  /** Completes the header, whose geometry is set. Returns its provenance. */
  std::shared_ptr<Provenance> Describe(const Colors& colors);

  std::filesystem::path m_Path;
  std::shared_ptr<Decompression> m_Run;
};

struct VideoProvenance : Provenance
{
  std::array<Index, 2> frameRate{};
  std::array<Index, 2> pixelShape{};
  Index chromaRows = 2;
  char firstField = 'p';
};

std::unique_ptr<SliceSource> OpenDjVuSource(const std::filesystem::path& path, std::shared_ptr<Decompression> run);
std::unique_ptr<SliceSource> OpenVideoSource(const std::filesystem::path& path, std::shared_ptr<Decompression> run);
std::unique_ptr<SliceSource> OpenLossyDICOMSource(const std::filesystem::path& path, ReadingOptions reading,
                                                  std::shared_ptr<Decompression> run);

/** Runs `work`, and adds the file's name to a hotv::Error. */
void NameFileInErrors(const std::filesystem::path& path, const std::function<void()>& work);

void SetDerivation(ImageHeader& header, const Decompression& run);

} // namespace hotv::detail

#endif
