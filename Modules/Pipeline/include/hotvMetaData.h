#ifndef hotvMetaData_h
#define hotvMetaData_h

/** Entries of an image's itk::MetaDataDictionary through which readers, filters and writers inform each other. */
namespace hotv::metadata
{

/** `std::vector<double>{lowest, highest}`: voxels in this closed range are padding, not measurements. Filters leave
 * them out, as if masked, and pass them through. */
inline constexpr const char* PaddingRange = "HOTV_PaddingRange";

/** `std::string`: how the image was computed, for instance "TGV2 denoising, weights 7, 3". Each filter appends to it,
 * and writers record it where the format has a place. */
inline constexpr const char* Derivation = "HOTV_Derivation";

/** `std::string`: the short name of the latest step, for instance "TGV2 denoised", for series descriptions. */
inline constexpr const char* DerivationLabel = "HOTV_DerivationLabel";

/** `std::vector<std::string>`: one name, which may be empty, for each component of the pixels. It says that they are
 * the channels of a microscope, each with a noise of its own; see ModelImageFilter::SetSeparateChannels. */
inline constexpr const char* ChannelNames = "HOTV_ChannelNames";

/** `std::vector<double>`: the degrees at which the rows of a sinogram were taken. */
inline constexpr const char* ProjectionAngles = "HOTV_ProjectionAngles";

/** `double`: the bin of a sinogram that lies on the axis of rotation, from 0, if its views have been aligned to one. */
inline constexpr const char* CenterOfRotation = "HOTV_CenterOfRotation";

} // namespace hotv::metadata

#endif
