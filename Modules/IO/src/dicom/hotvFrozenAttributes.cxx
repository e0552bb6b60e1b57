#include "hotvFrozenAttributes.h"

#include "detail/hotvMessages.h"
#include "hotvDCMTK.h"
#include "hotvError.h"

#include <dcmtk/dcmdata/dcistrmb.h>
#include <dcmtk/dcmdata/dcostrmb.h>

namespace hotv::detail
{

namespace
{

constexpr E_TransferSyntax Syntax = EXS_LittleEndianExplicit;

void Require(const OFCondition& status)
{
  if (status.bad())
    throw Error(Text("the DICOM attributes cannot be copied: ", status.text()));
}

} // namespace

FrozenAttributes::FrozenAttributes(DcmDataset& data)
{
  std::string bytes;
  std::vector<char> block(1 << 14);
  DcmOutputBufferStream stream(block.data(), std::ssize(block));
  data.transferInit();
  OFCondition status = EC_StreamNotifyClient;
  while (status == EC_StreamNotifyClient)
  {
    status = data.write(stream, Syntax, EET_UndefinedLength, nullptr, EGL_withoutGL, EPD_withoutPadding);
    void* start = nullptr;
    offile_off_t length = 0;
    stream.flushBuffer(start, length);
    bytes.append(static_cast<const char*>(start), length);
  }
  data.transferEnd();
  Require(status);
  bytes.shrink_to_fit();
  m_Bytes = std::make_shared<const std::string>(std::move(bytes));
}

void FrozenAttributes::AddTo(DcmDataset& data) const
{
  if (!m_Bytes || m_Bytes->empty())
    return;
  DcmInputBufferStream stream;
  stream.setBuffer(m_Bytes->data(), std::ssize(*m_Bytes));
  stream.setEos();
  DcmDataset own;
  own.transferInit();
  const OFCondition status = own.read(stream, Syntax);
  own.transferEnd();
  Require(status);
  while (own.card() > 0)
    data.insert(own.remove(0UL), true);
}

void FrozenAttributes::ShareWith(const FrozenAttributes& other)
{
  if (m_Bytes && other.m_Bytes && m_Bytes != other.m_Bytes && *m_Bytes == *other.m_Bytes)
    m_Bytes = other.m_Bytes;
}

} // namespace hotv::detail
