#ifndef hotvMPEGStream_h
#define hotvMPEGStream_h

#include "common/hotvCodedPicture.h"

#include <istream>

namespace hotv::detail::mpeg
{

/** Whether a file that starts so is an elementary, program or transport stream. */
bool IsStream(Bytes start);

/** The first video of a file, in pieces from one start code to the next. It holds no more than one of them. */
class Stream
{
public:
  static constexpr int End = -1;

  explicit Stream(std::istream& file);

  /** Returns the last byte of the next start code, or End. What follows it is then in GetUnit(). */
  int Advance();
  Bytes GetUnit() const { return Bytes(m_Video).subspan(m_Begin, m_End - m_Begin); }

private:
  /** Each appends some of the video, and returns false at the end of the file. */
  bool ReadMore();
  bool ReadProgramPacket();
  bool ReadTransportPacket();

  /** Up to `count` bytes, which are all there unless `mayEnd`. */
  Bytes ReadFile(Index count, bool mayEnd = false);
  /** Skips the header of a packet, from after its length. */
  void AppendPayload(Bytes packet);
  /** The place of the next start code, or the end. */
  std::size_t FindStartCode(std::size_t from);

  std::istream& m_File;
  int m_FirstCode = 0; ///< the fourth byte of the file, or -1 for a transport stream
  int m_Channel = -1;
  std::vector<std::uint8_t> m_Packet;
  std::vector<std::uint8_t> m_Video;
  std::size_t m_Begin = 0;
  std::size_t m_End = 0;
};

} // namespace hotv::detail::mpeg

#endif
