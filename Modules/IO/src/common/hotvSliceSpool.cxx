#include "hotvSliceSpool.h"

namespace hotv::detail
{

namespace
{

/** The file starts with a word, so that no first voxel makes it look gzipped. */
constexpr std::string_view Mark = "raw ";

} // namespace

SliceSpool::SliceSpool(std::filesystem::path file, const std::filesystem::path& output, const ImageHeader& image)
    : m_File(std::move(file)), m_Type(image.pixel.type), m_Slice(image.GetValuesPerSlice() * GetSizeInBytes(m_Type)),
      m_Writer(m_File, output, false)
{
  m_Writer.Write(Mark.data(), Mark.size());
}

void SliceSpool::Append(ConstValues values, std::int64_t count)
{
  m_Writer.Write(values.data, count * m_Slice.size());
}

ConstValues SliceSpool::Get(std::int64_t slice)
{
  if (!m_Reader)
  {
    m_Writer.Close();
    m_Reader.emplace(m_File);
  }
  m_Reader->Read(Mark.size() + slice * m_Slice.size(), m_Slice.data(), m_Slice.size());
  return {m_Slice.data(), m_Type};
}

} // namespace hotv::detail
