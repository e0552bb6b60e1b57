#ifndef hotvPETImageFilter_h
#define hotvPETImageFilter_h

#include "hotvTomographyImageFilter.h"

namespace hotv
{

/** \brief Reconstructs activity from the counts of direct planes, whose mean is
 *
 *     normalization * attenuation * P(psf * activity) + randoms + scatter.
 *
 * The four are optional sinograms on the grid of the counts. The centre of rotation is the middle bin by default.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class PETImageFilter : public TomographyImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(PETImageFilter, TomographyImageFilter, TInputImage, TOutputImage);

  /** The share of the pairs that survive, from 0 to 1. */
  itkSetInputMacro(AttenuationImage, TInputImage);
  itkGetInputMacro(AttenuationImage, TInputImage);
  /** The efficiency of each bin. Zero leaves it out, as in a gap between detectors. */
  itkSetInputMacro(NormalizationImage, TInputImage);
  itkGetInputMacro(NormalizationImage, TInputImage);
  /** Expected counts. */
  itkSetInputMacro(RandomsImage, TInputImage);
  itkGetInputMacro(RandomsImage, TInputImage);
  itkSetInputMacro(ScatterImage, TInputImage);
  itkGetInputMacro(ScatterImage, TInputImage);

protected:
  PETImageFilter()
  {
    for (const char* name : {"AttenuationImage", "NormalizationImage", "RandomsImage", "ScatterImage"})
      this->AddOptionalInputName(name);
  }

  /// @cond INTERNAL
  ParallelBeam MakeBeam() const override
  {
    ParallelBeam beam = Superclass::MakeBeam();
    beam.center = beam.center.value_or(static_cast<double>(this->GetSinogramGrid().size[0] - 1) / 2);
    return beam;
  }

  Sinograms MakeSinograms(Field values, const Box& box) const override
  {
    const auto read = [&](const TInputImage* image)
    {
      if (image != nullptr && image->GetNumberOfComponentsPerPixel() != 1)
        throw Error("the corrections have one channel");
      return image != nullptr ? this->ReadImage(*image, box) : Field();
    };
    return detail::MakePETSinograms(std::move(values), read(GetAttenuationImage()), read(GetNormalizationImage()),
                                    read(GetRandomsImage()), read(GetScatterImage()));
  }

  Index EstimateMemory(const Grid& piece, int components, int threads) const override
  {
    return Superclass::EstimateMemory(piece, components, threads) +
           4 * piece.GetNumberOfVoxels() * Index{sizeof(float)};
  }
  /// @endcond
};

} // namespace hotv

#endif
