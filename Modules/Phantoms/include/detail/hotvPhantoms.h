#ifndef hotvPhantoms_h
#define hotvPhantoms_h

#include "detail/hotvGeneralImage.h"
#include "detail/hotvPhantomStudies.h"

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

  /** `lengths` has two or three entries and `spacing` one or as many; either may be empty. Throws UsageError. */
  Geometry ChooseGrid(const std::vector<Index>& lengths, const std::vector<double>& spacing) const;

  /** Draws the shape, with Gaussian noise, into an image that has its memory. */
  void Fill(GeneralImage& image, double sigma, std::uint64_t seed) const;
};

std::span<const Phantom> GetPhantoms();

/** With the components as volumes, and the origin and the metadata of the study's header. */
GeneralImage::Pointer ToImage(const StudyImage& source, ImageHeader header);

} // namespace hotv::detail

#endif
