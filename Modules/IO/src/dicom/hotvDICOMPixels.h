#ifndef hotvDICOMPixels_h
#define hotvDICOMPixels_h

#include "detail/hotvSliceSource.h"
#include "hotvDICOMSlice.h"

class DcmFileFormat;

namespace hotv::detail
{

/** Refuses an encoding that cannot be decoded, and pixel data too short for the layout. Loads no pixels. */
DICOMPixelLayout ReadPixelLayout(DcmDataset& data, std::int64_t frames, const std::filesystem::path& path);

/** Reverses a slice along an axis, if one is given. */
void Mirror(std::vector<double>& values, std::int64_t columns, std::int64_t samples, std::optional<int> axis);

/** Loads and decodes slices. It keeps the last file and frame, so that the tiles of a mosaic and the frames of a file
 * do not each start afresh. */
class DICOMPixelReader
{
public:
  explicit DICOMPixelReader(LossyDecoder decodeLossy = {});
  ~DICOMPixelReader();

  /** The real values of a slice. Colour comes as interleaved RGB. */
  std::vector<double> Read(const DICOMSlice& slice);

private:
  std::vector<std::uint8_t> DecodeFrame(const DICOMSlice& slice);
  void DecodeLossyFrame(const DICOMSlice& slice);
  void LoadFrame(const DICOMSlice& slice);

  LossyDecoder m_DecodeLossy;
  std::filesystem::path m_Path;
  std::unique_ptr<DcmFileFormat> m_File;
  std::size_t m_Loaded = 0; ///< bytes decoded since the file was opened
  std::int64_t m_Frame = -1;
  std::vector<double> m_Stored;
};

} // namespace hotv::detail

#endif
