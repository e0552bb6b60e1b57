#ifndef hotvDICOMFrames_h
#define hotvDICOMFrames_h

#include "hotvDCMTK.h"

#include <functional>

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
  /** Empty if the attribute is absent or blank. Anything else but `count` numbers is refused. */
  std::vector<double> GetExactly(std::size_t count, const DcmTagKey& tag, const std::filesystem::path& path) const;
};

/** Calls `visit` for each frame with what the shared and its own functional groups say about it, as the attributes that
 * a classic slice would have. Refuses a file whose groups do not match its frames. */
void FlattenFunctionalGroups(DcmDataset& data, std::int64_t frames, const std::filesystem::path& path,
                             const std::function<void(DcmDataset&)>& visit);

/** The same for the first item of one sequence, if there is one. */
void FlattenSequence(DcmItem& data, const DcmTagKey& sequence, DcmDataset& slice);

/** A classic MR slice may have an inversion or a trigger time only where it says that it was inverted or gated. */
void ExplainTimes(DcmDataset& slice);

/** Makes a slice one of the class MR Image Storage, with the attributes that this requires. */
void MakeMRImage(DcmDataset& data);

/** Takes out what describes a file of several frames, and makes enhanced CT and MR classic. */
void ConvertToClassic(DcmDataset& data);

} // namespace hotv::detail

#endif
