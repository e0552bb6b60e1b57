// The headers of ISO/IEC 13818-2, sections 6.2.2 and 6.2.3.

#include "hotvMPEGDecoder.h"

#include "common/hotvBlockDCT.h"

namespace hotv::detail::mpeg
{
namespace
{

enum StartCode
{
  PictureStart = 0,
  LastSlice = 0xAF,
  SequenceStart = 0xB3,
  Extension = 0xB5,
  GroupStart = 0xB8
};

constexpr std::array<std::uint8_t, 64> IntraMatrix{8,  16, 19, 22, 26, 27, 29, 34, 16, 16, 22, 24, 27, 29, 34, 37,
                                                   19, 22, 26, 27, 29, 34, 34, 38, 22, 22, 26, 27, 29, 34, 37, 40,
                                                   22, 26, 27, 29, 32, 35, 40, 48, 26, 27, 29, 32, 35, 40, 48, 58,
                                                   26, 27, 29, 34, 38, 46, 56, 69, 27, 29, 35, 38, 46, 56, 69, 83};

constexpr std::array<Index, 2> FrameRates[] = {{24000, 1001}, {24, 1}, {25, 1},       {30000, 1001},
                                               {30, 1},       {50, 1}, {60000, 1001}, {60, 1}};

constexpr std::array<Index, 2> DisplayShapes[] = {{4, 3}, {16, 9}, {221, 100}};

bool IsSlice(int code)
{
  return code > PictureStart && code <= LastSlice;
}

} // namespace

Colors Sequence::GetColors() const
{
  Colors colors(3);
  if (colorMatrix == 1 || colorMatrix == 7)
    colors.SetYCbCr(colorMatrix == 1 ? 0.2126F : 0.212F, colorMatrix == 1 ? 0.0722F : 0.087F);
  else
    colors.SetYCbCr();
  // Luma runs from 16 to 235, and chroma from 16 to 240.
  for (int c = 0; c < 3; ++c)
  {
    for (int p = 0; p < 3; ++p)
      colors.matrix[c][p] *= 255.0F / (p == 0 ? 219.0F : 224.0F);
    colors.offsets[c] = 112 * 255.0F / 219;
  }
  return colors;
}

std::array<Index, 2> Sequence::GetCodedSize() const
{
  const Index rows = isProgressive ? 16 : 32;
  return {16 * DivideUp(width, 16), rows * DivideUp(height, rows)};
}

Decoder::Decoder(std::istream& file, bool readsSlices)
    : m_Stream(file), m_ReadsSlices(readsSlices), m_Code(m_Stream.Advance())
{
}

FramePointer Decoder::ReadFrame()
{
  while (FramePointer picture = ReadPicture())
  {
    if (m_Coding.type == 3)
      return picture;
    m_Anchors = {m_Anchors[1], picture};
    if (FramePointer earlier = std::exchange(m_Waiting, picture))
      return earlier;
  }
  return std::exchange(m_Waiting, nullptr);
}

FramePointer Decoder::ReadPicture()
{
  m_Coding.type = 0;
  for (; m_Code != Stream::End; m_Code = m_Stream.Advance())
  {
    Bits bits(m_Stream.GetUnit());
    if (m_Code == SequenceStart)
      ReadSequenceHeader(bits);
    else if (m_Latest.width == 0)
      continue;
    else if (m_Code == Extension)
      ReadExtension(bits);
    else if (m_Code == GroupStart)
    {
      bits.Skip(25);
      m_IsClosed = bits.ReadFlag();
    }
    else if (m_Code == PictureStart)
    {
      if (!m_HasExtension)
        RefuseFeature("MPEG-1 video");
      bits.Skip(10);
      m_Coding.type = bits.Read(3);
      if (m_Coding.type < 1 || m_Coding.type > 3)
        RefuseDamage("a picture is of no known type");
      m_Coding.references = m_Coding.type == 3 ? m_Anchors : std::array{m_Anchors[1], FramePointer()};
      if (m_Coding.type > 1 && !m_Coding.references[0] && !(m_IsClosed && m_Coding.references[1]))
        m_Coding.type = 0;
    }
    else if (IsSlice(m_Code) && m_Coding.type != 0)
      return ReadSlices();
  }
  if (m_Coding.type != 0)
    RefuseDamage("its last picture has no slices");
  return nullptr;
}

FramePointer Decoder::ReadSlices()
{
  const Sequence& own = m_Latest;
  RequireSize(own.width, own.height);
  if (m_Sequence.width == 0)
    m_Sequence = own;
  if (own.width != m_Sequence.width || own.height != m_Sequence.height || own.chromaRows != m_Sequence.chromaRows ||
      own.isProgressive != m_Sequence.isProgressive)
    RefuseFeature("a change of the frames' format");
  const auto [width, height] = own.GetCodedSize();
  const Index macroblocks = width * height / 256;
  const auto frame = std::make_shared<Frame>();
  frame->isIntra = m_Coding.type == 1;
  frame->number = ++m_Count;
  for (int direction = 0; direction < 2; ++direction)
    if (!frame->isIntra && m_Coding.references[direction])
      frame->references[direction] = m_Coding.references[direction]->number;
  frame->macroblocks.resize(m_ReadsSlices ? macroblocks : 0);
  if (m_ReadsSlices)
    for (const CodedPlane::Cell& cell : {CodedPlane::Cell{1, 1}, {2, own.chromaRows}, {2, own.chromaRows}})
      frame->planes.emplace_back(width / cell[0], height / cell[1], cell);
  m_Coding.isTall = own.height > 2800;
  Index next = 0;
  for (; IsSlice(m_Code); m_Code = m_Stream.Advance())
    next = m_ReadsSlices ? DecodeSlice(m_Code, m_Stream.GetUnit(), m_Coding, next, *frame) : macroblocks;
  if (next != macroblocks)
    RefuseDamage("a picture lacks its last slices");
  frame->Inherit(m_Coding.references);
  for (FramePlane& plane : frame->planes)
    if (m_Coding.type != 3)
      plane.Decode();
  return frame;
}

void Decoder::ReadSequenceHeader(Bits bits)
{
  m_HasExtension = false;
  m_Latest = {bits.Read(12), bits.Read(12)};
  const int aspect = bits.Read(4);
  const int rate = bits.Read(4);
  if (rate < 1 || rate > 8 || m_Latest.width == 0)
    RefuseDamage("its sequence header is impossible");
  m_Latest.frameRate = FrameRates[rate - 1];
  if (aspect >= 2 && aspect <= 4)
    m_Latest.pixelShape = {DisplayShapes[aspect - 2][0] * m_Latest.height,
                           DisplayShapes[aspect - 2][1] * m_Latest.width};
  bits.Skip(30);
  m_Coding.matrices[0] = m_Coding.matrices[2] = IntraMatrix;
  m_Coding.matrices[1].fill(16);
  m_Coding.matrices[3].fill(16);
  ReadMatrices(bits, 2);
}

void Decoder::ReadMatrices(Bits& bits, int count)
{
  for (int n = 0; n < count; ++n)
    if (bits.ReadFlag())
    {
      for (const int place : Zigzag)
        m_Coding.matrices[n][place] = static_cast<std::uint8_t>(bits.Read(8));
      m_Coding.matrices[n | 2] = m_Coding.matrices[n];
    }
}

void Decoder::ReadExtension(Bits bits)
{
  const int kind = bits.Read(4);
  if (kind == 1)
  {
    m_HasExtension = true;
    bits.Skip(8);
    m_Latest.isProgressive = bits.ReadFlag();
    const int chroma = bits.Read(2);
    if (chroma != 1 && chroma != 2)
      RefuseFeature("chroma other than 4:2:0 and 4:2:2");
    m_Latest.chromaRows = 3 - chroma;
    if (bits.Read(4) != 0)
      RefuseFeature("frames of more than 4095 pixels a side");
    bits.Skip(22);
    m_Latest.frameRate[0] *= bits.Read(2) + 1;
    m_Latest.frameRate[1] *= bits.Read(5) + 1;
  }
  else if (kind == 2 && bits.Read(4) % 2 == 1)
    m_Latest.colorMatrix = bits.Read(24) % 256;
  else if (kind == 3)
    ReadMatrices(bits, 4);
  else if (kind == 5 || kind == 9 || kind == 10)
    RefuseFeature("scalable coding");
  else if (kind == 8)
    ReadPictureExtension(bits);
}

void Decoder::ReadPictureExtension(Bits& bits)
{
  for (std::array<int, 2>& codes : m_Coding.vectorCodes)
    codes = {bits.Read(4), bits.Read(4)};
  m_Coding.meanPrecision = bits.Read(2);
  if (bits.Read(2) != 3)
    RefuseFeature("field pictures");
  const bool isTopFirst = bits.ReadFlag();
  for (bool* flag : {&m_Coding.hasFramesOnly, &m_Coding.hasConcealment, &m_Coding.hasUnevenScale,
                     &m_Coding.hasSecondTable, &m_Coding.hasAlternateScan})
    *flag = bits.ReadFlag();
  bits.Skip(2);
  m_Latest.firstField = bits.ReadFlag() || m_Latest.isProgressive ? 'p' : isTopFirst ? 't' : 'b';
}

} // namespace hotv::detail::mpeg
