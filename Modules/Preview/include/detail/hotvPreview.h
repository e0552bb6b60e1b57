#ifndef hotvPreview_h
#define hotvPreview_h

#include "detail/hotvSections.h"

namespace hotv::detail
{

/** Input, result and their difference side by side. */
class Preview
{
public:
  /** Takes the grid and the kind of pixel from `like`, and none of its values. Without an input, the result alone is
   * shown. */
  explicit Preview(const GeneralImage& like, bool hasInput = true);

  /** A streamed run calls this for every piece; see Sections::Collect. */
  void Collect(const GeneralImage& input, const GeneralImage& result);

  Canvas Render() const;

  /** In bytes, at the peak of rendering. */
  std::int64_t EstimateMemory() const;

private:
  ImageHeader m_Header;
  Sections m_Sections;
  bool m_HasInput;
  Column m_Input{"input", {}};
  Column m_Result{"result", {}};
};

} // namespace hotv::detail

#endif
