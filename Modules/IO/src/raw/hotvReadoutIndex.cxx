#include "hotvReadoutIndex.h"

#include "detail/hotvMessages.h"
#include "detail/hotvVector3.h"

#include <cstring>
#include <map>

namespace hotv::detail
{
namespace
{

using namespace ISMRMRD;

/** Of a member of ISMRMRD's packed headers, which may lie at any address. */
Vector3 ToVector(const void* member)
{
  std::array<float, 3> values{};
  std::memcpy(values.data(), member, sizeof(values));
  return {values[0], values[1], values[2]};
}

bool IsParallel(const ReadoutIndex::Head& first, const ReadoutIndex::Head& second)
{
  // The read direction of a spoke may turn with it, so it counts only on the grid.
  return !((ToVector(first.slice_dir) - ToVector(second.slice_dir)).norm() > 0.01 ||
           (first.trajectory_dimensions == 0 && (ToVector(first.read_dir) - ToVector(second.read_dir)).norm() > 0.01));
}

bool HaveOneView(const Encoding& first, const Encoding& second)
{
  const FieldOfView_mm& a = first.encodedSpace.fieldOfView_mm;
  const FieldOfView_mm& b = second.encodedSpace.fieldOfView_mm;
  return std::abs(a.x - b.x) + std::abs(a.y - b.y) + std::abs(a.z - b.z) < 0.01 * a.x;
}

} // namespace

ReadoutIndex::ReadoutIndex(ISMRMRDFile& file, const IsmrmrdHeader& header, const RawOptions& options)
    : heads(file.ListReadouts())
{
  const std::filesystem::path& path = file.GetPath();
  const Encoding& encoding = header.encoding[0];
  const bool isCartesian = encoding.trajectory == TrajectoryType::CARTESIAN;
  SortByFlags(header);
  if (imaging.empty())
    Refuse(path, "has no readouts for an image");
  ChooseContrast(path, options.contrast);
  ChooseStack(path, options.stack,
              encoding.reconSpace.matrixSize.z > 1 && (encoding.encodedSpace.matrixSize.z > 1 || !isCartesian));
  for (const List* list : {&imaging, &calibration, &noise})
    for (const std::uint32_t n : *list)
      if (heads[n].active_channels != GetFirst().active_channels || GetFirst().active_channels == 0)
        Refuse(path, Text("has ", heads[n].active_channels, " coils in readout ", n, ", and ",
                          GetFirst().active_channels, " in others"));
  for (const std::uint32_t n : imaging)
    frames.emplace(heads[n].idx.repetition, heads[n].idx.phase);
  if (isCartesian && IsCalibrationEmbedded(encoding))
    std::ranges::copy_if(std::exchange(calibration, {}), std::back_inserter(imaging),
                         [&](std::uint32_t n) { return GetFrame(heads[n]) < std::ssize(frames); });
  else if (!calibration.empty())
    std::ranges::copy_if(imaging, std::back_inserter(calibration),
                         [&](std::uint32_t n)
                         { return Has(heads[n], {ISMRMRD_ACQ_IS_PARALLEL_CALIBRATION_AND_IMAGING}); });
}

bool ReadoutIndex::Has(const Head& head, std::initializer_list<int> flags)
{
  return std::ranges::any_of(flags, [&](int flag) { return ismrmrd_is_flag_set(head.flags, flag); });
}

Index ReadoutIndex::GetFrame(const Head& head) const
{
  return std::distance(frames.begin(), frames.find({head.idx.repetition, head.idx.phase}));
}

void ReadoutIndex::SortByFlags(const IsmrmrdHeader& header)
{
  for (std::uint32_t n = 0; n < heads.size(); ++n)
  {
    const Head& head = heads[n];
    const std::size_t space = head.encoding_space_ref;
    if (Has(head, {ISMRMRD_ACQ_IS_NOISE_MEASUREMENT}))
      noise.push_back(n);
    else if (space >= header.encoding.size() ||
             Has(head, {ISMRMRD_ACQ_IS_NAVIGATION_DATA, ISMRMRD_ACQ_IS_PHASECORR_DATA, ISMRMRD_ACQ_IS_HPFEEDBACK_DATA,
                        ISMRMRD_ACQ_IS_DUMMYSCAN_DATA, ISMRMRD_ACQ_IS_RTFEEDBACK_DATA,
                        ISMRMRD_ACQ_IS_SURFACECOILCORRECTIONSCAN_DATA, ISMRMRD_ACQ_IS_PHASE_STABILIZATION_REFERENCE,
                        ISMRMRD_ACQ_IS_PHASE_STABILIZATION}))
      continue;
    else if (Has(head, {ISMRMRD_ACQ_IS_PARALLEL_CALIBRATION}) &&
             !Has(head, {ISMRMRD_ACQ_IS_PARALLEL_CALIBRATION_AND_IMAGING}))
    {
      if (space == 0 || HaveOneView(header.encoding[0], header.encoding[space]))
        calibration.push_back(n);
    }
    else if (space == 0)
      imaging.push_back(n);
  }
}

void ReadoutIndex::ChooseContrast(const std::filesystem::path& path, std::optional<int> contrast)
{
  const auto getKey = [&](std::uint32_t n) { return std::pair<int, int>(heads[n].idx.set, heads[n].idx.contrast); };
  std::set<std::pair<int, int>> contrasts;
  for (const std::uint32_t n : imaging)
    contrasts.insert(getKey(n));
  if (contrast ? *contrast >= std::ssize(contrasts) : contrasts.size() > 1)
    Refuse(path, Text("has ", contrasts.size(), " contrasts or sets; choose one of them with --contrast"));
  const std::pair<int, int> chosen = *std::next(contrasts.begin(), contrast.value_or(0));
  const auto isOther = [&](std::uint32_t n) { return getKey(n) != chosen; };
  std::erase_if(imaging, isOther);
  if (!std::ranges::all_of(calibration, isOther))
    std::erase_if(calibration, isOther);
}

bool ReadoutIndex::IsEvenStack(const List& members) const
{
  const Head& lowest = heads[members[0]];
  const Vector3 normal = ToVector(lowest.slice_dir);
  const double step = (ToVector(heads[members.back()].position) - ToVector(lowest.position)).dot(normal) /
                      static_cast<double>(std::max<std::size_t>(members.size() - 1, 1));
  for (std::size_t z = 0; z < members.size() && step > 1e-4; ++z)
    if ((ToVector(heads[members[z]].position) - ToVector(lowest.position) - static_cast<double>(z) * step * normal)
            .norm() > 0.05 * step)
      return false;
  return true;
}

void ReadoutIndex::ChooseStack(const std::filesystem::path& path, std::optional<int> stack, bool areVolumes)
{
  std::map<int, std::uint32_t> firsts;
  for (const std::uint32_t n : imaging)
    firsts.emplace(heads[n].idx.slice, n);
  const auto getHeight = [&](std::uint32_t n) { return ToVector(heads[n].position).dot(ToVector(heads[n].slice_dir)); };
  std::vector<List> planes;
  for (const auto& entry : firsts)
  {
    const std::uint32_t n = entry.second;
    if (!std::isfinite(getHeight(n)))
      Refuse(path, "has a slice whose position is not finite");
    const auto own = std::ranges::find_if(planes, [&](const List& members)
                                          { return !areVolumes && IsParallel(heads[members[0]], heads[n]); });
    (own != planes.end() ? *own : planes.emplace_back()).push_back(n);
  }
  std::vector<List> stacks;
  for (List& members : planes)
  {
    std::ranges::stable_sort(members, {}, getHeight);
    if (IsEvenStack(members))
      stacks.push_back(members);
    else
      std::ranges::transform(members, std::back_inserter(stacks), [](std::uint32_t n) { return List{n}; });
  }
  if (stack ? *stack >= std::ssize(stacks) : stacks.size() > 1)
    Refuse(path, Text("has ", stacks.size(),
                      areVolumes                      ? " slabs"
                      : stacks.size() > planes.size() ? " slices or stacks that are not evenly stacked"
                                                      : " orientations of its slices",
                      "; choose one of them with --stack"));
  slices = stacks[stack.value_or(0)];
  std::set<int> chosen;
  for (const std::uint32_t n : slices)
    chosen.insert(heads[n].idx.slice);
  for (List* list : {&imaging, &calibration})
    std::erase_if(*list, [&](std::uint32_t n) { return !chosen.contains(heads[n].idx.slice); });
}

/** Whether the lines that are flagged for calibration alone were measured like the others, and fill their gaps. */
bool ReadoutIndex::IsCalibrationEmbedded(const Encoding& encoding) const
{
  const auto isAlike = [&](std::uint32_t n)
  {
    const Head& head = heads[n];
    return head.encoding_space_ref == 0 && head.number_of_samples == GetFirst().number_of_samples &&
           head.idx.contrast == GetFirst().idx.contrast && head.idx.set == GetFirst().idx.set;
  };
  if (calibration.empty() || !std::ranges::all_of(calibration, isAlike))
    return false;
  if (const auto& parallel = encoding.parallelImaging; parallel && parallel->calibrationMode)
    return *parallel->calibrationMode == "embedded" || *parallel->calibrationMode == "interleaved";
  // A scan of its own measures all the central lines, also those that the image has.
  const auto getLine = [&](std::uint32_t n)
  {
    const ISMRMRD_EncodingCounters counters = heads[n].idx;
    return std::array<int, 5>{counters.slice, counters.repetition, counters.phase, counters.kspace_encode_step_2,
                              counters.kspace_encode_step_1};
  };
  std::set<std::array<int, 5>> own;
  for (const std::uint32_t n : calibration)
    own.insert(getLine(n));
  return std::ranges::none_of(imaging, [&](std::uint32_t n) { return own.contains(getLine(n)); }) &&
         std::ranges::any_of(imaging,
                             [&](std::uint32_t n) { return getLine(n) > *own.begin() && getLine(n) < *own.rbegin(); });
}

/** Time stamps count in steps of 2.5 ms. One second if they say nothing. */
double ReadoutIndex::GetFrameTime() const
{
  const bool isGated = frames.begin()->first == frames.rbegin()->first;
  std::array<std::array<double, 2>, 2> sums{};
  for (const std::uint32_t n : imaging)
    if (const Head& head = heads[n];
        head.idx.slice == GetFirst().idx.slice && (GetFrame(head) == 0 || GetFrame(head) + 1 == std::ssize(frames)))
    {
      auto& [time, count] = sums[GetFrame(head) == 0 ? 0 : 1];
      time += isGated ? head.physiology_time_stamp[0] : head.acquisition_time_stamp;
      ++count;
    }
  const double seconds =
      0.0025 * (sums[1][0] / sums[1][1] - sums[0][0] / sums[0][1]) / static_cast<double>(std::ssize(frames) - 1);
  return seconds > 0 ? seconds : 1;
}

Geometry ReadoutIndex::GetGeometry(const Coordinates& size, const std::array<double, 3>& spacing) const
{
  const Head& lowest = heads[slices[0]];
  std::array axes{ToVector(lowest.read_dir), ToVector(lowest.phase_dir), ToVector(lowest.slice_dir)};
  if (!(std::abs(std::abs(Determinant(axes[0], axes[1], axes[2])) - 1) < 0.01))
    axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Geometry geometry;
  geometry.size = {size[0], size[1], size[2] * std::ssize(slices), std::ssize(frames)};
  geometry.spacing = {spacing[0], spacing[1], spacing[2], std::ssize(frames) > 1 ? GetFrameTime() : 1};
  const Vector3 span = ToVector(heads[slices.back()].position) - ToVector(lowest.position);
  if (const double distance = span.dot(axes[2]); distance > 1e-3)
    geometry.spacing[2] = distance / static_cast<double>(slices.size() - 1);
  Vector3 origin = ToVector(lowest.position);
  for (int a = 0; a < 3; ++a)
  {
    const Index center = size[a] / 2;
    origin = origin - static_cast<double>(center) * geometry.spacing[a] * axes[a];
    geometry.axes[a] = {axes[a].x(), axes[a].y(), axes[a].z(), 0};
  }
  geometry.origin = {origin.x(), origin.y(), origin.z(), 0};
  return geometry;
}

} // namespace hotv::detail
