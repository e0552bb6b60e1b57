#ifndef hotvBrainExtractionImageFilter_h
#define hotvBrainExtractionImageFilter_h

#include "detail/hotvException.h"
#include "detail/hotvFilterThreads.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvPixelAccess.h"
#include "hotvExtractBrain.h"
#include "hotvFilterMacros.h"
#include "hotvMetaData.h"

#include <itkImage.h>
#include <itkImageToImageFilter.h>
#include <itkMetaDataObject.h>

namespace hotv
{

/** \brief Makes the mask of the brain in a gradient-echo magnitude or a diffusion scan; see hotv::ExtractBrain.
 *
 * The volumes lie along a fourth axis, or are the components of the pixels. Of a scan with b-values all of them count,
 * and otherwise the first. The output is one inside and zero outside. The whole input is needed, so nothing streams.
 */
template <typename TInputImage, typename TOutputImage = itk::Image<std::uint8_t, 3>>
class BrainExtractionImageFilter : public itk::ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(BrainExtractionImageFilter, itk::ImageToImageFilter, TInputImage, TOutputImage);
  static_assert(TInputImage::ImageDimension >= 3 && TOutputImage::ImageDimension >= 3, "A brain needs a volume");

  /** One for each volume. By default they are those of the hotv::Acquisition that our readers record. */
  void SetBValues(const std::vector<double>& bValues)
  {
    if (std::exchange(m_BValues, bValues) != bValues)
      this->Modified();
  }
  const std::vector<double>& GetBValues() const { return m_BValues; }

  /** After an update; see BrainMask::isHead. */
  itkGetConstMacro(IsHead, bool);

protected:
  BrainExtractionImageFilter() = default;

  void GenerateOutputInformation() override
  {
    TOutputImage& output = *this->GetOutput();
    detail::SetGeometry(output, detail::GetGeometry(*this->GetInput()).Project(3), *this->GetInput());
    detail::WithModelExceptions([&] { detail::SetComponents(output, 1); });
    itk::MetaDataDictionary dictionary =
        detail::DescribeMap(this->GetInput()->GetMetaDataDictionary(), {"MASK", "", {}, "MR"});
    itk::EncapsulateMetaData(dictionary, metadata::DerivationLabel, std::string("brain mask"));
    itk::EncapsulateMetaData(dictionary, metadata::Derivation, std::string("brain extraction"));
    output.SetMetaDataDictionary(dictionary);
  }

  void EnlargeOutputRequestedRegion(itk::DataObject* output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  void GenerateInputRequestedRegion() override
  {
    const_cast<TInputImage*>(this->GetInput())->SetRequestedRegionToLargestPossibleRegion();
  }

  void GenerateData() override
  {
    const TInputImage& input = *this->GetInput();
    const std::vector<double> bValues =
        m_BValues.empty() ? GetAcquisition(input.GetMetaDataDictionary()).value_or(Acquisition()).bValues : m_BValues;
    BrainMask brain;
    detail::WithModelExceptions(
        [&]
        {
          if (detail::GetHeader(input).pixel.kind == detail::PixelKind::Complex)
            throw Error("brain extraction takes a magnitude, and this image is complex");
          Field image = detail::ReadVolumes(input);
          if (!bValues.empty())
            image = GetDiffusionBrightness(image, bValues);
          brain = ExtractBrain(image, detail::CountThreads(*this));
        });
    this->AllocateOutputs();
    std::ranges::copy(brain.mask, this->GetOutput()->GetBufferPointer());
    m_IsHead = brain.isHead;
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "BValues: " << m_BValues.size() << '\n' << indent << "IsHead: " << m_IsHead << '\n';
  }

private:
  std::vector<double> m_BValues;
  bool m_IsHead = false;
};

} // namespace hotv

#endif
