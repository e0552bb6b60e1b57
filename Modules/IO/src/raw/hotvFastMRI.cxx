// The layout of the fastMRI data sets (Zbontar et al., 2018): slice, coil, readout and phase, or without the coil.

#include "common/hotvHDF5.h"
#include "detail/hotvImageBridge.h"
#include "hotvISMRMRD.h"
#include "hotvISMRMRDHeader.h"
#include "hotvReadoutCrop.h"

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;
using Shape = std::array<hsize_t, 4>;

/** Empty if it is absent. */
std::string ReadXML(const fs::path& path, hid_t file)
{
  const Handle set(H5Dopen2(file, "/ismrmrd_header", H5P_DEFAULT));
  if (set < 0)
    return {};
  const std::optional<std::string> text =
      ReadText(Handle(H5Dget_type(set)), Handle(H5Dget_space(set)),
               [&](hid_t type, void* to) { return H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, to); });
  if (!text)
    Refuse(path, "has no text in /ismrmrd_header");
  return *text;
}

Field ReadSlice(const fs::path& path, hid_t set, const Shape& shape, hsize_t slice, Index length)
{
  const Handle complex(H5Tcreate(H5T_COMPOUND, 2 * sizeof(float)));
  H5Tinsert(complex, "r", 0, H5T_NATIVE_FLOAT);
  H5Tinsert(complex, "i", sizeof(float), H5T_NATIVE_FLOAT);
  const Handle chosen(H5Dget_space(set));
  const int skipped = 4 - H5Sget_simple_extent_ndims(chosen);
  const Grid stored{{static_cast<Index>(shape[2]), static_cast<Index>(shape[3]), 1, 1}};
  std::vector<float> values(2 * stored.GetNumberOfVoxels());
  Field samples(Grid{{length, stored.size[1], 1, 1}}, static_cast<int>(2 * shape[1]));
  ReadoutCrop crop;
  for (hsize_t coil = 0; coil < shape[1]; ++coil)
  {
    const Shape start{slice, skipped > 0 ? slice : coil, 0, 0};
    const Shape count{1, 1, shape[2], shape[3]};
    H5Sselect_hyperslab(chosen, H5S_SELECT_SET, start.data() + skipped, nullptr, count.data() + skipped, nullptr);
    if (H5Dread(set, complex, Handle(H5Screate_simple(4, count.data(), nullptr)), chosen, H5P_DEFAULT, values.data()) <
        0)
      Refuse(path, Text("is damaged in slice ", slice + 1, " of /kspace"));
    Field lines(stored, 2);
    for (Index i = 0; i < stored.GetNumberOfVoxels(); ++i)
      for (const int part : {0, 1})
        lines.GetComponent(part)[stored.ToOffset({i / stored.size[1], i % stored.size[1]})] = values[2 * i + part];
    lines = crop.Narrow(std::move(lines), length);
    std::ranges::copy(lines.GetValues(), samples.GetComponent(static_cast<int>(2 * coil)));
  }
  return samples;
}

} // namespace

std::optional<RawScan> OpenFastMRI(const fs::path& path, const RawOptions& options)
{
  // The file stays open for as long as its data set.
  const Handle file(OpenHDF5(path));
  const auto set = std::make_shared<Handle>(H5Dopen2(file, "/kspace", H5P_DEFAULT));
  if (*set < 0)
    return std::nullopt;
  if (options.contrast || options.stack)
    Refuse(path, "has no contrasts or stacks to choose from");
  const Handle type(H5Dget_type(*set));
  const Handle space(H5Dget_space(*set));
  const int rank = H5Sget_simple_extent_ndims(space);
  Shape shape{1, 1, 1, 1};
  if (H5Tget_class(type) != H5T_COMPOUND || H5Tget_member_index(type, "r") < 0 || H5Tget_member_index(type, "i") < 0 ||
      rank < 3 || rank > 4 || H5Sget_simple_extent_dims(space, shape.data() + 4 - rank, nullptr) < 0)
    Refuse(path, "has a /kspace that is not complex, or not along slice, coil, readout and phase");
  if (rank == 3)
    std::swap(shape[0], shape[1]);
  if (std::ranges::min(shape) < 1 || std::ranges::max(shape) > 1U << 16U || shape[1] > 1024)
    Refuse(path, "has a /kspace that is empty, longer than 65536 or of more than 1024 coils");
  RequireMemory(path, 2 * sizeof(float) * static_cast<double>((shape[1] + 3) * shape[2] * shape[3]));

  RawScan scan;
  Geometry& geometry = scan.header.geometry;
  geometry.size = {static_cast<Index>(shape[2]), static_cast<Index>(shape[3]), static_cast<Index>(shape[0]), 1};
  if (const std::string xml = ReadXML(path, file); !xml.empty())
  {
    const ISMRMRD::IsmrmrdHeader header = ParseISMRMRDHeader(path, xml.c_str());
    const EncodingSpaces spaces(path, header.encoding[0]);
    geometry.spacing[2] = spaces.spacing[2];
    for (const int a : {0, 1})
    {
      // The samples are not padded to the recon space's resolution, so its field of view is kept at theirs.
      const double wanted = static_cast<double>(geometry.size[a]) / spaces.oversampling[a];
      geometry.spacing[a] = spaces.spacing[a] * static_cast<double>(spaces.recon[a]) / wanted;
      const bool isLikeRecon = std::abs(wanted / static_cast<double>(spaces.recon[a]) - 1) < 0.01;
      scan.crop[a] = std::clamp<Index>(isLikeRecon ? spaces.recon[a] : std::lround(wanted), 1, geometry.size[a]);
    }
    geometry.size[0] = scan.crop[0];
    scan.header.acquisition = DescribeSequence(header, 0, 1);
  }
  scan.samples = {{geometry.size[0], geometry.size[1], 1, 1},
                  geometry.size[2],
                  static_cast<int>(2 * shape[1]),
                  [path, set, shape, length = geometry.size[0]](Index slice)
                  { return ReadSlice(path, *set, shape, slice, length); }};
  scan.header.sidecarFiles = {path};
  return scan;
}

} // namespace hotv::detail
