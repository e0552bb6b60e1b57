#ifndef hotvBIDS_h
#define hotvBIDS_h

#include "hotvAcquisition.h"

// An Acquisition as the JSON side-car of the Brain Imaging Data Structure.

namespace hotv::detail
{

/** Nothing if the text is JSON without any entry about an acquisition. Throws a hotv::Error whose cause reads on from
 * the file's name if it is not JSON, or if an entry cannot be right. */
std::optional<Acquisition> ParseBIDS(const std::string& text, std::size_t volumes);

/** The entries of both, with those of `own` in place of inherited ones. It throws as above if `own` is not JSON. */
std::string MergeBIDS(const std::string& inherited, const std::string& own);

std::string FormatBIDS(const Acquisition& acquisition);

/** The table of volume types of arterial spin labelling; empty for another scan. */
std::string FormatASLContext(const Acquisition& acquisition);

/** Whether FormatBIDS made this text. */
bool IsOurBIDS(const std::string& text);

} // namespace hotv::detail

#endif
