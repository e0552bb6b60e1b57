#ifndef hotvKSpaceInputs_h
#define hotvKSpaceInputs_h

#include "detail/hotvRawSource.h"
#include "hotvAxisRole.h"

namespace hotv
{

/** The files of a raw MRI scan, and what they leave open. docs/mri.md describes the formats. */
struct KSpaceFiles
{
  /** ISMRMRD or fastMRI (.h5 or .mrd), BART (.cfl), NumPy (.npy) or complex NIfTI. */
  std::string samples;
  /** These two are optional, and may be .cfl, .npy or NIfTI. A .cfl file may hold two sets of sensitivities. */
  std::string sensitivities = {};
  std::string trajectory = {};
  /** With a trajectory file, the two or three lengths of the image. By default they are what the trajectory spans. */
  std::vector<std::int64_t> size = {};
  /** Up to three lengths in millimetres and a time in seconds. By default they are as recorded, or 1. */
  std::vector<double> spacing = {};
  /** For NumPy and NIfTI: the names x, y, z, coil, time and slice, in the file's own order. */
  std::vector<std::string> axes = {};
  /** Which of an ISMRMRD file's contrasts and sets is read, counted from 1. */
  std::optional<int> contrast = {};
  /** Which of its stacks is read, counted from 1, if it has slices of several orientations or several slabs. */
  std::optional<int> stack = {};
};

/** \brief Opens raw k-space as the inputs of MRIReconstructionImageFilter or MRPETImageFilter.
 *
 * It reads the headers at once, and the samples slice by slice when the filter asks for them. Like a reader, it must
 * live until the pipeline has been updated. Failures throw an itk::ExceptionObject whose description is one line that
 * names the file and the cause.
 */
class KSpaceInputs
{
public:
  /** Its axes are x, y, z or the slices, and time. Each coil has a real and an imaginary component. */
  using ImageType = itk::VectorImage<float, 4>;

  explicit KSpaceInputs(const KSpaceFiles& files);

  /** Sets all the raw inputs of a filter of ImageType, the size of its image, and whether the slices are separate. An
   * MRPETImageFilter must have its counts already, since their bins must be as wide as the voxels. */
  template <typename TFilter>
  void Connect(TFilter& filter)
  {
    if constexpr (requires { filter.SetKSpaceImage(GetSamples()); })
    {
      PrepareBeside(const_cast<ImageType*>(filter.GetInput()));
      filter.SetKSpaceImage(GetSamples());
      if (GetTrajectory() != nullptr)
        filter.SetSliceSize({m_Size[0], m_Size[1]});
    }
    else
    {
      Prepare(true);
      filter.SetInput(GetSamples());
      filter.SetImageSize(GetImageSize<TFilter::OutputImageType::ImageDimension>());
      filter.SetSecondSensitivityImage(GetSecondSensitivities());
      filter.SetAxisRole(2, GetNumberOfSlices() > 1 ? AxisRole::Separate : AxisRole::Space);
    }
    filter.SetCalibrationImage(GetCalibration());
    filter.SetSensitivityImage(GetSensitivities());
    filter.SetTrajectoryImage(GetTrajectory());
    filter.SetNoiseImage(GetNoise());
  }

  /** The inputs one by one. Those that the scan lacks are null. */
  ImageType* GetSamples() const { return Get(Samples); }
  ImageType* GetCalibration() const { return Get(Calibration); }
  ImageType* GetSensitivities() const { return Get(Sensitivities); }
  ImageType* GetSecondSensitivities() const { return Get(SecondSensitivities); }
  ImageType* GetTrajectory() const { return Get(Trajectory); }
  ImageType* GetNoise() const { return Get(Noise); }

  /** The slices that were excited one by one. A volume counts as one. */
  Index GetNumberOfSlices() const { return m_Scan.samples.slices; }
  Index GetNumberOfFrames() const { return m_Scan.samples.size[3]; }

  /** The part of the reconstructed image that the scan is meant to show, which leaves out any oversampling. Give it to
   * an itk::RegionOfInterestImageFilter. */
  ImageType::RegionType GetFieldOfView() const;

  /// @cond INTERNAL
  const detail::RawScan& GetScan() const { return m_Scan; }
  /** The bytes of the connected inputs while a slice is read, and while it is solved. */
  Index GetReadingBytes() const { return m_Held + 2 * m_Streamed; }
  Index GetHeldBytes() const { return GetNumberOfSlices() > 1 ? m_Held + m_Streamed : 0; }
  /// @endcond

private:
  enum Part
  {
    Samples,
    Calibration,
    Sensitivities,
    Trajectory,
    Noise,
    SecondSensitivities,
    Parts
  };

  ImageType* Get(Part part) const { return m_Sources[part] ? m_Sources[part]->GetOutput() : nullptr; }

  template <unsigned VDimension>
  itk::Size<VDimension> GetImageSize() const
  {
    itk::Size<VDimension> size{};
    std::copy_n(m_Size.begin(), VDimension, size.begin());
    return size;
  }

  void Open(const KSpaceFiles& files);
  /** `streams` says that the filter takes the samples and the calibration lines slice by slice. */
  void Prepare(bool streams);
  void PrepareBeside(ImageType* counts);

  std::string m_Name;
  detail::RawScan m_Scan;
  Coordinates m_Size{}; ///< of the image
  std::array<detail::RawSource::Pointer, Parts> m_Sources;
  Index m_Held = 0;
  Index m_Streamed = 0;
};

} // namespace hotv

#endif
