#ifndef hotvSliceSource_h
#define hotvSliceSource_h

#include "detail/hotvComponents.h"
#include "detail/hotvImageHeader.h"
#include "hotvFileOptions.h"

#include <functional>
#include <span>

namespace hotv::detail
{

/** An opened image of any format. Opening reads the header and refuses data too short for it. Failures are
 * hotv::Error. */
class SliceSource
{
public:
  virtual ~SliceSource() = default;

  /** The pixel format is the stored one. */
  const ImageHeader& GetHeader() const { return m_Header; }

  /** What had to be assumed, one line each. */
  const std::vector<std::string>& GetWarnings() const { return m_Warnings; }

  /** If false, Read() takes only all slices at once. */
  virtual bool CanStream() const = 0;

  /** Fills `target` with the real values of `count` slices, numbered as in Geometry. */
  virtual void Read(std::int64_t first, std::int64_t count, Values target) = 0;

  /** For a user that has no fourth axis: the frames of a film or a stack of pictures become slices. */
  void FoldFrames()
  {
    if (m_Header.provenance && m_Header.provenance->mayFoldFrames)
      m_Header.geometry = m_Header.geometry.FoldFrames();
  }

  /** Adds what the side-cars of this file say to the header. */
  void PickUpSidecars(const std::filesystem::path& image);

protected:
  ImageHeader m_Header;
  std::vector<std::string> m_Warnings;
};

/** A frame of DICOM in a transfer syntax of JPEG or JPEG 2000 that may be lossy. */
struct LossyFrame
{
  std::filesystem::path file;
  std::span<const std::uint8_t> stream;
  bool isJPEG2000;
  bool isYCbCr;
  std::int64_t columns;
  int samples;
};

/** Fills in the values that the frame stores, with colour as interleaved RGB. */
using LossyDecoder = std::function<void(const LossyFrame&, std::span<double>)>;

/** The readers' settings. */
struct ReadingOptions
{
  std::string series;
  IrregularSlices irregularSlices = IrregularSlices::Refuse;
  /** If any are given, the folder is not searched. */
  std::vector<std::filesystem::path> files;
  /** If given, it takes the place of the standard decoders. */
  LossyDecoder decodeLossy = {};
  /** The list axis of a NRRD file becomes the components of a pixel, and not the fourth axis. */
  bool takesListAsComponents = false;
};

/** Opens an image file, a DICOM file or a DICOM folder. */
std::unique_ptr<SliceSource> OpenSource(const std::filesystem::path& path, const ReadingOptions& options);

/** Whether this is a folder or a DICOM file. Refuses what is not readable, or neither file nor folder. */
bool IsDICOM(const std::filesystem::path& path);

/** Opens a DICOM file or folder, whatever its name. */
std::unique_ptr<SliceSource> OpenDICOMSource(const std::filesystem::path& path, const ReadingOptions& options);

} // namespace hotv::detail

#endif
