#ifndef hotvPreview_h
#define hotvPreview_h

#include "detail/hotvImageHeader.h"
#include "hotvCanvas.h"
#include "hotvImage.h"

namespace hotv::app
{

/** Input, result and their difference side by side. A volume gives three rows: the central slices nearest to axial,
 * coronal and sagittal, at true proportions and as a radiologist views them. Of several volumes it shows the first. */
class Preview
{
public:
  /** Takes the grid, the kind of pixel and the padding from `like`, and none of its values. Without an input, the
   * result alone is shown. */
  explicit Preview(const Image& like, bool hasInput = true);

  /** Copies the parts of the slices that both images have in memory. A streamed run calls this for every piece.
   * The input may lie on a coarser grid.  */
  void Collect(const Image& input, const Image& result);

  Canvas Render() const;

private:
  /** An axis of the image as it runs across or down the screen. */
  struct ScreenAxis
  {
    unsigned axis = 0;
    bool reversed = false;
  };

  /** A central slice in the order of the screen, with interleaved channels. NaN marks what is not shown. */
  struct Section
  {
    ScreenAxis across;
    ScreenAxis down;
    std::vector<float> input;
    std::vector<float> result;
  };

  void ReadPixel(const Image& image, const Image::IndexType& index, float* channels) const;
  double GetExtent(const ScreenAxis& screenAxis) const;
  double ChoosePixelsPerMillimeter() const;

  detail::ImageHeader m_Header;
  unsigned m_Channels;
  bool m_HasInput;
  std::vector<Section> m_Sections;
};

} // namespace hotv::app

#endif
