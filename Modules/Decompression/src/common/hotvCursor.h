#ifndef hotvCursor_h
#define hotvCursor_h

#include "hotvCodedPicture.h"

#include <string_view>

namespace hotv::detail
{

/** Reads bytes from the front, and refuses to go past the end. */
class Cursor
{
public:
  explicit Cursor(Bytes bytes = {}) : m_Rest(bytes) {}

  Bytes GetRest() const { return m_Rest; }
  Index GetSize() const { return std::ssize(m_Rest); }
  bool IsEmpty() const { return m_Rest.empty(); }
  std::string_view GetText() const { return {reinterpret_cast<const char*>(m_Rest.data()), m_Rest.size()}; }

  Cursor Take(Index count)
  {
    if (count < 0 || count > GetSize())
      RefuseDamage("its data end too soon");
    return Cursor(std::exchange(m_Rest, m_Rest.subspan(count)).first(count));
  }

  /** Of up to four bytes, the highest first. */
  Index ReadNumber(int count)
  {
    Index number = 0;
    for (const Cursor taken = Take(count); const std::uint8_t byte : taken.GetRest())
      number = number << 8 | byte;
    return number;
  }

  int ReadByte() { return static_cast<int>(ReadNumber(1)); }
  int ReadWord() { return static_cast<int>(ReadNumber(2)); }

  /** Takes these bytes if they come next. */
  bool Skip(std::string_view start)
  {
    const bool matches = GetText().starts_with(start);
    Take(matches ? std::ssize(start) : 0);
    return matches;
  }

private:
  Bytes m_Rest;
};

} // namespace hotv::detail

#endif
