#ifndef hotvByteStreams_h
#define hotvByteStreams_h

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

namespace hotv::detail
{

/** Up to `count` bytes as they are on disk; fewer where the file ends or cannot be read. */
std::string PeekBytes(const std::filesystem::path& path, std::uint64_t offset, std::size_t count);

/** Refuses a file that holds fewer than `needed` bytes from `offset` on. Deflated data count by their inflated size,
 * which is found in constant memory. */
void RequireBytes(const std::filesystem::path& path, std::uint64_t offset, double needed, bool deflated);

/** Turns each of `count` numbers of this size to the other byte order. */
void SwapBytes(void* values, std::size_t count, std::size_t size);

/** The value of a floating-point number of 16 bits. */
inline float DecodeHalf(std::uint16_t bits)
{
  const int exponent = (bits >> 10U) & 31;
  const auto fraction = static_cast<float>(bits & 1023U);
  const float special = fraction > 0 ? NAN : INFINITY;
  const float magnitude =
      exponent == 31 ? special : std::ldexp(exponent > 0 ? 1024 + fraction : 2 * fraction, exponent - 25);
  return bits >> 15U != 0 ? -magnitude : magnitude;
}

/** Reads a file that is plain or gzipped, as its content says. */
class ByteReader
{
public:
  explicit ByteReader(std::filesystem::path path);
  ~ByteReader();

  bool IsCompressed() const { return m_Inflater != nullptr; }

  /** Any order will do, but in a gzipped file a jump unpacks up to a thirtieth of it again. */
  void Read(std::uint64_t offset, void* target, std::size_t count);

  /** Reads on to the end, where gzip keeps its checksum. */
  void VerifyChecksum();

private:
  class Inflater;

  std::size_t ReadStored(std::uint64_t offset, void* target, std::size_t count);

  std::filesystem::path m_Path;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> m_File;
  std::unique_ptr<Inflater> m_Inflater;
};

class Deflater;

/** Writes a new file from start to end, plain or gzipped. */
class ByteWriter
{
public:
  /** `output` is the name that an error gives. */
  ByteWriter(const std::filesystem::path& path, std::filesystem::path output, bool compress);
  ~ByteWriter();

  void Write(const void* data, std::size_t count);

  /** The file is complete only if this returns. */
  void Close();

private:
  void Compress(const void* data, std::size_t count, bool last);
  void Put(const void* data, std::size_t count);

  std::filesystem::path m_Output;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> m_File;
  std::unique_ptr<Deflater> m_Deflater;
};

} // namespace hotv::detail

#endif
