#include "hotvISMRMRD.h"

#include "detail/hotvFourierTransform.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvVector3.h"
#include "hotvISMRMRDFile.h"

#include <cstring>
#include <map>
#include <set>

namespace hotv::detail
{
namespace
{

using namespace ISMRMRD;
using Head = ISMRMRD_AcquisitionHeader;

bool Has(const Head& head, std::initializer_list<int> flags)
{
  return std::ranges::any_of(flags, [&](int flag) { return ismrmrd_is_flag_set(head.flags, flag); });
}

/** Of a member of ISMRMRD's packed headers, which may lie at any address. */
Vector3 ToVector(const void* member)
{
  std::array<float, 3> values{};
  std::memcpy(values.data(), member, sizeof(values));
  return {values[0], values[1], values[2]};
}

template <typename Key>
Index Rank(const std::set<Key>& keys, const Key& key)
{
  return std::distance(keys.begin(), keys.find(key));
}

/** The readouts of a file, sorted by what they are for. */
class Readouts
{
public:
  Readouts(const std::filesystem::path& path, std::optional<int> contrast)
      : m_File(path), m_Header(m_File.ReadHeader()), m_Encoding(m_Header.encoding[0]), m_Heads(m_File.ListReadouts())
  {
    if (m_Encoding.trajectory == TrajectoryType::EPI)
      Refuse(path, "is echo-planar, whose ghosts and ramps must be corrected first");
    Sort(contrast);
    ChooseGrid();
  }

  static RawScan Describe(const std::shared_ptr<Readouts>& self)
  {
    const Readouts& own = *self;
    const int components = 2 * own.GetFirst().active_channels;
    const Index slices = std::ssize(own.m_Slices);
    const Coordinates& size = own.m_SampleSize;
    RequireMemory(own.m_File.GetPath(), sizeof(float) * static_cast<double>(components) * static_cast<double>(size[0]) *
                                            static_cast<double>(size[1]) * static_cast<double>(size[2] * size[3]));
    RawScan scan;
    scan.samples = {size, slices, components,
                    [self](Index slice) { return self->Read(self->m_Imaging, slice, self->m_SampleSize); }};
    if (!own.IsCartesian())
      scan.trajectory = {size, slices, own.m_Size[2] > 1 ? 3 : 2,
                         [self](Index slice) { return self->ReadTrajectory(slice); }};
    else if (const Coordinates frame{size[0], size[1], size[2], 1}; own.m_HasOwnCalibration)
      scan.calibration = {frame, slices, components,
                          [self, frame](Index slice) { return self->Read(self->m_Calibration, slice, frame); }};
    if (!own.m_Noise.empty())
      scan.noise = {{own.CountNoise(), 1, 1, 1}, 1, components, [self](Index) { return self->ReadNoise(); }};
    scan.header.geometry = own.GetGeometry();
    scan.header.acquisition = own.GetAcquisition();
    scan.header.sidecarFiles = {own.m_File.GetPath()};
    scan.crop = own.m_Crop;
    return scan;
  }

private:
  using List = std::vector<std::uint32_t>;

  bool IsCartesian() const { return m_Encoding.trajectory == TrajectoryType::CARTESIAN; }
  const Head& GetFirst() const { return m_Heads[m_Imaging[0]]; }
  static Index GetLength(const Head& head)
  {
    return std::max(0, head.number_of_samples - head.discard_pre - head.discard_post);
  }
  Index GetFrame(const Head& head) const { return Rank(m_Frames, {head.idx.repetition, head.idx.phase}); }

  void Sort(std::optional<int> contrast)
  {
    std::set<std::pair<int, int>> contrasts;
    for (std::uint32_t n = 0; n < m_Heads.size(); ++n)
    {
      const Head& head = m_Heads[n];
      if (Has(head, {ISMRMRD_ACQ_IS_NOISE_MEASUREMENT}))
        m_Noise.push_back(n);
      else if (head.encoding_space_ref == 0 &&
               !Has(head, {ISMRMRD_ACQ_IS_NAVIGATION_DATA, ISMRMRD_ACQ_IS_PHASECORR_DATA,
                           ISMRMRD_ACQ_IS_HPFEEDBACK_DATA, ISMRMRD_ACQ_IS_DUMMYSCAN_DATA,
                           ISMRMRD_ACQ_IS_RTFEEDBACK_DATA, ISMRMRD_ACQ_IS_SURFACECOILCORRECTIONSCAN_DATA,
                           ISMRMRD_ACQ_IS_PHASE_STABILIZATION_REFERENCE, ISMRMRD_ACQ_IS_PHASE_STABILIZATION}))
      {
        const bool isBoth = Has(head, {ISMRMRD_ACQ_IS_PARALLEL_CALIBRATION_AND_IMAGING});
        const bool isOnly = !isBoth && Has(head, {ISMRMRD_ACQ_IS_PARALLEL_CALIBRATION});
        if (isBoth || isOnly)
          m_Calibration.push_back(n);
        m_HasOwnCalibration = m_HasOwnCalibration || isOnly;
        if (!isOnly)
        {
          m_Imaging.push_back(n);
          contrasts.emplace(head.idx.set, head.idx.contrast);
        }
      }
    }
    if (m_Imaging.empty())
      Refuse(m_File.GetPath(), "has no readouts for an image");
    if (contrast ? *contrast >= std::ssize(contrasts) : contrasts.size() > 1)
      Refuse(m_File.GetPath(),
             Text("has ", contrasts.size(), " contrasts or sets; choose one of them with --contrast"));
    const std::pair<int, int> chosen = *std::next(contrasts.begin(), contrast.value_or(0));
    const auto isOther = [&](std::uint32_t n)
    { return std::pair<int, int>(m_Heads[n].idx.set, m_Heads[n].idx.contrast) != chosen; };
    std::erase_if(m_Imaging, isOther);
    if (!std::ranges::all_of(m_Calibration, isOther))
      std::erase_if(m_Calibration, isOther);
    for (const List* list : {&m_Imaging, &m_Calibration, &m_Noise})
      for (const std::uint32_t n : *list)
        if (m_Heads[n].active_channels != GetFirst().active_channels || GetFirst().active_channels == 0)
          Refuse(m_File.GetPath(), Text("has ", m_Heads[n].active_channels, " coils in readout ", n, ", and ",
                                        GetFirst().active_channels, " in others"));

    std::map<int, double> heights;
    for (const std::uint32_t n : m_Imaging)
    {
      m_Frames.emplace(m_Heads[n].idx.repetition, m_Heads[n].idx.phase);
      if (heights.emplace(m_Heads[n].idx.slice, ToVector(m_Heads[n].position).dot(ToVector(GetFirst().slice_dir)))
              .second)
        m_Slices.push_back(n);
    }
    if (!std::ranges::all_of(heights, [](const auto& entry) { return std::isfinite(entry.second); }))
      Refuse(m_File.GetPath(), "has a slice whose position is not finite");
    std::ranges::sort(m_Slices, {},
                      [&](std::uint32_t n) { return std::pair(heights[m_Heads[n].idx.slice], m_Heads[n].idx.slice); });
  }

  /** The encoded field of view, at the spacing of the recon space. The readout's oversampling is taken out first. */
  void ChooseGrid()
  {
    const auto getSize = [](const EncodingSpace& space) {
      return Coordinates{space.matrixSize.x, space.matrixSize.y, std::max<Index>(1, space.matrixSize.z), 1};
    };
    const auto getView = [](const EncodingSpace& space) {
      return std::array<double, 3>{space.fieldOfView_mm.x, space.fieldOfView_mm.y, space.fieldOfView_mm.z};
    };
    const Coordinates encoded = getSize(m_Encoding.encodedSpace);
    m_Size = m_Crop = getSize(m_Encoding.reconSpace);
    m_Crop[3] = 0;
    for (int a = 0; a < 3; ++a)
    {
      const double view = getView(m_Encoding.reconSpace)[a];
      const double ratio = getView(m_Encoding.encodedSpace)[a] / view;
      if (m_Size[a] == 0 || encoded[a] == 0 || (encoded[a] > 1 && !(ratio > 0.1 && ratio < 10)))
        Refuse(m_File.GetPath(), "has an empty or implausible encoded or recon space");
      m_Size[a] = m_Crop[a] = encoded[a] == 1 && IsCartesian() ? 1 : m_Size[a];
      m_Spacing[a] = std::isnormal(view) ? std::abs(view) / static_cast<double>(m_Size[a]) : 1;
      m_Oversampling[a] = m_Size[a] > 1 ? ratio : 1;
      if (IsCartesian() && m_Size[a] > 1)
        m_Size[a] = std::max(1L, std::lround(ratio * static_cast<double>(m_Size[a])));
    }
    if (m_Size[2] > 1 && m_Slices.size() > 1)
      Refuse(m_File.GetPath(), "has several slabs of a volume; only one can be read");
    m_Crop[2] = m_Size[2] > 1 ? m_Crop[2] : 0;
    m_Readout = m_Size[0];
    // A partial echo would leak into its missing part, so its oversampling stays until the end.
    const auto isFull = [&](std::uint32_t n)
    {
      return m_Heads[n].center_sample - m_Heads[n].discard_pre + 1 >= encoded[0] / 2 &&
             GetLength(m_Heads[n]) >= encoded[0] - 1;
    };
    if (IsCartesian() && m_Readout <= encoded[0] && std::ranges::all_of(m_Imaging, isFull))
      m_Size[0] = std::min(m_Size[0], m_Crop[0]);

    m_SampleSize = {m_Size[0], m_Size[1], m_Size[2], std::ssize(m_Frames)};
    if (IsCartesian())
      return;
    std::map<std::pair<int, Index>, Index> lines;
    m_SampleSize[0] = m_SampleSize[1] = m_SampleSize[2] = 1;
    for (const std::uint32_t n : m_Imaging)
    {
      if (m_Heads[n].trajectory_dimensions < 2)
        Refuse(m_File.GetPath(), Text("is not Cartesian, and readout ", n, " has no trajectory"));
      m_SampleSize[0] = std::max(m_SampleSize[0], GetLength(m_Heads[n]));
      m_SampleSize[1] = std::max(m_SampleSize[1], ++lines[{m_Heads[n].idx.slice, GetFrame(m_Heads[n])}]);
    }
  }

  /** Of a line along the second or third axis, from the centre of k-space. */
  Index GetStep(const Head& head, int axis) const
  {
    const auto& limit =
        axis == 1 ? m_Encoding.encodingLimits.kspace_encoding_step_1 : m_Encoding.encodingLimits.kspace_encoding_step_2;
    const MatrixSize& matrix = m_Encoding.encodedSpace.matrixSize;
    const int center = limit && limit->center > 0 ? limit->center : (axis == 1 ? matrix.y : matrix.z) / 2;
    return (axis == 1 ? head.idx.kspace_encode_step_1 : head.idx.kspace_encode_step_2) - center;
  }

  /** The coils of a Cartesian readout, one in each row, with the centre at half the length. */
  Field ReadLine(std::uint32_t n)
  {
    const ISMRMRD_Acquisition& readout = m_File.Read(n);
    const Head& head = readout.head;
    Field line(Grid{{m_Readout, head.active_channels, 1, 1}}, 2);
    const Index center = head.center_sample > 0 ? head.center_sample : head.number_of_samples / 2;
    const bool isReversed = Has(head, {ISMRMRD_ACQ_IS_REVERSE});
    for (Index coil = 0; coil < head.active_channels; ++coil)
      for (Index i = head.discard_pre; i < head.discard_pre + GetLength(head); ++i)
        if (const Index x = (isReversed ? head.number_of_samples - 1 - i : i) - center + m_Readout / 2;
            x >= 0 && x < m_Readout)
        {
          line.GetComponent(0)[coil * m_Readout + x] = readout.data[coil * head.number_of_samples + i].real();
          line.GetComponent(1)[coil * m_Readout + x] = readout.data[coil * head.number_of_samples + i].imag();
        }
    return m_Readout == m_Size[0] ? line : Narrow(line);
  }

  /** To the middle of the field of view, by unitary transforms. */
  Field Narrow(const Field& line)
  {
    const auto transform = [&](Field rows, bool isInverse)
    {
      const Coordinates size = rows.GetGrid().size;
      const FourierTransform& fourier =
          m_Transforms.try_emplace(size[0], size, 1, std::array{true, false, false, false}).first->second;
      const auto rotate = [&](Index by)
      {
        for (float* row = rows.GetComponent(0); row != rows.GetComponent(2); row += size[0])
          std::rotate(row, row + by, row + size[0]);
      };
      rotate(size[0] / 2);
      fourier.Forward(rows.GetComponent(isInverse ? 1 : 0), rows.GetComponent(isInverse ? 0 : 1));
      rotate(size[0] - size[0] / 2);
      for (float& value : rows.GetValues())
        value /= std::sqrt(static_cast<float>(size[0]));
      return rows;
    };
    return transform(
        Crop(transform(line, true), {{m_Readout / 2 - m_Size[0] / 2}, {m_Size[0], line.GetGrid().size[1], 1, 1}}),
        false);
  }

  /** Calls `visit(readout, offset of its row)` for those of a slice that lie on a grid of this size. */
  void ForRows(const List& list, Index slice, const Grid& grid,
               const std::function<void(std::uint32_t, Index)>& visit) const
  {
    std::vector<Index> lines(grid.size[3]);
    for (const std::uint32_t n : list)
      if (const Head& head = m_Heads[n]; head.idx.slice == m_Heads[m_Slices[slice]].idx.slice)
      {
        Coordinates at{0, 0, 0, grid.size[3] > 1 ? GetFrame(head) : 0};
        for (const int a : {1, 2})
          at[a] = grid.size[a] > 1 ? GetStep(head, a) + grid.size[a] / 2 : 0;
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

  Field Read(const List& list, Index slice, const Coordinates& size)
  {
    Field field(Grid{size}, 2 * GetFirst().active_channels);
    std::map<Index, float> averages;
    ForRows(list, slice, field.GetGrid(),
            [&](std::uint32_t n, Index offset)
            {
              if (!IsCartesian())
                return CopySamples(n, field, offset);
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

  /** Files count in cycles a voxel, up to a half, or in cycles over the encoded field of view. */
  Field ReadTrajectory(Index slice)
  {
    const int axes = m_Size[2] > 1 ? 3 : 2;
    // A further coordinate of a slice is a density weight, and a stack has its third in the counter.
    const bool isStack =
        axes == 3 &&
        (GetFirst().trajectory_dimensions < 3 ||
         std::ranges::any_of(m_Imaging, [&](std::uint32_t n) { return m_Heads[n].idx.kspace_encode_step_2 > 0; }));
    const int stored = isStack ? 2 : axes;
    Field field(Grid{m_SampleSize}, axes);
    float largest = 0;
    ForRows(m_Imaging, slice, field.GetGrid(),
            [&](std::uint32_t n, Index offset)
            {
              const ISMRMRD_Acquisition& readout = m_File.Read(n);
              const Head& head = readout.head;
              for (Index i = 0; i < GetLength(head); ++i)
              {
                for (int a = 0; a < std::min<int>(stored, head.trajectory_dimensions); ++a)
                  largest = std::max(
                      largest, std::abs(field.GetComponent(a)[offset + i] =
                                            readout.traj[(head.discard_pre + i) * head.trajectory_dimensions + a]));
                if (isStack)
                  field.GetComponent(2)[offset + i] =
                      static_cast<float>(static_cast<double>(GetStep(head, 2)) / m_Oversampling[2]);
              }
            });
    for (int a = 0; a < stored; ++a)
      for (float& k : std::span(field.GetComponent(a), field.GetComponent(a + 1)))
        k *= static_cast<float>(largest < 0.75 ? static_cast<double>(m_Size[a]) : 1 / m_Oversampling[a]);
    return field;
  }

  Index CountNoise() const
  {
    Index count = 0;
    for (const std::uint32_t n : m_Noise)
      count += GetLength(m_Heads[n]);
    return std::max<Index>(count, 1);
  }

  /** At the level of the image's samples, which have another bandwidth and may be averages. */
  Field ReadNoise()
  {
    std::set<int> averages;
    for (const std::uint32_t n : m_Imaging)
      averages.insert(IsCartesian() ? m_Heads[n].idx.average : 0);
    Field field(Grid{{CountNoise(), 1, 1, 1}}, 2 * GetFirst().active_channels);
    Index offset = 0;
    for (const std::uint32_t n : m_Noise)
    {
      const float ratio = m_Heads[n].sample_time_us / GetFirst().sample_time_us;
      CopySamples(n, field, offset,
                  std::sqrt((std::isnormal(ratio) ? std::abs(ratio) : 1) / static_cast<float>(averages.size())));
      offset += GetLength(m_Heads[n]);
    }
    return field;
  }

  /** Time stamps count in steps of 2.5 ms. One second if they say nothing. */
  double GetFrameTime() const
  {
    const bool isGated = m_Frames.begin()->first == m_Frames.rbegin()->first;
    std::array<std::array<double, 2>, 2> sums{};
    for (const std::uint32_t n : m_Imaging)
      if (const Head& head = m_Heads[n];
          head.idx.slice == GetFirst().idx.slice && (GetFrame(head) == 0 || GetFrame(head) + 1 == m_SampleSize[3]))
      {
        auto& [time, count] = sums[GetFrame(head) == 0 ? 0 : 1];
        time += isGated ? head.physiology_time_stamp[0] : head.acquisition_time_stamp;
        ++count;
      }
    const double seconds =
        0.0025 * (sums[1][0] / sums[1][1] - sums[0][0] / sums[0][1]) / static_cast<double>(m_SampleSize[3] - 1);
    return seconds > 0 ? seconds : 1;
  }

  Geometry GetGeometry() const
  {
    const Head& lowest = m_Heads[m_Slices[0]];
    std::array axes{ToVector(lowest.read_dir), ToVector(lowest.phase_dir), ToVector(lowest.slice_dir)};
    if (!(std::abs(std::abs(Determinant(axes[0], axes[1], axes[2])) - 1) < 0.01))
      axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    Geometry geometry;
    geometry.size = {m_Size[0], m_Size[1], m_Size[2] * std::ssize(m_Slices), m_SampleSize[3]};
    geometry.spacing = {m_Spacing[0], m_Spacing[1], m_Spacing[2], m_SampleSize[3] > 1 ? GetFrameTime() : 1};
    const Vector3 span = ToVector(m_Heads[m_Slices.back()].position) - ToVector(lowest.position);
    if (const double distance = span.dot(axes[2]); distance > 1e-3)
    {
      geometry.spacing[2] = distance / static_cast<double>(m_Slices.size() - 1);
      for (std::size_t z = 0; z < m_Slices.size(); ++z)
        if ((ToVector(m_Heads[m_Slices[z]].position) - ToVector(lowest.position) -
             static_cast<double>(z) * geometry.spacing[2] * axes[2])
                .norm() > 0.05 * geometry.spacing[2])
          Refuse(m_File.GetPath(), "has slices that are not evenly stacked");
    }
    Vector3 origin = ToVector(lowest.position);
    for (int a = 0; a < 3; ++a)
    {
      const Index center = m_Size[a] / 2;
      origin = origin - static_cast<double>(center) * geometry.spacing[a] * axes[a];
      geometry.axes[a] = {axes[a].x(), axes[a].y(), axes[a].z(), 0};
    }
    geometry.origin = {origin.x(), origin.y(), origin.z(), 0};
    return geometry;
  }

  hotv::Acquisition GetAcquisition() const
  {
    hotv::Acquisition acquisition;
    acquisition.modality = "MR";
    if (m_Header.experimentalConditions.H1resonanceFrequency_Hz > 0)
      acquisition.imagingFrequency =
          1e-6 * static_cast<double>(m_Header.experimentalConditions.H1resonanceFrequency_Hz);
    if (const auto& system = m_Header.acquisitionSystemInformation; system && system->systemFieldStrength_T)
      acquisition.fieldStrength = *system->systemFieldStrength_T;
    if (const auto& sequence = m_Header.sequenceParameters)
    {
      if (sequence->TR && !sequence->TR->empty())
        acquisition.repetitionTime = sequence->TR->front() / 1000.0;
      if (sequence->flipAngle_deg && !sequence->flipAngle_deg->empty())
        acquisition.flipAngle = sequence->flipAngle_deg->front();
      if (sequence->TE && sequence->TE->size() > GetFirst().idx.contrast)
        acquisition.echoTimes.assign(m_SampleSize[3], (*sequence->TE)[GetFirst().idx.contrast] / 1000.0);
    }
    return acquisition;
  }

  ISMRMRDFile m_File;
  IsmrmrdHeader m_Header;
  Encoding m_Encoding;
  std::vector<Head> m_Heads;
  List m_Imaging;
  List m_Calibration;
  List m_Noise;
  bool m_HasOwnCalibration = false;
  List m_Slices;                          ///< a readout of each, along the normal
  std::set<std::pair<int, int>> m_Frames; ///< repetition and phase
  Coordinates m_Size{};
  Coordinates m_Crop{};
  Coordinates m_SampleSize{};
  Index m_Readout = 0; ///< its length before it is narrowed
  std::array<double, 3> m_Spacing{};
  std::array<double, 3> m_Oversampling{};
  std::map<Index, FourierTransform> m_Transforms;
};

} // namespace

RawScan OpenISMRMRD(const std::filesystem::path& path, std::optional<int> contrast)
{
  return Readouts::Describe(std::make_shared<Readouts>(path, contrast));
}

} // namespace hotv::detail
