#ifndef hotvHDF5_h
#define hotvHDF5_h

#include "detail/hotvMessages.h"

#include <hdf5.h>

#include <memory>
#include <optional>
#include <vector>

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

/** The one string of an attribute or a data set, which `read(type, target)` reads. Empty for anything else. */
template <typename Read>
std::optional<std::string> ReadText(hid_t type, hid_t space, Read read)
{
  constexpr std::size_t longest = 1 << 24;
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1 || H5Tget_size(type) > longest)
    return std::nullopt;
  if (H5Tis_variable_str(type) > 0)
  {
    char* value = nullptr;
    const bool isRead = read(type, static_cast<void*>(&value)) >= 0 && value != nullptr;
    const std::unique_ptr<char, herr_t (*)(void*)> owner(value, H5free_memory);
    return isRead ? std::optional<std::string>(value) : std::nullopt;
  }
  std::vector<char> text(H5Tget_size(type) + 1);
  return read(type, text.data()) >= 0 ? std::optional<std::string>(text.data()) : std::nullopt;
}

} // namespace hotv::detail

#endif
