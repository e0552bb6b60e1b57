#ifndef hotvHDF5_h
#define hotvHDF5_h

#include "detail/hotvMessages.h"

#include <hdf5.h>

namespace hotv::detail
{

/** Closes an HDF5 object. */
class Handle
{
public:
  explicit Handle(hid_t id) : m_Id(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle()
  {
    if (m_Id >= 0)
      H5Idec_ref(m_Id);
  }
  operator hid_t() const { return m_Id; }

private:
  hid_t m_Id;
};

/** For reading, and with the library's own messages turned off. */
inline hid_t OpenHDF5(const std::filesystem::path& path)
{
  if (std::error_code error; !std::filesystem::is_regular_file(path, error))
    Refuse(path, "does not exist, or is not a file");
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  if (file < 0)
    Refuse(path, "is damaged, or is not an HDF5 file");
  return file;
}

} // namespace hotv::detail

#endif
