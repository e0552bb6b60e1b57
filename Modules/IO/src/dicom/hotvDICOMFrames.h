#ifndef hotvDICOMFrames_h
#define hotvDICOMFrames_h

#include "hotvDCMTK.h"

#include <memory>

// Frames of enhanced files in the terms of classic ones.

namespace hotv::detail
{

/** The attributes of one slice: its own where it has them, else those of its file. */
struct SliceAttributes
{
  DcmItem& file;
  DcmItem* own = nullptr;

  /** The item to look in for a tag. */
  DcmItem& For(const DcmTagKey& tag) const { return own != nullptr && own->tagExists(tag) ? *own : file; }

  std::string GetString(const DcmTagKey& tag) const { return detail::GetString(For(tag), tag); }
  std::vector<double> GetNumbers(const DcmTagKey& tag) const { return detail::GetNumbers(For(tag), tag); }
  double GetNumber(const DcmTagKey& tag, double fallback) const { return detail::GetNumber(For(tag), tag, fallback); }
};

/** For each frame, what the shared and its own functional groups say about it, as the attributes that a classic slice
 * would have. Refuses a file whose groups do not match its frames. */
std::vector<std::shared_ptr<DcmDataset>> FlattenFunctionalGroups(DcmDataset& data, std::int64_t frames,
                                                                 const std::filesystem::path& path);

/** The same for the first item of one sequence, if there is one. */
void FlattenSequence(DcmItem& data, const DcmTagKey& sequence, DcmDataset& slice);

/** Takes out what describes a file of several frames, and makes enhanced CT and MR classic. */
void ConvertToClassic(DcmDataset& data);

} // namespace hotv::detail

#endif
