#ifndef hotvTestImages_h
#define hotvTestImages_h

#include "hotvFileOptions.h"

#include <gtest/gtest.h>
#include <itkVectorImage.h>

#include <functional>

namespace hotv::test
{

/** Holds any file, so that tests need not instantiate readers and writers of their own. */
using Image = itk::VectorImage<float, 4>;

/** An image of one to four axes. Its values, components first, are `values`, or else 0, 1, 2 and so on. */
Image::Pointer MakeImage(const std::vector<std::size_t>& size, const std::vector<float>& values = {},
                         unsigned components = 1);

/** Gives the image uneven spacing, an origin, and axes that are rotated about all three. */
void MakeOblique(Image& image);

Image::Pointer ReadImage(const std::string& name, const std::string& series = {},
                         IrregularSlices irregular = IrregularSlices::Refuse);
void WriteImage(const Image* image, const std::string& name, bool overwrite = false);

std::vector<float> GetValues(const Image* image);

/** The RMS difference of the values in two files. */
double GetDistance(const std::string& a, const std::string& b);

/** The position of a voxel, from spacing, origin and direction. */
std::array<double, 3> GetPosition(const Image* image, long x, long y, long z);

/** The same geometry, and values within `maxError`. */
::testing::AssertionResult AreAlike(const Image* image, const Image* reference, double maxError = 0);

/** The description of the itk::ExceptionObject that `work` throws; "no error" if it throws none. */
std::string GetError(const std::function<void()>& work);

std::string GetReadError(const std::string& name, const std::string& series = {});
std::string GetWriteError(const Image* image, const std::string& name, bool overwrite = false);

/** What the reader had to assume, all in one text. */
std::string GetReadWarnings(const std::string& name);
/** Writes the image, over an earlier output, and returns what the format could not keep. */
std::string GetWriteWarnings(const Image* image, const std::string& name, OutputType type = OutputType::Default,
                             unsigned divisions = 1);

/** The first value of every slice. */
std::vector<float> GetCorners(const Image* image);

} // namespace hotv::test

#endif
