#ifndef hotvTIFFFile_h
#define hotvTIFFFile_h

#include <tiffio.h>

#include <filesystem>
#include <memory>
#include <string>

namespace hotv::detail
{

/** The fields in which ImageJ keeps the colours, display ranges and labels of a stack. */
inline constexpr std::uint32_t ImageJCountsTag = 50838;
inline constexpr std::uint32_t ImageJBytesTag = 50839;

/** An open file. The library's remarks are kept, and not printed. */
class TIFFFile
{
public:
  /** `mode` is that of TIFFOpen, and `name` the one that errors give. */
  TIFFFile(const std::filesystem::path& path, const std::string& mode, std::filesystem::path name);
  TIFFFile(const TIFFFile&) = delete;
  TIFFFile& operator=(const TIFFFile&) = delete;
  ~TIFFFile() = default;

  TIFF* Get() const { return m_File.get(); }
  const std::filesystem::path& GetName() const { return m_Name; }

  /** Refuses with this cause, and with the library's first error if it had one. */
  [[noreturn]] void Fail(const std::string& cause) const;

  /** A field of the present directory, or the standard's default, or zero. `T` must be the field's own type. */
  template <typename T>
  T GetField(std::uint32_t tag) const
  {
    T value{};
    TIFFGetFieldDefaulted(Get(), tag, &value);
    return value;
  }
  std::string GetDescription() const;
  /** The bytes of a field that is a counted list of this type. */
  std::string GetList(std::uint32_t tag, TIFFDataType type) const;

private:
  std::filesystem::path m_Name;
  std::string m_Error;
  std::unique_ptr<TIFF, void (*)(TIFF*)> m_File;
};

} // namespace hotv::detail

#endif
