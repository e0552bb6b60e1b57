#include "detail/hotvImageHeader.h"

#include "detail/hotvVector3.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{

Vector4 Geometry::GetPosition(const Index4& index) const
{
  Vector4 position = origin;
  for (unsigned axis = 0; axis < 4; ++axis)
    for (unsigned i = 0; i < 4; ++i)
      position[i] += static_cast<double>(index[axis]) * spacing[axis] * axes[axis][i];
  return position;
}

double Geometry::GetDeterminant() const
{
  return Determinant(ToVector3(axes[0]), ToVector3(axes[1]), ToVector3(axes[2]));
}

Geometry Geometry::Project(unsigned dimension) const
{
  Geometry projected;
  const unsigned count = std::min(dimension, 4U);
  for (unsigned axis = 0; axis < count; ++axis)
  {
    projected.size[axis] = size[axis];
    projected.spacing[axis] = spacing[axis];
    projected.origin[axis] = origin[axis];
    std::copy_n(axes[axis].begin(), count, projected.axes[axis].begin());
  }
  // A slice that leaves the plane of the first two coordinates has no direction within that plane.
  const bool leavesPlane = dimension == 2 && std::hypot(axes[0][2], axes[1][2]) > 1e-4;

  if (leavesPlane || std::abs(projected.GetDeterminant()) < 1e-6)
    projected.axes = Geometry().axes;
  return projected;
}

Geometry Geometry::FoldFrames() const
{
  Geometry folded = Project(3);
  folded.size[2] = size[3];
  return size[2] == 1 ? folded : *this;
}

bool Geometry::Matches(const Geometry& other) const
{
  const auto close = [](const Vector4& a, const Vector4& b)
  { return std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) <= 1e-9 * (1 + std::abs(x)); }); };
  return size == other.size && close(spacing, other.spacing) && close(origin, other.origin) &&
         std::ranges::equal(axes, other.axes, close);
}

unsigned ImageHeader::GetFileDimension() const
{
  unsigned dimension = provenance ? std::max(provenance->dimension, 2U) : 2;
  while (dimension < 4 && !geometry.Project(dimension).Matches(geometry))
    ++dimension;
  return quantity && geometry.size[3] == 1 ? std::min(dimension, 3U) : dimension;
}

std::vector<std::filesystem::path> ImageHeader::GetSourceFiles() const
{
  std::vector<std::filesystem::path> files = sidecarFiles;
  if (provenance)
    files.insert(files.end(), provenance->files.begin(), provenance->files.end());
  return files;
}

std::shared_ptr<Provenance> MakeProvenance(std::vector<std::filesystem::path> files, const ImageHeader& header)
{
  auto source = std::make_shared<Provenance>();
  source->files = std::move(files);
  source->geometry = header.geometry;
  source->pixel = header.pixel;
  return source;
}

} // namespace hotv::detail
