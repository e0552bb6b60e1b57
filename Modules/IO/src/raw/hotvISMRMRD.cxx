#include "hotvISMRMRD.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "hotvISMRMRDHeader.h"
#include "hotvReadoutCrop.h"
#include "hotvReadoutIndex.h"

namespace hotv::detail
{
namespace
{

using namespace ISMRMRD;

/** Puts the readouts of a file in their places. */
class Readouts
{
public:
  Readouts(const std::filesystem::path& path, const RawOptions& options)
      : m_File(path), m_Header(m_File.ReadHeader()), m_Encoding(m_Header.encoding[0]),
        m_Index(m_File, m_Header, options), m_Spaces(path, m_Encoding), m_Size(m_Spaces.recon)
  {
    if (m_Encoding.trajectory == TrajectoryType::EPI)
      Refuse(path, "is echo-planar, whose ghosts and ramps must be corrected first");
    if (IsCartesian())
      ChooseGrid();
    else
      SurveyTrajectory();
    m_SampleSize[3] = std::ssize(m_Index.frames);
  }

  static RawScan Describe(const std::shared_ptr<Readouts>& self)
  {
    const Readouts& own = *self;
    const ReadoutIndex& index = own.m_Index;
    const int components = 2 * index.GetFirst().active_channels;
    const Index slices = std::ssize(index.slices);
    const Coordinates& size = own.m_SampleSize;
    RequireMemory(own.m_File.GetPath(), sizeof(float) * static_cast<double>(components) * static_cast<double>(size[0]) *
                                            static_cast<double>(size[1]) * static_cast<double>(size[2] * size[3]));
    RawScan scan;
    scan.samples = {size, slices, components,
                    [self](Index slice)
                    {
                      return self->IsCartesian() ? self->ReadLines(self->m_Index.imaging, slice, self->m_SampleSize)
                                                 : self->ReadOffGrid(slice);
                    }};
    if (!own.IsCartesian())
      scan.trajectory = {size, slices, own.GetAxes(), [self](Index slice) { return self->ReadTrajectory(slice); }};
    else if (const Coordinates frame{size[0], size[1], size[2], 1}; !index.calibration.empty())
      scan.calibration = {frame, slices, components, [self, frame](Index slice) {
                            return self->ReadLines(self->m_Index.calibration, slice, frame);
                          }};
    if (!index.noise.empty())
      scan.noise = {{own.CountNoise(), 1, 1, 1}, 1, components, [self](Index) { return self->ReadNoise(); }};
    scan.header.geometry = index.GetGeometry(own.m_Size, own.m_Spaces.spacing);
    scan.header.acquisition = DescribeSequence(own.m_Header, index.GetFirst().idx.contrast, size[3]);
    scan.header.sidecarFiles = {own.m_File.GetPath()};
    const Coordinates& recon = own.m_Spaces.recon;
    scan.crop = {recon[0], recon[1], own.m_Size[2] > 1 ? recon[2] : 0, 0};
    return scan;
  }

private:
  using Head = ReadoutIndex::Head;
  using List = ReadoutIndex::List;

  bool IsCartesian() const { return m_Encoding.trajectory == TrajectoryType::CARTESIAN; }
  int GetAxes() const { return m_Size[2] > 1 ? 3 : 2; }
  static Index GetLength(const Head& head) { return ReadoutIndex::GetLength(head); }
  static Index GetEcho(const Head& head)
  {
    return head.center_sample > 0 ? head.center_sample : head.number_of_samples / 2;
  }

  /** Readouts that are a whole number of times as long as the header says are oversampled by that number. */
  Index FindUnstatedOversampling() const
  {
    Index span = 0;
    for (const std::uint32_t n : m_Index.imaging)
    {
      const Head& head = m_Index.heads[n];
      const Index before = GetEcho(head) - head.discard_pre;
      span = std::max(span, 2 * std::max(before, GetLength(head) - before));
    }
    const double ratio = static_cast<double>(span - 2) / static_cast<double>(m_Spaces.encoded[0]);
    if (ratio < 1.2)
      return 1;
    if (ratio < 1.5 || ratio > 8.5 ||
        std::abs(ratio - std::round(ratio)) > 0.1 + 2 / static_cast<double>(m_Spaces.encoded[0]))
      Refuse(m_File.GetPath(), Text("has readouts that span ", span, " samples, and its header says ",
                                    m_Spaces.encoded[0], "; their field of view is in doubt"));
    return std::lround(ratio);
  }

  /** The encoded field of view, at the spacing of the recon space. The readout's oversampling is taken out first. */
  void ChooseGrid()
  {
    const Index further = FindUnstatedOversampling();
    const Index length = further * m_Spaces.encoded[0];
    for (int a = 0; a < 3; ++a)
      m_Size[a] = std::max(1L, std::lround(m_Spaces.oversampling[a] * static_cast<double>(m_Size[a])));
    m_Readout = m_Size[0] *= further;
    // A partial echo would leak into its missing part, so its oversampling stays until the end.
    const auto isFull = [&](std::uint32_t n)
    {
      const Head& head = m_Index.heads[n];
      return GetEcho(head) - head.discard_pre + 1 >= length / 2 && GetLength(head) >= length - 1;
    };
    if (m_Readout <= length && std::ranges::all_of(m_Index.imaging, isFull))
      m_Size[0] = std::min(m_Size[0], m_Spaces.recon[0]);
    m_SampleSize = m_Size;
  }

  /** Finds the number of samples, what the third coordinate is, and the unit. */
  void SurveyTrajectory()
  {
    std::map<std::pair<int, Index>, Index> lines;
    std::array<double, 3> reach{};
    bool hasPartitions = false;
    bool climbs = false;
    bool isSigned = false;
    m_SampleSize = {1, 1, 1, 1};
    for (const std::uint32_t n : m_Index.imaging)
    {
      const Head& head = m_Index.heads[n];
      const Index stride = head.trajectory_dimensions;
      if (stride < 2)
        Refuse(m_File.GetPath(), Text("is not Cartesian, and readout ", n, " has no trajectory"));
      m_SampleSize[0] = std::max(m_SampleSize[0], GetLength(head));
      m_SampleSize[1] = std::max(m_SampleSize[1], ++lines[{head.idx.slice, m_Index.GetFrame(head)}]);
      hasPartitions = hasPartitions || head.idx.kspace_encode_step_2 > 0 || stride == 2;
      const float* first = m_File.Read(n).traj + head.discard_pre * stride;
      for (Index i = 0; i < GetLength(head); ++i)
        for (Index a = 0; a < std::min<Index>(stride, GetAxes()); ++a)
        {
          const float k = first[i * stride + a];
          reach[a] = std::max<double>(reach[a], std::abs(k));
          climbs = climbs || (a == 2 && k != first[a]);
          isSigned = isSigned || (a == 2 && k < 0);
        }
    }
    // A stack has its third coordinate in the counter. A further one that is never negative is a density weight.
    m_IsStack = GetAxes() == 3 && hasPartitions && !(climbs && isSigned);
    reach[2] = m_IsStack ? 0 : reach[2];
    m_Scales = m_Spaces.FindTrajectoryScales(m_File.GetPath(), reach);
  }

  static Index GetCounter(const Head& head, int axis)
  {
    return axis == 1 ? head.idx.kspace_encode_step_1 : head.idx.kspace_encode_step_2;
  }

  /** The counter at the centre of k-space, along the second or third axis. A reference scan may count by itself. */
  Index FindCenter(const List& list, int axis) const
  {
    const auto& limit =
        axis == 1 ? m_Encoding.encodingLimits.kspace_encoding_step_1 : m_Encoding.encodingLimits.kspace_encoding_step_2;
    const Index stated = limit && limit->center > 0 ? limit->center : m_Spaces.encoded[axis] / 2;
    if (&list == &m_Index.imaging)
      return stated;
    const auto getCounter = [&](std::uint32_t n) { return GetCounter(m_Index.heads[n], axis); };
    const auto [low, high] = std::ranges::minmax(list, {}, getCounter);
    const Index middle = (getCounter(low) + getCounter(high) + 1) / 2;
    return getCounter(low) == 0 && 2 * std::abs(middle - stated) > middle ? middle : stated;
  }

  /** The coils of a Cartesian readout, one in each row, with the centre at half the length. */
  Field ReadLine(std::uint32_t n)
  {
    const ISMRMRD_Acquisition& readout = m_File.Read(n);
    const Head& head = readout.head;
    Field line(Grid{{m_Readout, head.active_channels, 1, 1}}, 2);
    const bool isReversed = ReadoutIndex::Has(head, {ISMRMRD_ACQ_IS_REVERSE});
    Index low = m_Readout;
    Index high = 0;
    for (Index coil = 0; coil < head.active_channels; ++coil)
      for (Index i = head.discard_pre; i < head.discard_pre + GetLength(head); ++i)
        if (const Index x = (isReversed ? head.number_of_samples - 1 - i : i) - GetEcho(head) + m_Readout / 2;
            x >= 0 && x < m_Readout)
        {
          line.GetComponent(0)[coil * m_Readout + x] = readout.data[coil * head.number_of_samples + i].real();
          line.GetComponent(1)[coil * m_Readout + x] = readout.data[coil * head.number_of_samples + i].imag();
          low = std::min(low, x);
          high = std::max(high, x);
        }
    line = m_Crop.Narrow(std::move(line), m_Size[0]);
    // What has leaked beyond the ends of a short reference line was not measured.
    for (Index i = 0; i < std::ssize(line.GetValues()) && high - low + 2 < m_Readout; ++i)
      if (const Index x = (i % m_Size[0] - m_Size[0] / 2) * m_Readout / m_Size[0] + m_Readout / 2; x < low || x > high)
        line.GetValues()[i] = 0;
    return line;
  }

  /** Calls `visit(readout, offset of its row)` for those of a slice that lie on a grid of this size. */
  void ForRows(const List& list, Index slice, const Grid& grid,
               const std::function<void(std::uint32_t, Index)>& visit) const
  {
    std::vector<Index> lines(grid.size[3]);
    const Coordinates center{0, FindCenter(list, 1), FindCenter(list, 2)};
    for (const std::uint32_t n : list)
      if (const Head& head = m_Index.heads[n]; head.idx.slice == m_Index.heads[m_Index.slices[slice]].idx.slice)
      {
        Coordinates at{0, 0, 0, grid.size[3] > 1 ? m_Index.GetFrame(head) : 0};
        for (const int a : {1, 2})
          at[a] = grid.size[a] > 1 ? GetCounter(head, a) - center[a] + grid.size[a] / 2 : 0;
        at[1] = IsCartesian() ? at[1] : lines[at[3]]++;
        if (grid.Contains(at))
          visit(n, grid.ToOffset(at));
      }
  }

  /** Copies the samples of a readout as they are. */
  void CopySamples(std::uint32_t n, Field& field, Index offset, float scale = 1)
  {
    const ISMRMRD_Acquisition& readout = m_File.Read(n);
    for (int coil = 0; coil < readout.head.active_channels; ++coil)
      for (Index i = 0; i < GetLength(readout.head); ++i)
      {
        const std::complex<float> value =
            scale * readout.data[coil * readout.head.number_of_samples + readout.head.discard_pre + i];
        field.GetComponent(2 * coil)[offset + i] = value.real();
        field.GetComponent(2 * coil + 1)[offset + i] = value.imag();
      }
  }

  Field ReadLines(const List& list, Index slice, const Coordinates& size)
  {
    Field field(Grid{size}, 2 * m_Index.GetFirst().active_channels);
    std::map<Index, float> averages;
    ForRows(list, slice, field.GetGrid(),
            [&](std::uint32_t n, Index offset)
            {
              const Field line = ReadLine(n);
              const float share = 1 / ++averages[offset];
              for (int c = 0; c < field.GetNumberOfComponents(); ++c)
                for (Index x = 0; x < size[0]; ++x)
                {
                  float& mean = field.GetComponent(c)[offset + x];
                  mean += share * (line.GetComponent(c % 2)[c / 2 * size[0] + x] - mean);
                }
            });
    return field;
  }

  /** Samples that are finer than the recon space are left out. */
  Field ReadOffGrid(Index slice)
  {
    Field field(Grid{m_SampleSize}, 2 * m_Index.GetFirst().active_channels);
    ForRows(m_Index.imaging, slice, field.GetGrid(),
            [&](std::uint32_t n, Index offset) { CopySamples(n, field, offset); });
    ClearBeyondGrid(ReadCoordinates(slice), field);
    return field;
  }

  Field ReadTrajectory(Index slice)
  {
    Field field = ReadCoordinates(slice);
    ClearBeyondGrid(field, field);
    return field;
  }

  void ClearBeyondGrid(const Field& trajectory, Field& field) const
  {
    for (Index i = 0; i < field.GetGrid().GetNumberOfVoxels(); ++i)
      for (int a = 0; a < GetAxes(); ++a)
        if (2 * std::abs(trajectory.GetComponent(a)[i]) > static_cast<float>(m_Size[a] + 1))
          for (int c = 0; c < field.GetNumberOfComponents(); ++c)
            field.GetComponent(c)[i] = 0;
  }

  /** In cycles over the recon space. */
  Field ReadCoordinates(Index slice)
  {
    Field field(Grid{m_SampleSize}, GetAxes());
    const Index center = FindCenter(m_Index.imaging, 2);
    ForRows(m_Index.imaging, slice, field.GetGrid(),
            [&](std::uint32_t n, Index offset)
            {
              const ISMRMRD_Acquisition& readout = m_File.Read(n);
              const Head& head = readout.head;
              for (Index i = 0; i < GetLength(head); ++i)
                for (int a = 0; a < GetAxes(); ++a)
                  field.GetComponent(a)[offset + i] = static_cast<float>(
                      a == 2 && m_IsStack ? static_cast<double>(GetCounter(head, 2) - center) / m_Spaces.oversampling[2]
                      : a < head.trajectory_dimensions
                          ? m_Scales[a] * readout.traj[(head.discard_pre + i) * head.trajectory_dimensions + a]
                          : 0);
            });
    return field;
  }

  Index CountNoise() const
  {
    Index count = 0;
    for (const std::uint32_t n : m_Index.noise)
      count += GetLength(m_Index.heads[n]);
    return std::max<Index>(count, 1);
  }

  /** At the level of the image's samples, which have another bandwidth and may be averages. The receiver's filter
   * takes a share of the noise scan's power at the ends of the band, where no image lies. */
  Field ReadNoise()
  {
    std::set<int> averages;
    for (const std::uint32_t n : m_Index.imaging)
      averages.insert(IsCartesian() ? m_Index.heads[n].idx.average : 0);
    const auto& system = m_Header.acquisitionSystemInformation;
    const float stated = system && system->relativeReceiverNoiseBandwidth ? *system->relativeReceiverNoiseBandwidth : 1;
    const float share = stated > 0.1F && stated < 1 ? stated : 1;
    Field field(Grid{{CountNoise(), 1, 1, 1}}, 2 * m_Index.GetFirst().active_channels);
    Index offset = 0;
    for (const std::uint32_t n : m_Index.noise)
    {
      const float ratio = m_Index.heads[n].sample_time_us / m_Index.GetFirst().sample_time_us;
      CopySamples(
          n, field, offset,
          std::sqrt((std::isnormal(ratio) ? std::abs(ratio) : 1) / share / static_cast<float>(averages.size())));
      offset += GetLength(m_Index.heads[n]);
    }
    return field;
  }

  ISMRMRDFile m_File;
  IsmrmrdHeader m_Header;
  Encoding m_Encoding;
  ReadoutIndex m_Index;
  EncodingSpaces m_Spaces;
  Coordinates m_Size; ///< of the image that is reconstructed
  Coordinates m_SampleSize{};
  Index m_Readout = 0; ///< its length before it is narrowed
  ReadoutCrop m_Crop;
  bool m_IsStack = false;
  std::array<double, 3> m_Scales{};
};

} // namespace

RawScan OpenISMRMRD(const std::filesystem::path& path, const RawOptions& options)
{
  if (std::optional<RawScan> scan = OpenFastMRI(path, options))
    return std::move(*scan);
  return Readouts::Describe(std::make_shared<Readouts>(path, options));
}

} // namespace hotv::detail
