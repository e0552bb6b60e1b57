#ifndef hotvNRRDFields_h
#define hotvNRRDFields_h

#include "detail/hotvImageHeader.h"

#include <map>
#include <string>

namespace hotv::detail
{

/** The pairs of keys and values in a NRRD header. */
using NRRDFields = std::map<std::string, std::string>;

/** Three vectors in ITK's coordinates. */
using Frame = std::array<std::array<double, 3>, 3>;

struct NRRDProvenance : Provenance
{
  /** Without those of a gradient table or a sequence that was understood. */
  NRRDFields fields;
  std::string content;
  std::string componentKind;
  /** The file lists its volumes, and has only the axes of space. */
  bool hasList = false;
  bool listComesFirst = false;
  std::string listLabel;
  std::string listUnit;
  NRRDFields listFields; ///< without the "axis 0 " that starts their keys
  /** In which the components are given, unless they are in ITK's coordinates or in none. */
  std::optional<Frame> frame;
};

/** The table in the DWMRI fields, whose vectors are given in `frame`. Failures are hotv::Error, with a cause that reads
 * on from the file's name. */
Acquisition ParseDiffusionFields(const NRRDFields& fields, const Frame& frame, std::size_t volumes);

/** For a header in ITK's coordinates. */
NRRDFields FormatDiffusionFields(const Acquisition& acquisition);

} // namespace hotv::detail

#endif
