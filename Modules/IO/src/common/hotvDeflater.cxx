#include "hotvDeflater.h"

#if HOTV_HAS_ISAL
#include <isa-l/igzip_lib.h>
#else
#include <zlib.h>
#endif

#include <array>
#include <new>

namespace hotv::detail
{

namespace
{

constexpr std::size_t BufferSize = 1 << 18;

} // namespace

#if HOTV_HAS_ISAL

struct Deflater::State
{
  isal_zstream stream;
  std::array<std::uint8_t, ISAL_DEF_LVL1_DEFAULT> workspace;
  std::array<std::uint8_t, BufferSize> output;
};

Deflater::Deflater() : m_State(std::make_unique<State>())
{
  isal_zstream& stream = m_State->stream;
  isal_deflate_init(&stream);
  stream.gzip_flag = IGZIP_GZIP;
  stream.level = 1;
  stream.level_buf = m_State->workspace.data();
  stream.level_buf_size = ISAL_DEF_LVL1_DEFAULT;
}

Deflater::~Deflater() = default;

bool Deflater::Deflate(std::span<const std::uint8_t> bytes, bool isLast, const Sink& put)
{
  isal_zstream& stream = m_State->stream;
  stream.next_in = const_cast<std::uint8_t*>(bytes.data());
  stream.avail_in = static_cast<std::uint32_t>(bytes.size());
  stream.end_of_stream = isLast ? 1 : 0;
  do
  {
    stream.next_out = m_State->output.data();
    stream.avail_out = BufferSize;
    if (isal_deflate(&stream) != COMP_OK)
      return false;
    put({m_State->output.data(), BufferSize - stream.avail_out});
  } while (isLast ? stream.internal_state.state != ZSTATE_END : stream.avail_in > 0);
  return true;
}

#else

struct Deflater::State
{
  z_stream stream;
  std::array<std::uint8_t, BufferSize> output;
};

Deflater::Deflater() : m_State(std::make_unique<State>())
{
  constexpr int withGzipHeader = 16;
  if (deflateInit2(&m_State->stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + withGzipHeader, MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
}

Deflater::~Deflater()
{
  deflateEnd(&m_State->stream);
}

bool Deflater::Deflate(std::span<const std::uint8_t> bytes, bool isLast, const Sink& put)
{
  z_stream& stream = m_State->stream;
  stream.next_in = const_cast<std::uint8_t*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  do
  {
    stream.next_out = m_State->output.data();
    stream.avail_out = BufferSize;
    if (deflate(&stream, isLast ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_ERROR)
      return false;
    put({m_State->output.data(), BufferSize - stream.avail_out});
  } while (stream.avail_out == 0);
  return true;
}

#endif

} // namespace hotv::detail
