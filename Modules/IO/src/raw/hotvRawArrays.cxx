// Gives the axes of BART's, NumPy's and NIfTI's arrays their meaning.

#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvRawScan.h"
#include "detail/hotvStagedOutput.h"
#include "hotvArrayFiles.h"
#include "hotvISMRMRD.h"

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;
using Format = ArrayFile::Format;
using Names = std::vector<std::string>;

/** The first four are those of a field. */
const Names Roles{"x", "y", "z", "time", "coil", "slice"};
constexpr int Coil = 4;
constexpr int Slice = 5;

Names NameBARTAxes(Names first)
{
  first.resize(32);
  first[10] = "time";
  first[13] = "slice";
  return first;
}

std::string DescribeShape(const std::vector<std::int64_t>& shape)
{
  std::string text;
  for (const std::int64_t length : shape)
    text += Text(text.empty() ? "" : " x ", length);
  return text;
}

/** With `isReal`, the coils are plain components. An axis without a name must have the length one. */
RawArray Arrange(const fs::path& path, const ArrayFile& file, const Names& names, bool isReal = false)
{
  struct Axis
  {
    Index length;
    std::ptrdiff_t role;
  };
  std::vector<Axis> axes;
  std::array<Index, 6> lengths{1, 1, 1, 1, 1, 1};
  for (std::size_t n = 0; n < file.shape.size(); ++n)
  {
    if (file.shape[n] == 1)
      continue;
    const std::ptrdiff_t role = std::ranges::find(Roles, n < names.size() ? names[n] : "") - Roles.begin();
    if (role == std::ssize(Roles) || lengths[role] > 1)
      Refuse(path, Text("is ", DescribeShape(file.shape), ", and its axis ", n, " should have the length 1"));
    axes.push_back({lengths[role] = file.shape[n], role});
  }
  if (file.isLastFastest)
    std::ranges::reverse(axes);
  if (lengths[Coil] > 1024 || (lengths[2] > 1 && lengths[Slice] > 1))
    Refuse(path, Text("is ", DescribeShape(file.shape),
                      lengths[Coil] > 1024 ? ", with more than 1024 coils" : ", with both a third axis and slices"));

  RawArray array{{lengths[0], lengths[1], lengths[2], lengths[3]},
                 lengths[Slice],
                 static_cast<int>(lengths[Coil]) * (isReal ? 1 : 2)};
  array.read = [axes, isReal, read = file.read, grid = Grid{array.size}, components = array.components,
                slices = array.slices](Index slice)
  {
    Field field(grid, components);
    const Index voxels = grid.GetNumberOfVoxels();
    // Below the axis of the slices, values follow each other in the file.
    std::vector<std::pair<Index, Index>> counters; // the length, and the stride in the field
    Index block = 1;
    Index total = 1;
    for (const auto& [length, role] : axes)
    {
      if (role == Slice)
      {
        block = total;
        continue;
      }
      counters.emplace_back(length, role == Coil ? voxels * (isReal ? 1 : 2) : grid.GetStride(static_cast<int>(role)));
      total *= length;
    }
    block = slices > 1 ? block : total;
    std::vector<Index> at(counters.size());
    std::vector<std::complex<float>> values;
    float* next = field.GetComponent(0);
    for (Index done = 0; done < total; done += std::ssize(values))
    {
      values.resize(std::min<Index>(1 << 17, block - done % block));
      read((done / block * slices + slice) * block + done % block, values);
      for (const std::complex<float> value : values)
      {
        next[isReal ? 0 : voxels] = value.imag();
        next[0] = value.real();
        for (std::size_t a = 0; a < at.size(); ++a)
        {
          const bool wraps = ++at[a] == counters[a].first;
          next += wraps ? (1 - std::exchange(at[a], 0)) * counters[a].second : counters[a].second;
          if (!wraps)
            break;
        }
      }
    }
    return field;
  };
  return array;
}

Names NameSampleAxes(const fs::path& path, const ArrayFile& file, const RawOptions& options)
{
  if (file.format == Format::BART)
  {
    if (!options.axes.empty())
      Refuse(path, "has BART's order of axes, and takes no other");
    if (!options.hasTrajectory && file.shape[0] == 1 && file.shape.size() > 2 && file.shape[1] > 1 && file.shape[2] > 1)
      return NameBARTAxes({"", "x", "y", "coil"}); // one slice across the readout
    return NameBARTAxes(options.hasTrajectory ? Names{"", "x", "y", "coil"} : Names{"x", "y", "z", "coil"});
  }
  if (!options.axes.empty())
  {
    if (file.format == Format::NumPy ? options.axes.size() != file.shape.size() : options.axes.size() > 4)
      Refuse(path, Text("is ", DescribeShape(file.shape), ", and ", options.axes.size(), " axes are named"));
    return options.axes;
  }
  if (file.format == Format::Image)
    return {"x", "y", "z", "coil"};
  if (file.shape.size() > 3)
    Refuse(path, Text("is ", DescribeShape(file.shape), ", so name its axes with --axes, such as time,coil,y,x"));
  const Names usual{"coil", "y", "x"};
  return {usual.end() - std::ssize(file.shape), usual.end()};
}

void RefuseForeignFormats(const fs::path& path)
{
  if (HasEnding(path, ".dat"))
    Refuse(path, "looks like Siemens raw data (twix), which is not read; convert it with "
                 "'siemens_to_ismrmrd -f IN.dat -o OUT.h5' or 'bart twixread -A IN.dat OUT'");
  if (HasEnding(path, ".mat"))
    Refuse(path,
           "is a MATLAB file, which is not read; save its array with BART's writecfl in MATLAB, or in Python with "
           "numpy.save('OUT.npy', scipy.io.loadmat('IN.mat')['NAME'])");
}

/** BART has the sets on the axis after the coils, so the two read as one axis. */
std::vector<RawArray> ArrangeSets(const fs::path& path, ArrayFile file, const Names& names)
{
  const Index sets = file.format == Format::BART && file.shape.size() > 4 ? std::exchange(file.shape[4], 1) : 1;
  if (sets == 1)
    return {Arrange(path, file, names)};
  if (sets > 2)
    Refuse(path, Text("has ", sets, " sets of sensitivities, and at most two are used"));
  file.shape[3] *= sets;
  const RawArray both = Arrange(path, file, names);
  std::vector<RawArray> arrays(sets, {both.size, both.slices, both.components / 2});
  for (int set = 0; set < sets; ++set)
    arrays[set].read = [both, set, count = both.components / 2](Index slice)
    {
      const Field all = both.read(slice);
      Field own(all.GetGrid(), count);
      std::copy_n(all.GetComponent(set * count), own.GetValues().size(), own.GetComponent(0));
      return own;
    };
  return arrays;
}

} // namespace

RawScan OpenRawScan(const fs::path& path, const RawOptions& options)
{
  if (HasEnding(path, ".h5") || HasEnding(path, ".mrd") || HasEnding(path, ".hdf5"))
  {
    if (!options.axes.empty() || options.hasTrajectory)
      Refuse(path, "states its own axes and trajectory, and takes no others");
    return OpenISMRMRD(path, options);
  }
  RefuseForeignFormats(path);
  const ArrayFile file = OpenArrayFile(path);
  if (!file.isComplex)
    Refuse(path, "holds real numbers, and k-space is complex");
  if (options.contrast || options.stack)
    Refuse(path, Text("has no ", options.contrast ? "contrasts" : "stacks", " to choose from; ISMRMRD files do"));
  RawScan scan;
  scan.samples = Arrange(path, file, NameSampleAxes(path, file, options));
  Geometry& geometry = scan.header.geometry = file.header.geometry.Project(3);
  geometry.size = options.hasTrajectory ? Coordinates{1, 1, 1, scan.samples.size[3]} : scan.samples.size;
  geometry.size[2] *= scan.samples.slices;
  scan.header.sidecarFiles = file.files;
  return scan;
}

std::vector<RawArray> OpenSensitivities(const fs::path& path, const RawScan& scan, std::vector<fs::path>& files)
{
  RefuseForeignFormats(path);
  const ArrayFile file = OpenArrayFile(path);
  files.insert(files.end(), file.files.begin(), file.files.end());
  const std::string third = scan.samples.slices > 1 ? "slice" : "z";
  if (file.format == Format::NumPy)
    return ArrangeSets(path, file,
                       file.shape.size() == 2   ? Names{"y", "x"}
                       : file.shape.size() == 3 ? Names{"coil", "y", "x"}
                                                : Names{"coil", third, "y", "x"});
  const bool isAcrossReadout =
      file.format == Format::BART && file.shape[0] == 1 && file.shape.size() > 2 && file.shape[2] > 1;
  return ArrangeSets(path, file,
                     NameBARTAxes(isAcrossReadout ? Names{"", "x", "y", "coil"} : Names{"x", "y", third, "coil"}));
}

RawArray OpenTrajectory(const fs::path& path, const RawArray& samples, std::vector<fs::path>& files)
{
  RefuseForeignFormats(path);
  const ArrayFile file = OpenArrayFile(path);
  files.insert(files.end(), file.files.begin(), file.files.end());
  const Index coordinates = file.format == Format::NumPy ? file.shape.back() : file.shape[0];
  if (file.format == Format::Image || coordinates < 2 || coordinates > 3)
    Refuse(path,
           Text("is ", DescribeShape(file.shape),
                "; a trajectory has 2 or 3 coordinates along its first axis in a cfl file, or its last in NumPy"));
  if (file.format == Format::BART)
    return Arrange(path, file, NameBARTAxes({"coil", "x", "y"}), true);

  Names names{"x", "coil"};
  if (samples.size[1] > 1 || file.shape.size() > (samples.size[3] > 1 ? 3 : 2))
    names.insert(names.begin(), "y");
  if (file.shape.size() > names.size())
    names.insert(names.begin(), "time");
  RawArray array = Arrange(path, file, names, true);
  array.read = [read = array.read](Index slice)
  {
    Field field = read(slice);
    std::swap_ranges(field.GetComponent(0), field.GetComponent(1),
                     field.GetComponent(field.GetNumberOfComponents() - 1));
    return field;
  };
  return array;
}

void WriteCFL(const fs::path& path, const RawArray& array, bool overwrite, int sets)
{
  const fs::path header = fs::path(path).replace_extension(".hdr");
  StagedFiles staged({path, header}, overwrite, {});
  ByteWriter data(staged.Stage(path), path, false);
  const Index frame = array.size[0] * array.size[1] * array.size[2];
  std::vector<std::complex<float>> values(frame);
  for (Index slice = 0; slice < array.slices; ++slice)
  {
    const Field field = array.read(slice);
    for (Index t = 0; t < array.size[3]; ++t)
      for (int c = 0; c < array.components; c += 2)
      {
        for (Index i = 0; i < frame; ++i)
          values[i] = {field.GetComponent(c)[t * frame + i], field.GetComponent(c + 1)[t * frame + i]};
        data.Write(values.data(), values.size() * sizeof(values[0]));
      }
  }
  data.Close();
  const std::string text =
      Text("# Dimensions\n", array.size[0], ' ', array.size[1], ' ', array.size[2], ' ', array.components / 2 / sets,
           ' ', sets, " 1 1 1 1 1 ", array.size[3], " 1 1 ", array.slices, " 1 1\n");
  ByteWriter writer(staged.Stage(header), header, false);
  writer.Write(text.data(), text.size());
  writer.Close();
  staged.Commit();
}

} // namespace hotv::detail
