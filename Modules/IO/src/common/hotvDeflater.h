#ifndef hotvDeflater_h
#define hotvDeflater_h

#include <cstdint>
#include <functional>
#include <memory>
#include <span>

namespace hotv::detail
{

/** Makes a gzip stream: with ISA-L, which is several times faster, or in a build without that with zlib. */
class Deflater
{
public:
  using Sink = std::function<void(std::span<const std::uint8_t>)>;

  Deflater();
  ~Deflater();

  /** Takes fewer than 2^32 bytes, and hands what it makes of them to `put`. Returns whether that went well. */
  bool Deflate(std::span<const std::uint8_t> bytes, bool isLast, const Sink& put);

private:
  struct State;
  std::unique_ptr<State> m_State;
};

} // namespace hotv::detail

#endif
