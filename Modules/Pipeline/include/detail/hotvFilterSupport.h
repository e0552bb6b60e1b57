#ifndef hotvFilterSupport_h
#define hotvFilterSupport_h

#include "detail/hotvStopwatch.h"
#include "hotvField.h"
#include "hotvSummary.h"

#include <itkDataObject.h>
#include <itkMetaDataDictionary.h>

#include <string>

// The parts of ModelImageFilter that do not depend on the image type, and so are compiled once.

namespace hotv::detail
{

/** The reach of a model that needs the whole image. */
inline constexpr double Everywhere = std::numeric_limits<double>::infinity();

/** A model box of a filter's input, and then its result. */
struct Piece
{
  MaskedField field;
  Box box;
  std::vector<Field> further = {}; ///< for the outputs after the first
};

/** Empty if they do not meet. */
Box Intersect(const Box& a, const Box& b);

/** Prints numbers, or lists of them, each after a space. */
template <typename T>
void Print(std::ostream& os, const T& values)
{
  if constexpr (std::is_arithmetic_v<T>)
    os << ' ' << values;
  else
    for (const auto& value : values)
      Print(os, value);
}

/** Takes the voxels in the dictionary's metadata::PaddingRange out of the mask. */
void MaskPadding(MaskedField& field, const itk::MetaDataDictionary& dictionary);

/** The dictionary with a further step in its metadata::Derivation. An empty label adds none. */
itk::MetaDataDictionary WithDerivation(itk::MetaDataDictionary dictionary, const std::string& label,
                                       const std::string& description);

/** The dictionary with the metadata::Derivation and its label that `source` has. */
itk::MetaDataDictionary WithHistory(itk::MetaDataDictionary dictionary, const itk::MetaDataDictionary& source);

/** When anything last changed that the data are made from. Unlike ITK's pipeline time, it does not advance when a
 * source makes another piece of the same image. */
itk::ModifiedTimeType GetChangeTime(const itk::DataObject& data);

/** Keeps the worst of each figure, and adds up the time. */
void AddPiece(Summary& total, const Summary& piece);

/** Throws hotv::Error if a solver needs more bytes than the limit, unless that is 0. */
void RequireSolverMemory(Index bytes, Index limit);

} // namespace hotv::detail

#endif
