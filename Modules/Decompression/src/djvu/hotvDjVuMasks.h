#ifndef hotvDjVuMasks_h
#define hotvDjVuMasks_h

#include "hotvDjVuPages.h"

struct ddjvu_context_s;
struct ddjvu_document_s;

namespace hotv::detail
{

/** The bitonal layer of a document's pages, through DjVuLibre. */
class DjVuMasks
{
public:
  struct Mask
  {
    std::vector<std::uint8_t> shapes; ///< from the top row down; 0 under a shape, and 255 elsewhere
    std::vector<std::uint8_t> colors; ///< RGB, if the page has a palette
  };

  explicit DjVuMasks(Bytes bytes);

  Mask Read(int number, const DjVuPage& page) const;

private:
  /** Waits for the library's next messages, and refuses on an error among them. */
  void Wait(bool blocks) const;

  std::shared_ptr<ddjvu_context_s> m_Context;
  std::shared_ptr<ddjvu_document_s> m_Document;
};

} // namespace hotv::detail

#endif
