#include "hotvByteStreams.h"

#include "detail/hotvMessages.h"

#include <zlib.h>

#include <algorithm>
#include <vector>

namespace hotv::detail
{

/** Unpacks gzip, and remembers its state at intervals, so that going back (for a halo, or to another volume) resumes
 * from nearby instead of from the start of the file. */
class ByteReader::Inflater
{
public:
  explicit Inflater(ByteReader& file) : m_File(file), m_Input(1 << 16)
  {
    constexpr int gzipOnly = MAX_WBITS + 16;
    if (inflateInit2(&m_Now->stream, gzipOnly) != Z_OK)
      throw std::bad_alloc();
  }

  /** Fewer bytes than asked for only at the end. */
  std::size_t Read(std::uint64_t offset, void* target, std::size_t count)
  {
    const auto mark =
        std::find_if(m_Marks.rbegin(), m_Marks.rend(), [&](const auto& state) { return state->unpacked <= offset; });
    if (mark != m_Marks.rend() && (offset < m_Now->unpacked || (*mark)->unpacked > m_Now->unpacked))
      m_Now = Copy(**mark);
    std::vector<Bytef> skipped(std::min<std::uint64_t>(offset - m_Now->unpacked, Step));
    while (m_Now->unpacked < offset)
      if (Advance(skipped.data(), std::min<std::uint64_t>(offset - m_Now->unpacked, Step)) == 0)
        return 0;
    std::size_t done = 0;
    for (std::size_t got = 1; done < count && got > 0; done += got)
      got = Advance(static_cast<Bytef*>(target) + done, std::min(count - done, Step));
    return done;
  }

  void ReadToEnd()
  {
    std::vector<Bytef> rest(Step);
    while (Advance(rest.data(), Step) > 0)
    {
    }
  }

private:
  static constexpr std::size_t Step = 1 << 18;
  static constexpr std::size_t MostMarks = 64;

  /** zlib's state points back at the stream, so this must not move. */
  struct State
  {
    State() = default;
    State(const State&) = delete;
    State& operator=(const State&) = delete;
    ~State() { inflateEnd(&stream); }

    z_stream stream{};
    std::uint64_t packed = 0;
    std::uint64_t unpacked = 0;
    bool isBetweenMembers = false;
  };

  static std::unique_ptr<State> Copy(State& state)
  {
    auto copy = std::make_unique<State>();
    if (inflateCopy(&copy->stream, &state.stream) != Z_OK)
      throw std::bad_alloc();
    copy->stream.avail_in = 0;
    copy->packed = state.packed - state.stream.avail_in;
    copy->unpacked = state.unpacked;
    copy->isBetweenMembers = state.isBetweenMembers;
    return copy;
  }

  void Mark()
  {
    if (!m_Marks.empty() && m_Now->unpacked < m_Marks.back()->unpacked + m_Interval)
      return;
    m_Marks.push_back(Copy(*m_Now));
    if (m_Marks.size() > MostMarks)
    {
      for (std::size_t i = 1; 2 * i < m_Marks.size(); ++i)
        m_Marks[i] = std::move(m_Marks[2 * i]);
      m_Marks.resize((m_Marks.size() + 1) / 2);
      m_Interval *= 2;
    }
  }

  std::size_t Advance(Bytef* target, std::size_t count)
  {
    Mark();
    z_stream& stream = m_Now->stream;
    stream.next_out = target;
    stream.avail_out = static_cast<uInt>(count);
    while (stream.avail_out > 0)
    {
      if (stream.avail_in == 0)
      {
        stream.next_in = m_Input.data();
        stream.avail_in = static_cast<uInt>(m_File.ReadStored(m_Now->packed, m_Input.data(), m_Input.size()));
        m_Now->packed += stream.avail_in;
      }
      // Gzip allows several members in a row, and padding after the last.
      if (m_Now->isBetweenMembers && (stream.avail_in == 0 || stream.next_in[0] != 0x1F))
        break;
      const int status = inflate(&stream, Z_NO_FLUSH);
      m_Now->isBetweenMembers = status == Z_STREAM_END;
      if ((m_Now->isBetweenMembers ? inflateReset(&stream) : status) != Z_OK)
        Refuse(m_File.m_Path, "is truncated or damaged: its compressed data cannot be unpacked");
    }
    m_Now->unpacked += count - stream.avail_out;
    return count - stream.avail_out;
  }

  ByteReader& m_File;
  std::vector<Bytef> m_Input;
  std::unique_ptr<State> m_Now = std::make_unique<State>();
  std::vector<std::unique_ptr<State>> m_Marks;
  std::uint64_t m_Interval = 4 << 20;
};

ByteReader::ByteReader(std::filesystem::path path)
    : m_Path(std::move(path)), m_File(std::fopen(m_Path.c_str(), "rb"), std::fclose)
{
  if (!m_File)
    RefuseWithSystemError(m_Path, "cannot be read");
  if (PeekBytes(m_Path, 0, 2) == "\x1F\x8B")
    m_Inflater = std::make_unique<Inflater>(*this);
}

ByteReader::~ByteReader() = default;

std::size_t ByteReader::ReadStored(std::uint64_t offset, void* target, std::size_t count)
{
  if (fseeko(m_File.get(), static_cast<off_t>(offset), SEEK_SET) != 0)
    return 0;
  const std::size_t got = std::fread(target, 1, count, m_File.get());
  if (std::ferror(m_File.get()) != 0)
    RefuseWithSystemError(m_Path, "cannot be read");
  return got;
}

void ByteReader::Read(std::uint64_t offset, void* target, std::size_t count)
{
  if ((m_Inflater ? m_Inflater->Read(offset, target, count) : ReadStored(offset, target, count)) < count)
    Refuse(m_Path, "is truncated");
}

void ByteReader::VerifyChecksum()
{
  if (m_Inflater)
    m_Inflater->ReadToEnd();
}

} // namespace hotv::detail
