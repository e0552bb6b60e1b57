#ifndef hotvISMRMRDFile_h
#define hotvISMRMRDFile_h

#include <ismrmrd/dataset.h>
#include <ismrmrd/xml.h>

#include <filesystem>

namespace hotv::detail
{

/** The library's data set, read-only and with errors as hotv::Error. */
class ISMRMRDFile
{
public:
  explicit ISMRMRDFile(std::filesystem::path path);
  ISMRMRDFile(const ISMRMRDFile&) = delete;
  ISMRMRDFile& operator=(const ISMRMRDFile&) = delete;
  ~ISMRMRDFile();

  const std::filesystem::path& GetPath() const { return m_Path; }
  ISMRMRD::IsmrmrdHeader ReadHeader() const;
  /** Refuses a readout whose data are not as long as its header says, since the library would read past them. */
  std::vector<ISMRMRD::ISMRMRD_AcquisitionHeader> ListReadouts();
  /** It lasts until the next call. */
  const ISMRMRD::ISMRMRD_Acquisition& Read(std::uint32_t index);

private:
  std::filesystem::path m_Path;
  ISMRMRD::ISMRMRD_Dataset m_Dataset{};
  ISMRMRD::ISMRMRD_Acquisition m_Readout{};
};

} // namespace hotv::detail

#endif
