#ifndef hotvProjector_h
#define hotvProjector_h

#include "detail/hotvProjectionKernels.h"
#include "hotvParallelBeam.h"

#include <functional>

namespace hotv::detail
{

/** See MakeProjector. The result does not depend on the number of threads. */
class Projector final : public LinearOperator
{
public:
  /** The beam is complete. The image is the `part` of its volume, within each slice. */
  Projector(const Grid& sinograms, const ParallelBeam& beam, const Box& part, int channels, int threads);
  Projector(const Grid& sinograms, const ParallelBeam& beam, int channels, int threads)
      : Projector(sinograms, beam, {{}, beam.GetVolume(sinograms).size}, channels, threads)
  {
  }

  Field MakeDomain() const override { return Field(m_Volume, m_Channels); }
  Field MakeRange() const override { return Field(m_Sinograms, m_Channels); }
  /** Of the image, these use the first components, so it may have more. */
  void Forward(const Field& image, Field& measurements) const override;
  void AddAdjoint(const Field& measurements, Field& image) const override;

private:
  /** The angles that are seen from the rows, or from the columns. */
  struct Side
  {
    std::vector<View> views;
    Index length;
    Index lines;
    Index voxelStride;
    Index lineStride;
  };

  /** Calls `work(first plane, planes, part, parts)`, with enough parts to keep the threads busy. */
  void ForGroups(const std::function<void(Index, int, Index, Index)>& work) const;
  /** Copies a block of lines out of the planes, or adds it to them. */
  template <typename Value>
  void Transfer(const Side& side, const PaddedLines& lines, Index firstLine, Value* planes) const;

  Grid m_Sinograms;
  Grid m_Volume;
  int m_Channels;
  int m_Threads;
  std::array<Side, 2> m_Sides;
};

} // namespace hotv::detail

#endif
