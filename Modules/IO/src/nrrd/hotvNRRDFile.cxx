#include "hotvNRRDFile.h"

#include "detail/hotvGradientFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvVector3.h"

#include <cmath>
#include <mutex>

namespace hotv::detail
{

namespace
{

using OwnedText = std::unique_ptr<char, void* (*)(void*)>;

bool StatesFrame(const Nrrd& file)
{
  return file.spaceDim >= 3 && std::isfinite(file.measurementFrame[0][0]);
}

} // namespace

NRRDPointer LoadNRRD(const std::filesystem::path& path, bool withValues)
{
  // The library keeps its errors in a global list.
  static std::mutex library;
  const std::scoped_lock lock(library);
  NRRDPointer file(nrrdNew(), nrrdNuke);
  const std::unique_ptr<NrrdIoState, NrrdIoState* (*)(NrrdIoState*)> state(nrrdIoStateNew(), nrrdIoStateNix);
  nrrdIoStateSet(state.get(), nrrdIoStateSkipData, withValues ? 0 : 1);
  if (nrrdLoad(file.get(), path.c_str(), state.get()) == 0)
    return file;
  // The last line has the cause, after the name of a function.
  std::string text = OwnedText(biffGetDone(nrrdBiffKey), airFree).get();
  text.erase(text.find_last_not_of(" \n") + 1);
  text.erase(0, text.find_last_of('\n') + 1);
  Refuse(path, "cannot be read: " + ToOneLine(text));
}

std::array<double, 3> GetSigns(const Nrrd& file)
{
  const bool isRAS = file.space == nrrdSpaceRightAnteriorSuperior || file.space == nrrdSpaceRightAnteriorSuperiorTime;
  const bool isLAS = file.space == nrrdSpaceLeftAnteriorSuperior || file.space == nrrdSpaceLeftAnteriorSuperiorTime;
  return {isRAS ? -1.0 : 1.0, isRAS || isLAS ? -1.0 : 1.0, 1};
}

Frame GetFrame(const Nrrd& file)
{
  const std::array<double, 3> signs = GetSigns(file);
  Frame frame{};
  for (int a = 0; a < 3; ++a)
    frame[a] = ToDirection(
        Vector3(signs.data())
            .cwiseProduct(StatesFrame(file) ? Vector3(file.measurementFrame[a]) : Vector3(Vector3::Unit(a))));
  return frame;
}

bool HasOwnFrame(const Nrrd& file)
{
  return StatesFrame(file) || GetSigns(file)[1] < 0;
}

NRRDFields GetFields(const Nrrd& file)
{
  NRRDFields fields;
  for (unsigned n = 0; n < nrrdKeyValueSize(&file); ++n)
    fields[file.kvp[2 * std::size_t{n}]] = file.kvp[2 * std::size_t{n} + 1];
  return fields;
}

std::optional<Frame> ReadMeasurementFrame(const std::filesystem::path& nrrd)
{
  const NRRDPointer file = LoadNRRD(nrrd, false);
  return HasOwnFrame(*file) ? std::optional(GetFrame(*file)) : std::nullopt;
}

} // namespace hotv::detail
