#ifndef hotvImagePairFilter_h
#define hotvImagePairFilter_h

#include "hotvRegularizedImageFilter.h"

namespace hotv::detail
{

/** The base of the filters that match a second image to the first. A match may lie anywhere, so nothing streams. They
 * have no noise model, bounds or tolerance, and refuse a mask. */
template <typename TInputImage, typename TOutputImage>
class ImagePairFilter : public RegularizedImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_ABSTRACT_FILTER(ImagePairFilter, RegularizedImageFilter, TInputImage, TOutputImage);

  /** On the grid of the first. */
  itkSetInputMacro(SecondInput, TInputImage);
  itkGetInputMacro(SecondInput, TInputImage);

protected:
  ImagePairFilter() { this->AddRequiredInputName("SecondInput"); }

  virtual int CountComponents() const = 0;
  virtual ModelResult Match(const Field& first, const Field& second, const SolverOptions& solver,
                            std::vector<Field>& further) const = 0;

private:
  void ShapeOutput(TOutputImage& output) const final
  {
    if (this->GetMaskImage() != nullptr || this->GetDataWeightImage() != nullptr)
      throw Error("a pair takes no mask and no data weights; values that are not finite count as unknown");
    if (GetGrid(*this->GetInput()).size[3] > 1 ||
        this->GetInput()->GetNumberOfComponentsPerPixel() != GetSecondInput()->GetNumberOfComponentsPerPixel())
      throw Error("the two images must be one volume each, with the same channels");
    output.CopyInformation(this->GetInput());
    SetComponents(output, CountComponents());
    output.SetMetaDataDictionary({});
  }

  const TInputImage* GetOriginal(unsigned /*output*/) const final { return nullptr; }
  void EnlargeOutputRequestedRegion(itk::DataObject* output) final
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }
  /** It throws for settings that the images cannot have. */
  Index EstimateMemory(const Grid& piece, int components, int threads) const override = 0;

  double PlanModel(const ImageLayout& layout, const typename Superclass::BoxReader&, const SolverOptions&) final
  {
    EstimateMemory(layout.GetGrid(), 1, 1);
    return Everywhere;
  }

  Summary SolvePiece(Piece& piece, const SolverOptions& solver) final
  {
    ModelResult result =
        Match(piece.field.values, this->ReadImage(*GetSecondInput(), piece.box), solver, piece.further);
    piece.field = {std::move(result.image), {}};
    return result.summary;
  }
};

} // namespace hotv::detail

#endif
