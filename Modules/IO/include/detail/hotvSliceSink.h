#ifndef hotvSliceSink_h
#define hotvSliceSink_h

#include "detail/hotvComponents.h"
#include "detail/hotvImageHeader.h"
#include "hotvFileOptions.h"

namespace hotv::detail
{

/** An image on its way into a file of any format. Creating a sink checks all that can be checked without the values and
 * changes nothing on disk. Nothing appears under the final name before Commit(). Failures are hotv::Error. */
class SliceSink
{
public:
  virtual ~SliceSink() = default;

  /** What the format could not keep, one line each. */
  const std::vector<std::string>& GetWarnings() const { return m_Warnings; }

  void AddWarning(std::string warning) { m_Warnings.push_back(std::move(warning)); }

  /** If false, Write() takes only all slices at once. */
  virtual bool CanStream() const = 0;

  /** Appends the next `count` slices. */
  virtual void Write(ConstValues values, std::int64_t count) = 0;

  virtual void Commit() = 0;

protected:
  std::vector<std::string> m_Warnings;
};

/** The name picks the format; one that ends in a slash is a DICOM series. */
std::unique_ptr<SliceSink> CreateSink(const std::filesystem::path& path, const ImageHeader& header, bool overwrite,
                                      Sidecars sidecars = Sidecars::None, OutputType type = OutputType::Default);

/** "a.json" for "a.nii.gz" and ".json". */
std::filesystem::path GetSidecarName(std::filesystem::path image, std::string_view ending);

std::unique_ptr<SliceSink> CreateDICOMSink(const std::filesystem::path& folder, const ImageHeader& header,
                                           bool overwrite);

} // namespace hotv::detail

#endif
