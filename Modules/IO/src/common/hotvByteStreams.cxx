#include "hotvByteStreams.h"

#include "detail/hotvMessages.h"
#include "hotvDeflater.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <iomanip>
#include <vector>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

constexpr std::size_t BufferSize = 1 << 18;
/** Both compression libraries count bytes in 32 bits. */
constexpr std::size_t LargestCall = 1 << 30;
constexpr double LargestDeflateRatio = 1032;

/** Gzip ends in the inflated size, modulo 2^32. A file that was cut short ends in something else. */
bool EndsInSize(const fs::path& path, std::uint64_t fileSize, std::uint64_t inflatedSize)
{
  std::string expected;
  for (unsigned shift = 0; shift < 32; shift += 8)
    expected += static_cast<char>(inflatedSize >> shift);
  return fileSize >= 4 && PeekBytes(path, fileSize - 4, 4) == expected;
}

std::uint64_t CountInflatedBytes(const fs::path& path, std::uint64_t offset)
{
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(offset));
  std::vector<Bytef> input(BufferSize);
  std::vector<Bytef> output(BufferSize);
  z_stream stream = {};
  constexpr int zlibOrGzip = MAX_WBITS + 32;
  if (inflateInit2(&stream, zlibOrGzip) != Z_OK)
    throw std::bad_alloc();
  // Only streams that end in a matching checksum count. Gzip allows several in a row.
  std::uint64_t total = 0;
  for (int status = Z_OK; status == Z_OK;)
  {
    if (stream.avail_in == 0)
    {
      file.read(reinterpret_cast<char*>(input.data()), BufferSize);
      stream.next_in = input.data();
      stream.avail_in = static_cast<uInt>(file.gcount());
    }
    stream.next_out = output.data();
    stream.avail_out = BufferSize;
    status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_STREAM_END)
    {
      total += stream.total_out;
      status = inflateReset(&stream);
    }
  }
  inflateEnd(&stream);
  return total;
}

} // namespace

void SwapBytes(void* values, std::size_t count, std::size_t size)
{
  for (char* value = static_cast<char*>(values); count > 0; --count, value += size)
    std::reverse(value, value + size);
}

std::string PeekBytes(const fs::path& path, std::uint64_t offset, std::size_t count)
{
  std::ifstream file(path, std::ios::binary);
  std::string bytes(count, '\0');
  file.seekg(static_cast<std::streamoff>(offset));
  file.read(bytes.data(), static_cast<std::streamsize>(count));
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  return bytes;
}

void RequireBytes(const fs::path& path, std::uint64_t offset, double needed, bool deflated)
{
  std::error_code error;
  const std::uint64_t fileSize = fs::file_size(path, error);
  if (error)
    Refuse(path, "cannot be read: " + error.message());
  const auto present = static_cast<double>(fileSize - std::min(offset, fileSize));
  if (needed > present * (deflated ? LargestDeflateRatio : 1))
    Refuse(path, Text(std::setprecision(15), "is truncated or its header is wrong: the header calls for ", needed,
                      " bytes and the file holds ", present, deflated ? " compressed" : ""));
  const auto neededBytes = static_cast<std::uint64_t>(needed);
  if (deflated && !EndsInSize(path, fileSize, neededBytes) && CountInflatedBytes(path, offset) < neededBytes)
    Refuse(path, Text("is truncated or damaged: its compressed data do not give the ", neededBytes,
                      " bytes that the header calls for"));
}

/** ISA-L, because zlib at its fastest level takes about as long over an image as denoising it does. */
ByteWriter::ByteWriter(const fs::path& path, fs::path output, bool compress)
    : m_Output(std::move(output)), m_File(std::fopen(path.c_str(), "wb"), std::fclose)
{
  if (!m_File)
    RefuseWithSystemError(m_Output, "cannot be written");
  if (compress)
    m_Deflater = std::make_unique<Deflater>();
}

ByteWriter::~ByteWriter() = default;

void ByteWriter::Write(const void* data, std::size_t count)
{
  for (std::size_t done = 0; done < count; done += LargestCall)
  {
    const char* part = static_cast<const char*>(data) + done;
    const std::size_t length = std::min(LargestCall, count - done);
    if (m_Deflater)
      Compress(part, length, false);
    else
      Put(part, length);
  }
}

void ByteWriter::Close()
{
  if (m_Deflater)
    Compress("", 0, true);
  if (std::fclose(m_File.release()) != 0)
    RefuseWithSystemError(m_Output, "cannot be written");
}

void ByteWriter::Compress(const void* data, std::size_t count, bool last)
{
  const auto put = [this](std::span<const std::uint8_t> bytes) { Put(bytes.data(), bytes.size()); };
  if (!m_Deflater->Deflate({static_cast<const std::uint8_t*>(data), count}, last, put))
    Refuse(m_Output, "cannot be compressed");
}

void ByteWriter::Put(const void* data, std::size_t count)
{
  if (std::fwrite(data, 1, count, m_File.get()) != count)
    RefuseWithSystemError(m_Output, "cannot be written");
}

} // namespace hotv::detail
