#ifndef hotvInpaintingImageFilter_h
#define hotvInpaintingImageFilter_h

#include "hotvDenoisingImageFilterBase.h"
#include "hotvInpaint.h"

namespace hotv
{

/** \brief Fills holes; see hotv::Inpaint.
 *
 * The holes are the voxels that are not zero in the hole image, and those that are not finite. The noise type is none
 * by default. A streamed piece has a halo of 64 voxels, so a wider hole should not be streamed.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class InpaintingImageFilter : public detail::WithRegularizer<DenoisingImageFilterBase<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(InpaintingImageFilter, DenoisingImageFilterBase, TInputImage, TOutputImage);
  using HoleImageType = typename Superclass::MaskImageType;

  /** Optional. It lies on the input's grid, like the mask. */
  itkSetInputMacro(HoleImage, HoleImageType);
  itkGetInputMacro(HoleImage, HoleImageType);

protected:
  InpaintingImageFilter()
  {
    this->AddOptionalInputName("HoleImage");
    this->SetNoiseType(NoiseType::None);
  }

private:
  bool ExpectsHoles() const override { return true; }

  void AmendInputs(MaskedField& field, const Box& box) const override
  {
    detail::MarkHoles(field, GetHoleImage() != nullptr ? this->ReadMask(*GetHoleImage(), box) : Mask());
  }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& options) override
  {
    detail::RequireData(piece.field);
    return Superclass::SolvePiece(piece, options);
  }
};

} // namespace hotv

#endif
