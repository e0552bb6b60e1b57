#ifndef hotvRefinementImageFilter_h
#define hotvRefinementImageFilter_h

#include "detail/hotvNoiseImageFilterBase.h"
#include "hotvRefine.h"

namespace hotv
{

/** \brief The second stage of denoising, by itself; see hotv::Refine.
 *
 * The input is the noisy image, and the pilot a denoised one on the same grid. It streams.
 *
 * \code
 * refiner->SetInput(noisy);
 * refiner->SetPilotImage(denoiser->GetOutput());
 * \endcode
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class RefinementImageFilter : public detail::NoiseImageFilterBase<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(RefinementImageFilter, detail::NoiseImageFilterBase, TInputImage, TOutputImage);

  itkSetInputMacro(PilotImage, TOutputImage);
  itkGetInputMacro(PilotImage, TOutputImage);

protected:
  RefinementImageFilter() { this->AddRequiredInputName("PilotImage"); }

private:
  Index GetOwnReach(int axes) const override { return detail::GetRefinementReach(axes); }

  bool Refines() const override { return true; }

  void Process(detail::Piece& piece, int channel, const NoiseDescription& noise, int threads) override
  {
    if (GetPilotImage()->GetNumberOfComponentsPerPixel() != this->GetInput()->GetNumberOfComponentsPerPixel())
      throw Error("the pilot has another number of components than the image");
    const auto pilot = this->GetPixels(*GetPilotImage());
    piece.field.ExcludeNonFinite();
    const detail::ImageSample::Reader read = [&](const Box& box) {
      return MaskedField{detail::ReadPixels(pilot, this->GetLayout(), box), {}};
    };
    const MaskedField own =
        (this->CountSeparateChannels() > 1 ? detail::SelectChannel(read, channel) : read)(piece.box);
    piece.field.values = Refine(piece.field, own.values, noise, threads);
  }

  Index EstimateMemory(const Grid& piece, int components, int threads) const override
  {
    const Index voxels = piece.GetNumberOfVoxels();
    return (2 * components + 2) * voxels * Index{sizeof(float)} +
           std::max(voxels * detail::LevelBytesPerVoxel, detail::EstimateRefinementMemory(piece, components, threads));
  }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const override
  {
    return {"refined", "denoised with a pilot, by Wiener shrinkage and non-local means"};
  }
};

} // namespace hotv

#endif
