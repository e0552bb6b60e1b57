#ifndef hotvPhantoms_h
#define hotvPhantoms_h

#include "detail/hotvGeneralImage.h"
#include "detail/hotvPhantomStudies.h"
#include "hotvPhantomOptions.h"

#include <span>
#include <string_view>

namespace hotv::detail
{

struct Phantom
{
  std::string_view name;
  double (*shape)(const Place&);
  Index4 size;
  /** The millimetres that the grid spans, for a shape that has a natural size. */
  std::optional<std::array<double, 3>> extent;
  /** In place of a shape: the several images of a study, which go into a folder. */
  std::vector<StudyImage> (*simulateScans)(const Grid&, double sigma, std::uint64_t seed) = nullptr;
  std::vector<StudyImage> (*simulateRawData)(const Scanner&, const Grid&, double sigma, std::uint64_t seed) = nullptr;
  double usualSigma = 0;

  bool IsStudy() const { return shape == nullptr; }

  /** The grid, and a derivation that names the phantom. Throws UsageError. */
  ImageHeader Describe(const PhantomOptions& options) const;

  /** Draws the shape, with Gaussian noise, into an image that has its memory. */
  void Fill(GeneralImage& image, const PhantomOptions& options) const;

  /** The images of a study. `place` names it if it is too large for the machine. Throws UsageError. */
  std::vector<StudyImage> Simulate(const Scanner& scanner, const PhantomOptions& options,
                                   const std::string& place) const;
};

std::span<const Phantom> GetPhantoms();

/** Throws hotv::Error, with the names that there are. */
const Phantom& FindPhantom(const std::string& name, bool isStudy);

/** Runs `work`, and turns a UsageError into a hotv::Error for a caller that has no command line. */
void WithoutUsageErrors(const std::function<void()>& work);

/** With the components as volumes, and the origin and the metadata of the study's header. */
GeneralImage::Pointer ToImage(const StudyImage& source, ImageHeader header);

} // namespace hotv::detail

#endif
