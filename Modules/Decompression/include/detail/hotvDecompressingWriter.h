#ifndef hotvDecompressingWriter_h
#define hotvDecompressingWriter_h

#include "detail/hotvDecompressingSource.h"
#include "detail/hotvRunFiles.h"

namespace hotv::detail
{

/** Decompresses one input into an image file, a DICOM series, a .y4m video or numbered files, within the memory of its
 * options. Failures are hotv::Error. */
class DecompressingWriter
{
public:
  /** Opens the input, and counts its files among those of the run. Into numbered files go all pages of a document,
   * unless the options choose one. */
  DecompressingWriter(std::string input, ReadingOptions reading, std::string output, DecompressionOptions options,
                      RunFiles& files);

  /** Of the whole image, in the type that it is written in. */
  const ImageHeader& GetHeader() const { return m_Header; }
  ImageHeader GetSliceHeader() const;
  bool IsNumbered() const;

  /** See RunFiles::ReserveImage. */
  void ReserveOutput() const;

  /** Leaves room for GetFirstSlices, and for so many further bytes after it. */
  void KeepFirstSlice(Index furtherBytes);

  /** Returns the number of numbered files, or 0. */
  Index Write();

  const Decompression& GetRun() const { return *m_Run; }

  /** After Write: the first slice as the standard has it, and as the model does. */
  std::array<GeneralImage::Pointer, 2> GetFirstSlices() const;

private:
  void Open(const DecompressionOptions& options);
  void TakeRoom(Decompression& run, Index bytes) const;
  /** The first of the slices also goes into `kept`, unless that is null. */
  void Copy(const ImageHeader& header, Index first, SliceSink& sink, GeneralImage* kept) const;
  Index WriteNumbered();
  GeneralImage::Pointer ReadFirstSlice(DecompressionModel model) const;

  std::string m_Input;
  ReadingOptions m_Reading;
  std::string m_Output;
  DecompressionOptions m_Options;
  RunFiles& m_Files;
  bool m_TakesAllPages;
  std::shared_ptr<Decompression> m_Run;
  std::unique_ptr<SliceSource> m_Source;
  ImageHeader m_Header;
  GeneralImage::Pointer m_First;
};

} // namespace hotv::detail

#endif
