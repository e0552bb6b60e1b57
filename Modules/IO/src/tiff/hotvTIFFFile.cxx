#include "hotvTIFFFile.h"

#include "detail/hotvMessages.h"

#include <array>

namespace hotv::detail
{

namespace
{

#if TIFFLIB_VERSION >= 20221213 // version 4.5, which has handlers for each file
int Remember(TIFF* /*file*/, void* target, const char* /*module*/, const char* format, va_list arguments)
{
  if (auto* error = static_cast<std::string*>(target); error != nullptr && error->empty())
  {
    std::array<char, 200> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    *error = text.data();
  }
  return 1;
}

TIFF* Open(const std::filesystem::path& path, const std::string& mode, std::string& error)
{
  const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                             TIFFOpenOptionsFree);
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), Remember, &error);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), Remember, nullptr);
  return TIFFOpenExt(path.c_str(), mode.c_str(), options.get());
}
#else
TIFF* Open(const std::filesystem::path& path, const std::string& mode, std::string& /*error*/)
{
  TIFFSetErrorHandler(nullptr);
  TIFFSetWarningHandler(nullptr);
  return TIFFOpen(path.c_str(), mode.c_str());
}
#endif

} // namespace

TIFFFile::TIFFFile(const std::filesystem::path& path, const std::string& mode, std::filesystem::path name)
    : m_Name(std::move(name)), m_File(Open(path, mode, m_Error), TIFFClose)
{
  if (!m_File && mode.starts_with('w'))
    RefuseWithSystemError(m_Name, "cannot be written");
  if (!m_File)
    Refuse(m_Name, "is not a TIFF file, or is truncated");
}

void TIFFFile::Fail(const std::string& cause) const
{
  Refuse(m_Name, m_Error.empty() ? cause : cause + ": " + ToOneLine(m_Error));
}

std::string TIFFFile::GetDescription() const
{
  const char* text = nullptr;
  return TIFFGetField(Get(), TIFFTAG_IMAGEDESCRIPTION, &text) != 0 && text != nullptr ? text : "";
}

std::string TIFFFile::GetList(std::uint32_t tag, TIFFDataType type) const
{
  const TIFFField* field = TIFFFindField(Get(), tag, TIFF_ANY);
  std::uint32_t count = 0;
  const char* bytes = nullptr;
  if (field == nullptr || TIFFFieldDataType(field) != type || TIFFFieldReadCount(field) != TIFF_VARIABLE2 ||
      TIFFGetField(Get(), tag, &count, &bytes) == 0 || bytes == nullptr)
    return {};
  return {bytes, std::size_t{count} * TIFFDataWidth(type)};
}

} // namespace hotv::detail
