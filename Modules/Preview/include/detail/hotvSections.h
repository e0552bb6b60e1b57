#ifndef hotvSections_h
#define hotvSections_h

#include "detail/hotvCanvas.h"
#include "detail/hotvDisplayWindow.h"
#include "detail/hotvGeneralImage.h"
#include "detail/hotvImageHeader.h"

namespace hotv::detail
{

/** What a preview shows of one image. */
struct Column
{
  std::string title;
  DisplayWindow window;
  unsigned channels = 1; ///< 3 for colour
  /** In the order of the screen, with interleaved channels. NaN marks what is not shown. */
  std::vector<std::vector<float>> sections = {};
  unsigned firstComponent = 0;
  bool statesWindow = true;
  /** If given, the sections of a mask, whose edge is drawn in colour. */
  std::vector<std::vector<float>> outline = {};

  std::vector<float> GetFiniteValues() const;
};

/** The rows of a preview. A volume gives three: the central slices nearest to axial, coronal and sagittal, at true
 * proportions and as a radiologist views them. Of several volumes they show the first. */
class Sections
{
public:
  /** With `showsTime`, two further rows follow the central lines of the first section through the volumes. */
  explicit Sections(const Geometry& grid, bool showsTime = false);

  /** Copies the parts of the sections that the image has in memory. It may lie on a coarser grid. Complex pixels give
   * their magnitude, and padding is not shown; `like`, if given, says which those are. */
  void Collect(const GeneralImage& image, Column& column, const ImageHeader* like = nullptr) const;

  /** Gives a column the outline of a mask that is in memory. */
  void Outline(const GeneralImage& mask, Column& column) const;

  /** The pixels that a column holds. */
  std::int64_t CountSamples() const;

  Canvas Render(const std::vector<Column>& columns) const;
  /** With a window for each column that spans its values. */
  Canvas RenderInFull(std::vector<Column> columns) const;

private:
  /** An axis of the image as it runs across or down the screen. */
  struct ScreenAxis
  {
    unsigned axis = 0;
    bool reversed = false;
  };

  struct Section
  {
    ScreenAxis across;
    ScreenAxis down;
  };

  double GetExtent(const ScreenAxis& screenAxis) const;
  double ChoosePixelsPerMillimeter() const;
  std::int64_t CountPixels(const ScreenAxis& screenAxis) const;
  /** Of an axis that is longer than any panel, only the voxels that are shown are kept. */
  std::int64_t CountSamples(const ScreenAxis& screenAxis) const;

  Geometry m_Grid;
  std::vector<Section> m_Sections;
};

} // namespace hotv::detail

#endif
