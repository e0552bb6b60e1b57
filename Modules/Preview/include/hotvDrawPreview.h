#ifndef hotvDrawPreview_h
#define hotvDrawPreview_h

#include "detail/hotvGeneralImage.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvPixelAccess.h"

#include <itkImage.h>
#include <itkRGBPixel.h>

#include <span>

namespace hotv
{

/** A picture that any writer can store as a PNG file. */
using PreviewImage = itk::Image<itk::RGBPixel<std::uint8_t>, 2>;

/** \brief An image of two to four axes and any pixel type, as a column of a preview.
 *
 * Drawing updates the whole image, and takes little memory beside it.
 */
class PreviewPanel
{
public:
  /** The title can show digits and the letters a to z. The window has the values that show as black and as white; by
   * default it spans the image's values without their outliers. */
  template <typename TImage>
  PreviewPanel(std::string title, const TImage* image, const std::optional<std::array<double, 2>>& window = {})
      : m_Title(std::move(title)), m_Window(window)
  {
    if (image == nullptr)
      return;
    const typename TImage::Pointer kept = const_cast<TImage*>(image);
    m_Update = [kept]
    {
      kept->UpdateOutputInformation();
      kept->SetRequestedRegionToLargestPossibleRegion();
      kept->Update();
      if (kept->GetBufferPointer() == nullptr || kept->GetBufferedRegion() != kept->GetLargestPossibleRegion())
        throw Error("an image of the preview holds no pixels, and has no source for them");
      return detail::GetHeader(*kept);
    };
    m_Read = [kept](Index slice, std::span<float> values)
    {
      const auto* first = detail::PixelBuffer<const detail::ComponentOf<TImage>>(*kept).At({0, 0, slice, 0});
      std::transform(first, first + values.size(), values.begin(),
                     [](auto value) { return static_cast<float>(value); });
    };
  }

  /// @cond INTERNAL
  const std::string& GetTitle() const { return m_Title; }
  const std::optional<std::array<double, 2>>& GetWindow() const { return m_Window; }
  /** Updates the image, and gives one like it that holds no pixels. */
  detail::GeneralImage::Pointer Open() const;
  /** Makes that image hold one slice of the first volume. */
  void Load(detail::GeneralImage& image, Index slice) const;
  /// @endcond

private:
  std::string m_Title;
  std::optional<std::array<double, 2>> m_Window;
  std::function<detail::ImageHeader()> m_Update;
  std::function<void(Index, std::span<float>)> m_Read;
};

/** Images of one size side by side. A volume shows its central slices nearest to axial, coronal and sagittal, as a
 * radiologist views them. Of several volumes the first is shown. Unusable images throw an itk::ExceptionObject. */
PreviewImage::Pointer DrawPanels(const std::vector<PreviewPanel>& panels);

namespace detail
{

PreviewImage::Pointer DrawBeforeAndAfter(const PreviewPanel& input, const PreviewPanel& result);

} // namespace detail

/** The input, the result and their difference side by side, as the program's `--preview` draws them. */
template <typename TInputImage, typename TResultImage>
PreviewImage::Pointer DrawPreview(const TInputImage* input, const TResultImage* result)
{
  return detail::DrawBeforeAndAfter({"input", input}, {"result", result});
}

} // namespace hotv

#endif
