#include "hotvISMRMRDFile.h"

#include "common/hotvHDF5.h"
#include "hotvISMRMRDHeader.h"

#include <algorithm>
#include <array>
#include <memory>

namespace hotv::detail
{
namespace
{

using namespace ISMRMRD;

/** Of a readout: what the header promises, and what is stored. */
struct Lengths
{
  std::array<std::uint16_t, 3> head; ///< samples, channels and coordinates
  hvl_t trajectory;
  hvl_t data;
};

} // namespace

ISMRMRDFile::ISMRMRDFile(std::filesystem::path path) : m_Path(std::move(path))
{
  ismrmrd_set_error_handler([](const char*, int, const char*, int, const char*) {});
  // The library's own opening would ask for write access, and add its group where that is missing.
  const hid_t file = OpenHDF5(m_Path);
  ismrmrd_init_dataset(&m_Dataset, m_Path.c_str(), "dataset");
  m_Dataset.fileid = file;
  ismrmrd_init_acquisition(&m_Readout);
}

ISMRMRDFile::~ISMRMRDFile()
{
  ismrmrd_cleanup_acquisition(&m_Readout);
  ismrmrd_close_dataset(&m_Dataset);
}

IsmrmrdHeader ISMRMRDFile::ReadHeader() const
{
  const std::unique_ptr<char, decltype(&std::free)> xml(ismrmrd_read_header(&m_Dataset), std::free);
  if (!xml)
    Refuse(m_Path, "is not ISMRMRD: it has no header in /dataset/xml");
  return ParseISMRMRDHeader(m_Path, xml.get());
}

std::vector<ISMRMRD_AcquisitionHeader> ISMRMRDFile::ListReadouts()
{
  const Handle head(H5Tcreate(H5T_COMPOUND, sizeof(Lengths::head)));
  H5Tinsert(head, "number_of_samples", 0, H5T_NATIVE_UINT16);
  H5Tinsert(head, "active_channels", 2, H5T_NATIVE_UINT16);
  H5Tinsert(head, "trajectory_dimensions", 4, H5T_NATIVE_UINT16);
  const Handle floats(H5Tvlen_create(H5T_NATIVE_FLOAT));
  const Handle type(H5Tcreate(H5T_COMPOUND, sizeof(Lengths)));
  H5Tinsert(type, "head", offsetof(Lengths, head), head);
  H5Tinsert(type, "traj", offsetof(Lengths, trajectory), floats);
  H5Tinsert(type, "data", offsetof(Lengths, data), floats);
  const Handle data(H5Dopen2(m_Dataset.fileid, "/dataset/data", H5P_DEFAULT));
  const Handle space(H5Dget_space(data));
  if (H5Sget_simple_extent_ndims(space) != 1)
    Refuse(m_Path, "has no list of readouts in /dataset/data");
  const hsize_t one = 1;
  const Handle single(H5Screate_simple(1, &one, nullptr));

  std::vector<ISMRMRD_AcquisitionHeader> headers;
  for (hsize_t index = 0, count = H5Sget_simple_extent_npoints(space); index < count; ++index)
  {
    Lengths lengths{};
    H5Sselect_hyperslab(space, H5S_SELECT_SET, &index, nullptr, &one, nullptr);
    const bool isRead = H5Dread(data, type, single, space, H5P_DEFAULT, &lengths) >= 0;
    const std::size_t samples = lengths.head[0];
    const bool isWhole = isRead && samples > 0 && lengths.data.len == 2 * samples * lengths.head[1] &&
                         lengths.trajectory.len >= samples * lengths.head[2];
    H5free_memory(lengths.trajectory.p);
    H5free_memory(lengths.data.p);
    if (!isWhole)
      Refuse(m_Path, Text("is damaged at readout ", index));
    headers.push_back(Read(static_cast<std::uint32_t>(index)).head);
  }
  return headers;
}

const ISMRMRD_Acquisition& ISMRMRDFile::Read(std::uint32_t index)
{
  if (ismrmrd_read_acquisition(&m_Dataset, index, &m_Readout) != ISMRMRD_NOERROR)
    Refuse(m_Path, Text("is damaged at readout ", index));
  return m_Readout;
}

} // namespace hotv::detail
