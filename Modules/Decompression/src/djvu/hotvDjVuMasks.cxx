#include "hotvDjVuMasks.h"

#include "detail/hotvMessages.h"
#include "hotvConfinement.h"
#include "hotvError.h"

#include <libdjvu/ddjvuapi.h>

namespace hotv::detail
{

namespace
{

class Document
{
public:
  explicit Document(Bytes bytes);

  DjVuMask Read(int number, const DjVuPage& page) const;

private:
  /** Waits for the library's next messages, and refuses on an error among them. */
  void Wait(bool blocks) const;

  std::shared_ptr<ddjvu_context_t> m_Context;
  std::shared_ptr<ddjvu_document_t> m_Document;
};

Document::Document(Bytes bytes) : m_Context(ddjvu_context_create("hotv"), ddjvu_context_release)
{
  m_Document.reset(ddjvu_document_create(m_Context.get(), nullptr, 0),
                   [](ddjvu_document_t* document) { ddjvu_document_release(document); });
  if (!m_Document)
    RefuseDamage("DjVuLibre cannot open it");
  ddjvu_stream_write(m_Document.get(), 0, reinterpret_cast<const char*>(bytes.data()), bytes.size());
  ddjvu_stream_close(m_Document.get(), 0, 0);
  while (!ddjvu_document_decoding_done(m_Document.get()))
    Wait(true);
}

void Document::Wait(bool blocks) const
{
  if (blocks)
    ddjvu_message_wait(m_Context.get());
  while (const ddjvu_message_t* message = ddjvu_message_peek(m_Context.get()))
  {
    // Nothing but the given bytes is read.
    if (message->m_any.tag == DDJVU_NEWSTREAM && message->m_newstream.streamid != 0)
      RefuseFeature("data in other files");
    if (message->m_any.tag == DDJVU_ERROR)
      RefuseDamage(ToOneLine(message->m_error.message));
    ddjvu_message_pop(m_Context.get());
  }
}

DjVuMask Document::Read(int number, const DjVuPage& page) const
{
  const std::shared_ptr<ddjvu_page_t> own(ddjvu_page_create_by_pageno(m_Document.get(), number),
                                          [](ddjvu_page_t* opened) { ddjvu_page_release(opened); });
  while (own && !ddjvu_page_decoding_done(own.get()))
    Wait(true);
  Wait(false);
  const auto render = [&](ddjvu_render_mode_t mode, Index channels)
  {
    const std::shared_ptr<ddjvu_format_t> format(
        ddjvu_format_create(channels == 1 ? DDJVU_FORMAT_GREY8 : DDJVU_FORMAT_RGB24, 0, nullptr), ddjvu_format_release);
    ddjvu_format_set_row_order(format.get(), 1);
    ddjvu_format_set_gamma(format.get(), page.gamma);
    const ddjvu_rect_t all{0, 0, static_cast<unsigned>(page.width), static_cast<unsigned>(page.height)};
    std::vector<std::uint8_t> pixels(page.width * page.height * channels);
    if (!own || ddjvu_page_decoding_error(own.get()) ||
        ddjvu_page_render(own.get(), mode, &all, &all, format.get(), page.width * channels,
                          reinterpret_cast<char*>(pixels.data())) == 0)
      RefuseDamage("the mask of page " + std::to_string(number + 1) + " cannot be decoded");
    return pixels;
  };
  if (own)
    ddjvu_page_set_rotation(own.get(), DDJVU_ROTATE_0);
  return {render(DDJVU_RENDER_MASKONLY, 1),
          page.hasPalette ? render(DDJVU_RENDER_FOREGROUND, 3) : std::vector<std::uint8_t>()};
}

} // namespace

DjVuMask ReadDjVuMask(Bytes bytes, int number, const DjVuPage& page, Index memory)
{
  // A few bytes of a mask can ask for shapes of gigabytes, which only decoding shows, and the library has no limit.
  const Index pixels = page.width * page.height;
  std::vector<std::uint8_t> both(pixels * (page.hasPalette ? 4 : 1));
  const auto decode = [&]
  {
    DjVuMask mask = Document(bytes).Read(number, page);
    mask.shapes.insert(mask.shapes.end(), mask.colors.begin(), mask.colors.end());
    return std::move(mask.shapes);
  };
  if (!RunConfined(memory, decode, both))
    throw Error(Text("has a mask on page ", number + 1, " that is damaged, or needs more than the limit of ",
                     DescribeBytes(memory)));
  DjVuMask mask{{}, {both.begin() + pixels, both.end()}};
  both.resize(pixels);
  mask.shapes = std::move(both);
  return mask;
}

} // namespace hotv::detail
