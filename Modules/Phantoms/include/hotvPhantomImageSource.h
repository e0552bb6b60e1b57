#ifndef hotvPhantomImageSource_h
#define hotvPhantomImageSource_h

#include "detail/hotvException.h"
#include "detail/hotvGeneralImage.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvPixelAccess.h"
#include "hotvFilterMacros.h"
#include "hotvPhantomOptions.h"

#include <itkImageSource.h>

namespace hotv
{

namespace detail
{

/** These throw hotv::Error for an unknown name or unusable options. */
ImageHeader DescribePhantom(const std::string& name, const PhantomOptions& options);
GeneralImage::Pointer DrawPhantom(const std::string& name, const PhantomOptions& options);

} // namespace detail

/** \brief Makes a test image with values from 0 to 255, as `hotv phantom` does.
 *
 * The pixels are scalars, and integer types round and clamp them. The image is always made whole. Unusable settings
 * throw an itk::ExceptionObject. For the several images of a study, see hotv::SimulateStudy.
 */
template <typename TImage>
class PhantomImageSource : public itk::ImageSource<TImage>
{
public:
  HOTV_FILTER(PhantomImageSource, itk::ImageSource, TImage);

  /** The volumes "head" (the default) and "enhanced-head", or the pictures "affine", "smooth", "waves" and "texture".
   */
  itkSetStringMacro(Name);
  itkGetStringMacro(Name);

  void SetOptions(const PhantomOptions& options)
  {
    if (std::exchange(m_Options, options) != options)
      this->Modified();
  }
  const PhantomOptions& GetOptions() const { return m_Options; }

protected:
  PhantomImageSource() = default;

  void GenerateOutputInformation() override
  {
    detail::WithModelExceptions(
        [this]
        {
          const detail::ImageHeader header = detail::DescribePhantom(m_Name, m_Options);
          if (TImage::ImageDimension < 3 && header.geometry.size[2] > 1)
            throw Error("the phantom has three axes, and the image type has two");
          detail::SetGeometry(*this->GetOutput(), header.geometry);
          detail::SetComponents(*this->GetOutput(), 1);
          this->GetOutput()->SetMetaDataDictionary(detail::ToDictionary(header));
        });
  }

  void EnlargeOutputRequestedRegion(itk::DataObject* output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  void GenerateData() override
  {
    const auto image = detail::DrawPhantom(m_Name, m_Options);
    this->AllocateOutputs();
    std::transform(image->GetBufferPointer(), image->GetBufferPointer() + image->GetPixelContainer()->Size(),
                   this->GetOutput()->GetBufferPointer(), detail::ConvertComponent<detail::ComponentOf<TImage>, float>);
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Name: " << m_Name << '\n' << indent << "Seed: " << m_Options.seed << '\n';
    os << indent << "NoiseLevel: " << m_Options.noiseLevel.value_or(0) << '\n';
  }

private:
  std::string m_Name = "head";
  PhantomOptions m_Options;
};

} // namespace hotv

#endif
