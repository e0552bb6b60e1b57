#ifndef hotvImageIOFactory_h
#define hotvImageIOFactory_h

namespace hotv
{

/** Which of two readers or writers of a format ITK takes. */
enum class Precedence
{
  AfterITK, ///< HOTV adds only what none of the registered formats takes, such as a DICOM folder
  BeforeITK ///< HOTV takes every format that it knows
};

/** Lets itk::ImageFileReader and itk::ImageFileWriter use HOTV's formats. A later call replaces an earlier one.
 *
 * The name of a folder reads its DICOM series, and a name that ends in a slash writes one. Pixels are real values, in
 * single precision unless the file has more. Images are read and written whole. As ITK's writers do, it replaces an
 * existing output. */
void RegisterImageIOFactory(Precedence precedence = Precedence::AfterITK);

void UnregisterImageIOFactory();

} // namespace hotv

#endif
