#include "hotvDjVuPages.h"

#include "common/hotvCursor.h"
#include "common/hotvPictureFormats.h"

namespace hotv::detail
{
namespace
{

/** Takes the next chunk, and returns its name and its content. A form goes by the name of its kind. */
std::pair<std::string_view, Cursor> TakeChunk(Cursor& rest)
{
  const std::string_view name = rest.Take(4).GetText();
  Cursor content = rest.Take(rest.ReadNumber(4));
  rest.Take(rest.IsEmpty() ? 0 : content.GetSize() % 2);
  return {name == "FORM" ? content.Take(4).GetText() : name, content};
}

void ReadInfo(Cursor info, DjVuPage& page)
{
  page.width = info.ReadWord();
  page.height = info.ReadWord();
  if (info.GetSize() < 5)
    return;
  info.Take(4);
  page.gamma = std::clamp(info.ReadByte() / 10.0, 0.3, 5.0);
  const int turn = info.IsEmpty() ? 1 : info.ReadByte() % 8;
  page.orientation = turn == 6 ? 8 : turn == 2 ? 3 : turn == 5 ? 6 : 1;
}

DjVuPage ReadPage(Cursor rest, bool isBare)
{
  DjVuPage page;
  while (!rest.IsEmpty())
  {
    const auto [name, content] = TakeChunk(rest);
    if (name == "INFO")
      ReadInfo(content, page);
    else if (name == "BG44" || name == "PM44" || name == "BM44" || name == "FG44")
      (name == "FG44" ? page.foreground : page.background).push_back(content.GetRest());
    else if (name == "BGjp" || name == "FGjp" || name == "BG2k" || name == "FG2k")
      page.unreadFeature = "a layer in JPEG or JPEG 2000";
    page.hasMask = page.hasMask || name == "Sjbz" || name == "Smmr";
    page.hasPalette = page.hasPalette || name == "FGbz";
  }
  if (isBare && !page.background.empty())
  {
    const Coordinates size = OpenIW44(page.background)->size;
    page.width = size[0];
    page.height = size[1];
  }
  RequireSize(page.width, page.height);
  return page;
}

} // namespace

std::vector<DjVuPage> ReadDjVuPages(Bytes bytes)
{
  Cursor file(bytes);
  file.Skip("AT&T");
  auto [kind, rest] = TakeChunk(file);
  if (kind == "DJVU" || kind == "PM44" || kind == "BM44")
    return {ReadPage(rest, kind != "DJVU")};
  std::vector<DjVuPage> pages;
  while (kind == "DJVM" && !rest.IsEmpty())
  {
    auto [name, content] = TakeChunk(rest);
    if (name == "DIRM" && content.ReadByte() < 128)
      RefuseFeature("an index of pages in other files");
    if (name == "DIR0")
      RefuseFeature("the obsolete bundled form of DjVu");
    if (name == "DJVU")
      pages.push_back(ReadPage(content, false));
  }
  if (pages.empty())
    RefuseDamage("it has no page");
  return pages;
}

} // namespace hotv::detail
