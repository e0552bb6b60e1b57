#ifndef hotvStoredType_h
#define hotvStoredType_h

#include "hotvFileFormats.h"

namespace hotv::detail
{

/** Chooses the number type in which a file stores an image. */
class StoredType
{
public:
  /** Refuses a type that the format does not have. */
  StoredType(std::filesystem::path path, FileFormat format, const ImageHeader& image, OutputType asked);

  /** Whether the choice rests on the range of the values. */
  bool NeedsRange() const;

  /** The header with the type and the scaling to store. Refuses values that the format would destroy, and adds a
   * warning for those that it changes by more than rounding. */
  ImageHeader Choose(const ValueRange& range, std::vector<std::string>& warnings) const;

private:
  ComponentType ChooseForPNG(const ValueRange& range, std::vector<std::string>& warnings) const;
  ComponentType ChooseWithoutSlope(const ValueRange& range, std::vector<std::string>& warnings) const;
  void ChooseWithSlope(const ValueRange& range, ImageHeader& stored) const;
  void WarnOfLoss(ComponentType type, const ValueRange& range, std::vector<std::string>& warnings) const;

  std::filesystem::path m_Path;
  FileFormat m_Format;
  ImageHeader m_Image;
  /** The user has named the type, so no other will do. */
  bool m_IsFixed;
  /** Nothing for a PNG file whose depth is open. */
  std::optional<ComponentType> m_Wanted;
};

using SinkMaker = std::function<std::unique_ptr<SliceSink>(const ImageHeader&)>;

/** A sink that hands the values, in the chosen type, to one that `make` gives for the chosen header. */
std::unique_ptr<SliceSink> CreateTypedSink(const std::filesystem::path& path, FileFormat format,
                                           const ImageHeader& image, OutputType asked, const SinkMaker& make);

} // namespace hotv::detail

#endif
