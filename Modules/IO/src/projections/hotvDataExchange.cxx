// Scientific Data Exchange (De Carlo et al., 2014): the HDF5 layout of synchrotron tomography.

#include "common/hotvHDF5.h"
#include "hotvProjections.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** Empty if it is absent, or no text. */
std::string ReadAttribute(hid_t object, const char* name)
{
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  return ToLowerCase(ReadText(Handle(H5Aget_type(attribute)), Handle(H5Aget_space(attribute)),
                              [&](hid_t type, void* to) { return H5Aread(attribute, type, to); })
                         .value_or(""));
}

Frames OpenFrames(const fs::path& path, hid_t file, const std::string& name)
{
  const auto set = std::make_shared<Handle>(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  if (*set < 0)
    return {};
  const Handle space(H5Dget_space(*set));
  const int rank = H5Sget_simple_extent_ndims(space);
  std::array<hsize_t, 3> shape{1, 1, 1};
  if (rank < 2 || rank > 3 || H5Sget_simple_extent_dims(space, shape.data() + 3 - rank, nullptr) < 0 ||
      std::ranges::min(shape) < 1 || std::ranges::max(shape) > 1U << 20U)
    Refuse(path, name + " is not a stack of images of up to 1048576 along each axis");
  const bool areRowsFirst = rank == 3 && ReadAttribute(*set, "axes").starts_with("y:");
  const auto getLength = [&](int axis) { return static_cast<std::int64_t>(shape[axis]); };
  Frames frames;
  frames.header.geometry.size = {getLength(2), getLength(areRowsFirst ? 0 : 1), getLength(areRowsFirst ? 1 : 0), 1};
  frames.header.sidecarFiles = {fs::absolute(path)};
  frames.read = [=](hsize_t frame, hsize_t firstRow, hsize_t rows, float* values)
  {
    std::array<hsize_t, 3> start{frame, firstRow, 0};
    std::array<hsize_t, 3> count{1, rows, shape[2]};
    if (areRowsFirst)
    {
      std::swap(start[0], start[1]);
      std::swap(count[0], count[1]);
    }
    const Handle chosen(H5Dget_space(*set));
    H5Sselect_hyperslab(chosen, H5S_SELECT_SET, start.data() + 3 - rank, nullptr, count.data() + 3 - rank, nullptr);
    if (H5Dread(*set, H5T_NATIVE_FLOAT, Handle(H5Screate_simple(3, count.data(), nullptr)), chosen, H5P_DEFAULT,
                values) < 0)
      Refuse(path, name + " is damaged, or has a compression that HDF5 here lacks");
  };
  return frames;
}

std::vector<double> ReadAngles(const fs::path& path, hid_t file)
{
  const Handle set(H5Dopen2(file, "/exchange/theta", H5P_DEFAULT));
  if (set < 0)
    return {};
  std::vector<double> angles(std::clamp<hssize_t>(H5Sget_simple_extent_npoints(Handle(H5Dget_space(set))), 0, 1 << 20));
  if (angles.empty() || angles.size() == 1 << 20 ||
      H5Dread(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, angles.data()) < 0)
    Refuse(path, "/exchange/theta is not a list of angles");
  if (ReadAttribute(set, "units").starts_with("rad"))
    for (double& angle : angles)
      angle *= 180 / std::numbers::pi;
  return angles;
}

} // namespace

Projections OpenDataExchange(const fs::path& path)
{
  // The file stays open for as long as any of its data sets.
  const Handle file(OpenHDF5(path));
  Projections projections{OpenFrames(path, file, "/exchange/data"), OpenFrames(path, file, "/exchange/data_white"),
                          OpenFrames(path, file, "/exchange/data_dark"), ReadAngles(path, file)};
  if (!projections.values.read)
    Refuse(path, "is not Data Exchange: it has no /exchange/data");
  return projections;
}

} // namespace hotv::detail
