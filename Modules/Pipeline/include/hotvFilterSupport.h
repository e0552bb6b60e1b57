#ifndef hotvFilterSupport_h
#define hotvFilterSupport_h

#include "hotvField.h"
#include "hotvStopwatch.h"
#include "hotvSummary.h"

#include <itkMetaDataDictionary.h>

#include <string>

// The parts of ModelImageFilter that do not depend on the image type, and so are compiled once.

namespace hotv::detail
{

/** Takes the voxels in the dictionary's metadata::PaddingRange out of the mask. */
void MaskPadding(MaskedField& field, const itk::MetaDataDictionary& dictionary);

/** The dictionary with a further step in its metadata::Derivation. An empty label adds none. */
itk::MetaDataDictionary WithDerivation(itk::MetaDataDictionary dictionary, const std::string& label,
                                       const std::string& description);

/** Keeps the worst of each figure, and adds up the time. */
void AddPiece(Summary& total, const Summary& piece);

/** "400 MiB", rounded up. */
std::string DescribeBytes(Index bytes);

} // namespace hotv::detail

#endif
