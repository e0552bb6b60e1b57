#ifndef hotvSimulateStudy_h
#define hotvSimulateStudy_h

#include "hotvPhantomOptions.h"

#include <itkVectorImage.h>

#include <map>
#include <string>

namespace hotv
{

/** The images of a simulated study by their names, which are those of the files that `hotv phantom` writes. */
using SimulatedStudy = std::map<std::string, itk::VectorImage<float, 4>::Pointer>;

/** Simulates the study "qsm", "dti", "mri", "cine", "tilt-series" or "mr-pet", with its truth.
 *
 * Each scan can go straight into its filter. Echoes and diffusion volumes lie along the fourth axis, and carry their
 * hotv::Acquisition. K-space has a real and an imaginary component for each coil. A tilt series is given as sinograms,
 * which carry their angles. Unusable settings throw an itk::ExceptionObject. */
SimulatedStudy SimulateStudy(const std::string& name, const PhantomOptions& options = {});

} // namespace hotv

#endif
