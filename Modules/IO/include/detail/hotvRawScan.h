#ifndef hotvRawScan_h
#define hotvRawScan_h

#include "detail/hotvImageHeader.h"
#include "hotvField.h"

#include <functional>

// Files of raw k-space. Failures are hotv::Error, and name the file.

namespace hotv::detail
{

/** Values that can be read slice by slice. */
struct RawArray
{
  /** Of one slice: three axes and the frames. */
  Coordinates size{1, 1, 1, 1};
  Index slices = 1;
  /** Real and imaginary for each coil, or the coordinates of a trajectory. None if there is no such array. */
  int components = 0;
  std::function<Field(Index slice)> read = {};
};

/** What the fields of a hotv::KSpace are read from. */
struct RawScan
{
  RawArray samples;
  RawArray trajectory;
  RawArray calibration;
  RawArray noise;
  /** Of the images that are reconstructed, with the slices or the third axis. Off the grid, its size may be unknown,
   * and is then one. */
  ImageHeader header;
  /** The middle part of that grid which is wanted; zero for all of an axis. */
  Coordinates crop{};
};

struct RawOptions
{
  /** For NumPy and NIfTI: the names x, y, z, coil, time and slice, in the file's own order. */
  std::vector<std::string> axes;
  /** Whether the samples lie on a trajectory that is in a file of its own. */
  bool hasTrajectory = false;
  /** Of an ISMRMRD file with several contrasts or sets, counted from 0. */
  std::optional<int> contrast;
  /** Likewise of one with several orientations or slabs. */
  std::optional<int> stack = {};
};

/** ISMRMRD or fastMRI (.h5, .mrd), BART (.cfl, .hdr or no ending), NumPy (.npy) or complex NIfTI. */
RawScan OpenRawScan(const std::filesystem::path& path, const RawOptions& options);

/** The one or two sets of sensitivities, in any of those formats but ISMRMRD. Their files are added to `files`. */
std::vector<RawArray> OpenSensitivities(const std::filesystem::path& path, const RawScan& scan,
                                        std::vector<std::filesystem::path>& files);

/** BART's, or NumPy's with the coordinates last and in the order of the image's axes there. */
RawArray OpenTrajectory(const std::filesystem::path& path, const RawArray& samples,
                        std::vector<std::filesystem::path>& files);

/** Complex values along x, y, z, coil, time and slice, from the fastest, as NAME.cfl and NAME.hdr. The
 * components may be those of several sets of sensitivities, one after the other. */
void WriteCFL(const std::filesystem::path& path, const RawArray& array, bool overwrite, int sets = 1);

} // namespace hotv::detail

#endif
