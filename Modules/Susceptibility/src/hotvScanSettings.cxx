#include "hotvScanSettings.h"

#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "hotvScanPreparation.h"

#include <cmath>
#include <iomanip>
#include <limits>

namespace hotv
{
namespace
{

using namespace detail;
using std::numbers::pi;

std::vector<PhaseRange> GetStatedRanges(const Acquisition& acquisition)
{
  if (acquisition.units == "rad")
    return {{}};
  if (acquisition.part != "phase")
    return {};
  const std::string maker = ToLowerCase(acquisition.manufacturer);
  if (maker.starts_with("siemens"))
    return {{}, {-4096, 4096}, {0, 4096}};
  if (maker.starts_with("philips") || maker.starts_with("ge"))
    return {{}, {-1000 * pi, 1000 * pi}};
  return {};
}

/** The nominal strength is rounded: most 3 T scanners have 2.89 T. */
double GetFieldStrength(const Acquisition& acquisition)
{
  const double exact = acquisition.imagingFrequency.value_or(0) / GyromagneticRatio;
  const double nominal = acquisition.fieldStrength.value_or(exact);
  return std::abs(exact - nominal) < 0.1 * nominal ? exact : nominal;
}

std::vector<double> GetEchoTimes(const ScanImages& images, int echoes)
{
  const std::vector<double>& own = images.acquisition.echoTimes;
  const std::vector<double>& other = images.magnitudeAcquisition.echoTimes;
  if (echoes == 1 && !images.acquisition.differenceEchoTimes.empty())
    return images.acquisition.differenceEchoTimes;
  // Field mapping sequences store both magnitudes, and the difference of the phases under one of the two times.
  if (own.empty() || (echoes == 1 && other.size() == 2 && other[0] != other[1]))
    return other;
  return own;
}

/** Returns the phase, and sets the magnitude unless there is one. */
Field ToPolar(ScanImages& images)
{
  const Field& values = images.input.values;
  const int step = images.isComplex ? 2 : 1;
  const int echoes = values.GetNumberOfComponents() / step;
  if (images.imaginary.GetNumberOfComponents() != (images.isComplex ? 0 : echoes))
    throw Error(images.isComplex ? "a complex image has its imaginary part already"
                                 : "the real and the imaginary part differ in their number of echoes");
  Field phase(values.GetGrid(), echoes);
  Field magnitude(values.GetGrid(), echoes);
  for (int e = 0; e < echoes; ++e)
  {
    const float* real = values.GetComponent(step * e);
    const float* imaginary = images.isComplex ? values.GetComponent(2 * e + 1) : images.imaginary.GetComponent(e);
    for (Index i = 0; i < values.GetGrid().GetNumberOfVoxels(); ++i)
    {
      phase.GetComponent(e)[i] = std::atan2(imaginary[i], real[i]);
      magnitude.GetComponent(e)[i] = std::hypot(real[i], imaginary[i]);
    }
  }
  if (images.magnitude.GetNumberOfComponents() == 0)
    images.magnitude = std::move(magnitude);
  return phase;
}

void CheckParts(const ScanImages& images, const ScanSettings& settings, bool isCartesian)
{
  const std::string& part = images.acquisition.part;
  if (settings.phaseSign != 1 && settings.phaseSign != -1)
    throw Error("the sign of the phase must be 1 or -1");
  if (isCartesian && settings.isFieldMap)
    throw Error("a field map is not complex");
  if (settings.phaseRange && (isCartesian || settings.isFieldMap))
    throw Error("neither complex data nor a field map take a range of the phase");
  if (!isCartesian && !settings.isFieldMap && !settings.phaseRange && !part.empty() && part != "phase")
    throw Error(part == "real" ? "this is a real part, and its imaginary part is missing"
                               : "this is a " + part + " image, not a phase image");
  if (images.magnitudeAcquisition.part == "phase")
    throw Error("the image that is given as its magnitude is a phase image");
}

} // namespace

std::ostream& operator<<(std::ostream& stream, const ScanSettings& settings)
{
  std::string line = settings.isFieldMap ? "field map in Hz" : "phase";
  if (settings.phaseRange)
    line += Text(" from ", settings.phaseRange->low, " to ", settings.phaseRange->high, " as -pi to pi");
  if (settings.phaseSign < 0)
    line += ", negated";
  std::vector<double> times; // each once, although coils repeat them
  for (const double time : settings.echoTimes)
    if (std::ranges::count(times, time) == 0)
      times.push_back(time);
  for (std::size_t e = 0; e < times.size(); ++e)
    line += Text(e == 0 ? "; TE " : ", ", 1000 * times[e], e + 1 == times.size() ? " ms" : "");
  if (settings.fieldStrength != 0)
    line += Text("; ", std::setprecision(4), settings.fieldStrength, " T");
  if (const auto& b = settings.fieldDirection)
    line +=
        Text("; B0 along ", std::fixed, std::setprecision(3), (*b)[0] + 0.0, ", ", (*b)[1] + 0.0, ", ", (*b)[2] + 0.0);
  return stream << line;
}

GradientEchoes detail::InterpretScan(ScanImages images, ScanSettings& settings)
{
  const bool isCartesian = images.isComplex || images.imaginary.GetNumberOfComponents() > 0;
  settings.isFieldMap = settings.isFieldMap || images.acquisition.part == "fieldmap";
  CheckParts(images, settings, isCartesian);

  GradientEchoes scan{isCartesian ? ToPolar(images) : std::move(images.input.values)};
  scan.magnitude = std::move(images.magnitude);
  if (images.hasMask)
    scan.mask = std::move(images.input.mask);
  else
    for (int e = 0; e < scan.phase.GetNumberOfComponents(); ++e)
      for (Index i = 0; i < std::ssize(images.input.mask); ++i)
        if (images.input.mask[i] == 0)
          scan.phase.GetComponent(e)[i] = std::numeric_limits<float>::quiet_NaN();

  if (!isCartesian && !settings.isFieldMap && !settings.phaseRange)
    settings.phaseRange = FindPhaseRange(scan.phase, GetStatedRanges(images.acquisition));
  ConvertToRadians(scan.phase, settings.phaseRange.value_or(PhaseRange()), settings.phaseSign);
  if (settings.echoTimes.empty() && !settings.isFieldMap)
    settings.echoTimes = GetEchoTimes(images, scan.phase.GetNumberOfComponents());
  for (const Acquisition* acquisition : {&images.acquisition, &images.magnitudeAcquisition})
    if (settings.fieldStrength == 0)
      settings.fieldStrength = GetFieldStrength(*acquisition);

  scan.echoTimes = settings.echoTimes;
  if (const int coils = scan.phase.GetNumberOfComponents() / images.volumes;
      images.volumes > 1 && coils > 1 && std::ssize(scan.echoTimes) == images.volumes)
  {
    scan.echoTimes.clear();
    for (const double time : settings.echoTimes)
      scan.echoTimes.insert(scan.echoTimes.end(), coils, time);
  }
  else if (scan.echoTimes.size() == 1 && images.acquisition.fourthAxis == std::vector<std::string>{"coil"})
    scan.echoTimes.resize(scan.phase.GetNumberOfComponents(), settings.echoTimes[0]);
  scan.fieldStrength = settings.fieldStrength;
  scan.fieldDirection = settings.fieldDirection.value_or(scan.fieldDirection);
  scan.isFieldMap = settings.isFieldMap;
  return scan;
}

} // namespace hotv
