#ifndef hotvTomographyImageFilter_h
#define hotvTomographyImageFilter_h

#include "hotvMetaData.h"
#include "hotvReconstructTomography.h"
#include "hotvRegularizedImageFilter.h"

#include <itkMetaDataObject.h>

namespace hotv
{

/** \brief Reconstructs a volume from parallel-beam sinograms; see hotv::ReconstructTomography and hotv::ParallelBeam.
 *
 * The input has the axes (bin, angle, slice), as TiltSeriesReader gives them, and the components of its pixels are
 * channels. The output streams in slabs of slices. It is centred on the axis of rotation, and its values are for the
 * length of one voxel. The noise type is Poisson by default.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class TomographyImageFilter : public detail::WithRegularizer<RegularizedImageFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(TomographyImageFilter, RegularizedImageFilter, TInputImage, TOutputImage);

  /** In degrees. By default the input's metadata::ProjectionAngles, or else spread evenly over half a turn. */
  void SetAngles(const std::vector<double>& angles) { this->Change(m_Beam.angles, angles); }
  const std::vector<double>& GetAngles() const { return m_Beam.angles; }

  /** The bin on the axis of rotation, from 0. By default it is the input's metadata::CenterOfRotation, or is found; the
   * summary's parameters have it. */
  void SetCenterOfRotation(const std::optional<double>& bin) { this->Change(m_Beam.center, bin); }
  const std::optional<double>& GetCenterOfRotation() const { return m_Beam.center; }

  /** The voxels of a slice; 0, the default, for as many as there are bins. */
  void SetSliceSize(const std::array<Index, 2>& size) { this->Change(m_Beam.size, size); }
  const std::array<Index, 2>& GetSliceSize() const { return m_Beam.size; }

  /** See TomographyOptions. */
  itkSetMacro(Method, TomographyMethod);
  itkGetConstMacro(Method, TomographyMethod);
  itkSetMacro(NumberOfBaselineIterations, int);
  itkGetConstMacro(NumberOfBaselineIterations, int);
  itkSetMacro(PSFWidth, double);
  itkGetConstMacro(PSFWidth, double);

  /** The bytes that so many slices take beside the input and the output. This makes the automatic choices. */
  Index ComputeMemory(Index slices)
  {
    this->ComputeHalo();
    Grid piece = GetSinogramGrid();
    piece.size[2] = slices;
    return EstimateMemory(piece, this->GetLayout().GetNumberOfComponents(),
                          static_cast<int>(this->GetNumberOfWorkUnits()));
  }

protected:
  TomographyImageFilter() { this->SetNoiseType(NoiseType::Poisson); }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    detail::WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "Angles: " << m_Beam.angles.size() << '\n';
    os << indent << "CenterOfRotation: " << (m_Beam.center ? std::to_string(*m_Beam.center) : "automatic") << '\n';
    os << indent << "SliceSize: " << m_Beam.size[0] << ' ' << m_Beam.size[1] << '\n';
    os << indent << "Method: " << m_Method << '\n' << indent << "PSFWidth: " << m_PSFWidth << '\n';
    os << indent << "NumberOfBaselineIterations: " << m_NumberOfBaselineIterations << '\n';
  }

  /// @cond INTERNAL
  virtual ParallelBeam MakeBeam() const
  {
    ParallelBeam beam = m_Beam;
    if (beam.angles.empty())
      itk::ExposeMetaData(this->GetInput()->GetMetaDataDictionary(), metadata::ProjectionAngles, beam.angles);
    if (double center = 0; !beam.center && itk::ExposeMetaData(this->GetInput()->GetMetaDataDictionary(),
                                                               metadata::CenterOfRotation, center))
      beam.center = center;
    return beam.Complete(GetSinogramGrid());
  }

  virtual Sinograms MakeSinograms(Field values, const Box& /*box*/) const { return {std::move(values)}; }

  TomographyOptions MakeTomographyOptions(const SolverOptions& solver) const
  {
    return {this->MakeOptions(solver), m_Method, m_NumberOfBaselineIterations, m_PSFWidth};
  }

  Grid GetSinogramGrid() const { return detail::GetGrid(*this->GetInput()); }

  void ShapeOutput(TOutputImage& output) const override
  {
    if (this->GetMaskImage() != nullptr || this->GetDataWeightImage() != nullptr)
      throw Error("sinograms take no mask and no data weights");
    for (unsigned a = 0; a < std::min(3U, TInputImage::ImageDimension); ++a)
      if (this->GetAxisRole(a) != AxisRole::Space)
        throw Error("the axes of sinograms take no roles");
    const Grid volume = MakeBeam().GetVolume(GetSinogramGrid());
    detail::SetGrid(output, volume, this->GetLayout().GetNumberOfComponents());
    typename TOutputImage::PointType origin{};
    for (unsigned a = 0; a < std::min(3U, TOutputImage::ImageDimension); ++a)
      origin[a] = static_cast<double>(1 - volume.size[a]) / 2 * volume.spacing[a];
    output.SetOrigin(origin);
    output.SetMetaDataDictionary({});
  }

  Box ToOutputBox(const Box& box) const final { return Translate(box, detail::GetWholeBox(*this->GetOutput())); }
  Box ToInputBox(const Box& box) const final { return Translate(box, detail::GetWholeBox(*this->GetInput())); }
  const TInputImage* GetOriginal(unsigned /*output*/) const final { return nullptr; }

  double PlanModel(const detail::ImageLayout& /*layout*/, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    m_Plan.emplace(
        GetSinogramGrid(), [&](const Box& box) { return MakeSinograms(read(box).values, box); }, MakeBeam(),
        MakeTomographyOptions(solver));
    return detail::Everywhere;
  }

  void LimitHalo(Coordinates& halo) const override { halo[2] = std::min(halo[2], m_Plan->GetHalo()); }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& solver) override
  {
    ModelResult result = m_Plan->Apply(MakeSinograms(std::move(piece.field.values), piece.box), solver);
    piece.field = {std::move(result.image), {}};
    return result.summary;
  }

  Index EstimateMemory(const Grid& piece, int /*components*/, int threads) const override
  {
    return m_Plan->EstimateMemory(piece, threads);
  }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const override
  {
    return m_Plan->DescribeMethod();
  }
  Summary DescribePlan() const override { return m_Plan ? m_Plan->DescribeChoices() : Summary(); }
  /// @endcond

private:
  /** The same slices of the other image. */
  static Box Translate(const Box& box, Box whole)
  {
    whole.start[2] = box.start[2];
    whole.size[2] = box.size[2];
    return whole;
  }

  ParallelBeam m_Beam;
  TomographyMethod m_Method = TomographyMethod::Regularized;
  int m_NumberOfBaselineIterations = 0;
  double m_PSFWidth = 0;
  std::optional<detail::TomographyPlan> m_Plan;
};

} // namespace hotv

#endif
