#include "hotvMPEGStream.h"

#include "common/hotvCursor.h"

namespace hotv::detail::mpeg
{
namespace
{

constexpr std::string_view Prefix{"\0\0\1", 3};
constexpr int Pack = 0xBA;
constexpr Index TransportPacket = 188;
constexpr std::size_t LongestUnit = 1 << 24;

bool IsVideo(int code)
{
  return code >= 0xE0 && code <= 0xEF;
}

} // namespace

bool IsStream(Bytes start)
{
  return (start.size() > 3 && Cursor(start).Skip(Prefix) && (start[3] == Pack || start[3] == 0xB3)) ||
         (start.size() > 2 * TransportPacket && start[0] == 'G' && start[TransportPacket] == 'G' &&
          start[2 * TransportPacket] == 'G');
}

Stream::Stream(std::istream& file) : m_File(file)
{
  m_File.clear();
  m_File.seekg(0);
  const Bytes start = ReadFile(4);
  m_FirstCode = start[0] == 0 ? start[3] : -1;
  m_File.seekg(0);
}

Bytes Stream::ReadFile(Index count, bool mayEnd)
{
  m_Packet.resize(count);
  m_File.read(reinterpret_cast<char*>(m_Packet.data()), count);
  if (m_File.gcount() < count && !mayEnd)
    RefuseDamage("a packet ends too soon");
  return Bytes(m_Packet).first(m_File.gcount());
}

void Stream::AppendPayload(Bytes packet)
{
  Cursor rest(packet);
  int first = rest.ReadByte();
  if (first >> 6 == 2)
  {
    if ((first & 0x30) != 0)
      RefuseFeature("scrambling");
    rest.Take(1);
    rest.Take(rest.ReadByte());
  }
  else
  {
    // The header of MPEG-1 systems: stuffing, a buffer size, and time stamps.
    for (; first >= 0x40; first = rest.ReadByte())
      rest.Take(first >> 6 == 1 ? 1 : 0);
    rest.Take(first >> 4 == 2 ? 4 : first >> 4 == 3 ? 9 : 0);
  }
  m_Video.insert(m_Video.end(), rest.GetRest().begin(), rest.GetRest().end());
}

bool Stream::ReadProgramPacket()
{
  std::uint32_t word = ~0U;
  while (word >> 8 != 1 || (word & 0xFF) < Pack)
  {
    const int byte = m_File.get();
    if (byte < 0)
      return false;
    word = word << 8 | static_cast<std::uint32_t>(byte);
  }
  // What is left of a pack's header cannot be taken for a start code.
  const auto code = static_cast<int>(word & 0xFF);
  const Bytes packet = ReadFile(code == Pack ? 8 : Cursor(ReadFile(2)).ReadWord());
  if (m_Channel < 0 && IsVideo(code))
    m_Channel = code;
  if (code == m_Channel)
    AppendPayload(packet);
  return true;
}

bool Stream::ReadTransportPacket()
{
  if (m_File.peek() < 0)
    return false;
  Cursor rest(ReadFile(TransportPacket));
  if (!rest.Skip("G"))
    RefuseDamage("a transport packet lacks its mark");
  const int word = rest.ReadWord();
  const int control = rest.ReadByte();
  rest.Take((control & 0x20) != 0 ? rest.ReadByte() : 0);
  const bool startsVideo = (word & 0x4000) != 0 && rest.Skip(Prefix) && IsVideo(rest.ReadByte());
  if (m_Channel < 0 && startsVideo)
    m_Channel = word & 0x1FFF;
  if ((word & 0x1FFF) != m_Channel || (control & 0x10) == 0)
    return true;
  if (control >= 0x40)
    RefuseFeature("scrambling");
  if (startsVideo)
  {
    rest.Take(2);
    AppendPayload(rest.GetRest());
  }
  else
    m_Video.insert(m_Video.end(), rest.GetRest().begin(), rest.GetRest().end());
  return true;
}

bool Stream::ReadMore()
{
  if (m_FirstCode < 0 || m_FirstCode == Pack)
    return m_FirstCode < 0 ? ReadTransportPacket() : ReadProgramPacket();
  const Bytes more = ReadFile(4096, true);
  m_Video.insert(m_Video.end(), more.begin(), more.end());
  return !more.empty();
}

std::size_t Stream::FindStartCode(std::size_t from)
{
  do
  {
    const std::size_t place = Cursor(m_Video).GetText().find(Prefix, from);
    if (place != std::string_view::npos && place + 3 < m_Video.size())
      return place;
    from = std::max(from + 3, m_Video.size()) - 3;
    if (m_Video.size() > LongestUnit)
      RefuseDamage("its start codes are too far apart");
  } while (ReadMore());
  return m_Video.size();
}

int Stream::Advance()
{
  m_Video.erase(m_Video.begin(), m_Video.begin() + static_cast<Index>(m_End));
  m_Begin = m_End = 0;
  const std::size_t start = FindStartCode(0);
  if (start == m_Video.size())
    return End;
  m_Begin = start + 4;
  m_End = FindStartCode(m_Begin);
  return m_Video[start + 3];
}

} // namespace hotv::detail::mpeg
