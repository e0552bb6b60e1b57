#ifndef hotvReadMeasurements_h
#define hotvReadMeasurements_h

#include <itkVectorImage.h>

#include <string>
#include <vector>

namespace hotv
{

/** The angles of so many projections, from a text file with one row or one column, for the SetAngles of the tomography
 * and PET filters. Failures throw an itk::ExceptionObject that names the file and the cause. */
std::vector<double> ReadProjectionAngles(const std::string& name, std::int64_t projections);

/** The measurements of a single-pixel camera, from an image or from a .txt, .csv or .tsv file. Such a file has one row,
 * or a line for each measurement and a column for each colour. Failures are thrown in the same way. */
itk::VectorImage<float, 4>::Pointer ReadMeasurements(const std::string& name);

} // namespace hotv

#endif
