#ifndef hotvNIfTIHeader_h
#define hotvNIfTIHeader_h

#include "common/hotvByteStreams.h"
#include "detail/hotvComponents.h"
#include "hotvNIfTIFields.h"

#include <nifti1_io.h>

namespace hotv::detail
{

/** A header of either version, in the wider structure and this machine's byte order. */
struct NIfTIHeader
{
  NIfTIFields fields = {};
  int version = 1;
  /** The file is in the other byte order. */
  bool swapped = false;
  /** The extension records, in this machine's byte order. */
  std::string extensions;

  /** Refuses what is not NIfTI or Analyze, and sizes that make no sense. Leaves out the extensions. */
  static NIfTIHeader Read(ByteReader& file, const std::filesystem::path& path);

  /** Keeps the well-formed records that lie before byte `end`. */
  void ReadExtensions(ByteReader& file, std::uint64_t end);

  /** All that goes before the values: for a single file, or for the .hdr of a pair. */
  std::string Encode(bool pair) const;

  /** The length of an axis, counted from 1 as NIfTI does. */
  std::int64_t GetLength(int axis) const { return axis <= fields.dim[0] ? fields.dim[axis] : 1; }

  Scaling GetScaling() const;
  PixelFormat GetPixelFormat(const std::filesystem::path& path) const;

  /** Sets the data type and the fifth axis, and clears the scaling. */
  void SetPixelFormat(const PixelFormat& pixel);

  /** Each component is stored as a whole image, one after the other. */
  bool IsPlanar() const { return GetLength(5) > 1; }
  bool HoldsDisplacements() const { return IsPlanar() && fields.intent_code == NIFTI_INTENT_DISPVECT; }
  /** Displacements run to the right and the front in the file, and to the left and the back in memory. */
  double GetSign(unsigned plane) const { return HoldsDisplacements() && plane < 2 ? -1 : 1; }
};

/** The component of an ITK pixel that lies in the given plane of a file. */
unsigned GetComponentOfPlane(const PixelFormat& pixel, unsigned plane);

/** Where the header and the values are. A single file is both. */
struct NIfTIFiles
{
  explicit NIfTIFiles(const std::filesystem::path& name);
  bool IsPair() const { return header != data; }

  std::filesystem::path header;
  std::filesystem::path data;
};

struct NIfTIProvenance : Provenance
{
  NIfTIHeader header;
};

} // namespace hotv::detail

#endif
