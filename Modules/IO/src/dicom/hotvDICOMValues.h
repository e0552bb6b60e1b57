#ifndef hotvDICOMValues_h
#define hotvDICOMValues_h

#include "hotvDICOMFrames.h"
#include "hotvDICOMSlice.h"

// What stored values stand for.
namespace hotv::detail
{

/** Sets the scaling or the table, the units and the padding of a slice whose layout is known. */
void ReadValueMeaning(const SliceAttributes& attributes, DICOMSlice& slice);

/** Makes the real-world value mappings of a written slice true of its own stored values, or adds one that gives the
 * `units`. `source` is null if its values were on another scale. Returns false if a mapping had to be left out. */
bool WriteValueMeaning(DcmDataset& data, const DICOMSlice* source, const Scaling& scaling, bool isSigned,
                       const std::string& units);

} // namespace hotv::detail

#endif
