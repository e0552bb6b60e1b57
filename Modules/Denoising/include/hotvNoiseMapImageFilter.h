#ifndef hotvNoiseMapImageFilter_h
#define hotvNoiseMapImageFilter_h

#include "detail/hotvImageBridge.h"
#include "detail/hotvNoiseImageFilterBase.h"

namespace hotv
{

/** \brief The standard deviation of the noise at each voxel; see hotv::MapNoise.
 *
 * The output has one component, or one for each channel if they are separate. It is zero where the input has no data.
 * It streams. */
template <typename TInputImage, typename TOutputImage = itk::Image<float, TInputImage::ImageDimension>>
class NoiseMapImageFilter : public detail::NoiseImageFilterBase<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(NoiseMapImageFilter, detail::NoiseImageFilterBase, TInputImage, TOutputImage);

protected:
  NoiseMapImageFilter() = default;

private:
  Index GetOwnReach(int /*axes*/) const override { return 0; }
  const TInputImage* GetOriginal(unsigned /*output*/) const override { return nullptr; }

  void ShapeOutput(TOutputImage& output) const override
  {
    output.CopyInformation(this->GetInput());
    detail::SetComponents(output, this->CountSeparateChannels());
    output.SetMetaDataDictionary(detail::DescribeMap(this->GetInput()->GetMetaDataDictionary(), {"NOISE"}));
  }

  void Process(detail::Piece& piece, int /*channel*/, const NoiseDescription& noise, int threads) override
  {
    const Field levels = MapNoise(piece.field, noise, threads);
    // Volumes that are channels share their level.
    piece.field = {
        Field(levels.GetGrid(), static_cast<int>(Grid{this->GetLayout().GetChannelSize()}.GetNumberOfVoxels())), {}};
    for (int c = 0; c < piece.field.values.GetNumberOfComponents(); ++c)
      std::ranges::copy(levels.GetValues(), piece.field.values.GetComponent(c));
  }

  Index EstimateMemory(const Grid& piece, int components, int /*threads*/) const override
  {
    return piece.GetNumberOfVoxels() * (detail::LevelBytesPerVoxel + (components + 2) * Index{sizeof(float)});
  }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const override
  {
    return {"noise level", "standard deviation of the noise"};
  }
};

} // namespace hotv

#endif
