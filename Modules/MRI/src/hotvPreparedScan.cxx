#include "hotvPreparedScan.h"

#include "detail/hotvEncodedScan.h"
#include "detail/hotvStatistics.h"
#include "hotvCoilBasis.h"
#include "hotvGradientDelays.h"
#include "hotvSampleNoise.h"
#include "hotvSensitivities.h"

namespace hotv::detail
{

PreparedScan::PreparedScan(KSpace given, const MRIOptions& options, bool isJoint)
    : scan(std::move(given)), threads(options.solver.threads),
      m_CompressesColumns(!isJoint && options.virtualCoils == 0)
{
  found.noiseLevel = options.noiseLevel ? *options.noiseLevel : EstimateSampleNoise(scan, found);
  if (const std::vector<double> delays = options.correctsDelays ? CorrectGradientDelays(scan) : std::vector<double>();
      !delays.empty())
  {
    found.findings["gradient_delays"] = delays;
    if (std::ranges::count(delays, 0.0) < std::ssize(delays))
      found.notes.emplace_back("The trajectory was corrected for gradient delays.");
  }
  if (options.method == MRIMethod::SumOfSquares)
    return;

  const Eigen::MatrixXcd basis = ChooseCoilBasis(scan, options.virtualCoils);
  ChangeCoils(scan, basis, threads);
  const Calibration calibration(scan, threads);
  const bool areGiven = scan.sensitivities.GetNumberOfComponents() > 0;
  if (!areGiven)
  {
    std::vector<Field> sets = calibration.EstimateSensitivities(found.noiseLevel, threads);
    phase = GetReferencePhase(sets[0]);
    for (Field& set : sets)
      RestoreNorm(set, basis, threads);
    scan.sensitivities = std::move(sets[0]);
    if (sets.size() > 1 && !isJoint)
    {
      scan.secondSensitivities = std::move(sets[1]);
      found.notes.emplace_back(
          "The object folds over in the field of view, so a second set of sensitivities was used.");
    }
  }
  if (std::ranges::all_of(scan.secondSensitivities.GetValues(), [](float value) { return value == 0; }))
    scan.secondSensitivities = {};
  const int sets = scan.secondSensitivities.GetNumberOfComponents() > 0 ? 2 : 1;
  found.findings["sensitivity_sets"] = {static_cast<double>(sets)};
  if (options.sensitivityObserver)
  {
    std::vector<Field> own{RestoreCoils(scan.sensitivities, basis, threads),
                           RestoreCoils(scan.secondSensitivities, basis, threads)};
    if (!areGiven)
      TurnCoils(own[0], phase, true);
    own.resize(sets);
    options.sensitivityObserver(own);
  }
  if (areGiven && !isJoint && (options.phaseCost || options.weights.empty()) &&
      options.method == MRIMethod::Regularized && calibration.block)
    FollowPhase(calibration.images);
  MeasureObject(calibration.images);
}

void PreparedScan::FollowPhase(const Field& coilImages)
{
  const Index voxels = coilImages.GetGrid().GetNumberOfVoxels();
  phase = Field(coilImages.GetGrid(), 2);
  for (int c = 0; c < scan.GetNumberOfCoils(); ++c)
    AddConjugateProduct(GetCoil(scan.sensitivities, c), GetCoil(coilImages, c), GetCoil(phase), voxels);
  for (Index i = 0; i < voxels; ++i)
    GetCoil(phase).Set(i, std::polar(1.0F, std::arg(GetCoil(phase)[i])));
  TurnCoils(scan.sensitivities, phase);
}

void PreparedScan::MeasureObject(const Field& coilImages)
{
  std::array<double, 3> sums{};
  for (Index i = 0; i < coilImages.GetGrid().GetNumberOfVoxels(); ++i)
  {
    const auto getSquares = [&](const Field& field)
    {
      double squares = 0;
      for (int c = 0; c < field.GetNumberOfComponents(); ++c)
        squares += std::pow(field.GetComponent(c)[i], 2);
      return squares;
    };
    const double signal = getSquares(coilImages);
    const double first = getSquares(scan.sensitivities);
    const double second = getSquares(scan.secondSensitivities);
    std::complex<double> overlap;
    for (int c = 0; c < scan.GetNumberOfCoils() && second > 0; ++c)
      overlap += std::conj(GetCoil(scan.sensitivities, c)[i]) * GetCoil(scan.secondSensitivities, c)[i];
    sums = {sums[0] + std::sqrt(signal), sums[1] + signal, sums[2] + signal * first};
    m_LargestSensitivity = std::max(m_LargestSensitivity, std::sqrt(std::max(first, second) + std::abs(overlap)));
  }
  brightness = sums[0] > 0 ? sums[1] / sums[0] : found.noiseLevel;
  gain = sums[2] > 0 ? std::sqrt(sums[2] / sums[1]) : m_LargestSensitivity;
}

SampleTerm PreparedScan::MakeTerm()
{
  SampleTerm term;
  term.sampling = MakeSampling(scan, SampleForm::Fast);
  term.values = term.sampling->Gather(std::exchange(scan.samples, {}));
  term.sensitivities = JoinSets(scan);
  if (m_CompressesColumns && term.sampling->HasImageRows())
  {
    const double squares = Dot(term.values, term.values);
    const Index count = std::ssize(term.values.GetValues());
    CompressColumns(term.sensitivities, term.values, threads);
    term.idleSquares = std::max(0.0, squares - Dot(term.values, term.values));
    term.idleCount = count - std::ssize(term.values.GetValues());
  }
  term.encoding = std::make_shared<EncodingOperator>(term.sampling, term.sensitivities, threads);
  // The sampling's weights precondition the dual step, and the data term undoes them.
  term.norm = m_LargestSensitivity;
  if (const std::vector<float>& squares = term.sampling->GetSquaredWeights(); !squares.empty())
  {
    term.weights = Field(term.values.GetGrid());
    std::ranges::transform(squares, term.weights.GetComponent(0), [](float square) { return 1 / square; });
    term.norm *= EncodingOperator(term.sampling, {}, threads).GetNorm();
  }
  term.seen = FindMeasured(scan.sensitivities);
  if (scan.secondSensitivities.GetNumberOfComponents() > 0)
    std::ranges::transform(term.seen, FindMeasured(scan.secondSensitivities), term.seen.begin(), std::bit_or<>());
  return term;
}

void PreparedScan::PutSamplesBack(const SampleTerm& term, Field& image) const
{
  Field residual = term.encoding->MakeRange();
  term.encoding->Forward(image, residual);
  AddScaled(residual, -1, term.values);
  Field change = term.encoding->MakeDomain();
  term.encoding->AddAdjoint(residual, change);
  AddScaled(image, -1 / std::pow(m_LargestSensitivity, 2), change);
}

void PreparedScan::Combine(Field& image, std::vector<Field>* parts) const
{
  std::vector<Field*> all;
  for (std::size_t n = 0; parts != nullptr && n < parts->size(); ++n)
    all.push_back(&(*parts)[n]);
  all.push_back(&image);
  const std::array seen{FindMeasured(scan.sensitivities), FindMeasured(scan.secondSensitivities)};
  for (Field* own : all)
  {
    if (own->GetNumberOfComponents() > 2)
    {
      // Each is projected on the image's direction among the sets, so that the parts still add up.
      Field joint(image.GetGrid(), 2);
      for (Index i = 0; i < image.GetGrid().GetNumberOfVoxels(); ++i)
      {
        const auto get = [&](const Field& field, int set)
        { return seen[set][i % std::ssize(seen[set])] != 0 ? GetCoil(field, set)[i] : 0.0F; };
        if (const float length = std::hypot(std::abs(get(image, 0)), std::abs(get(image, 1))); length > 0)
          GetCoil(joint).Set(
              i, (std::conj(get(image, 0)) / length * get(*own, 0) + std::conj(get(image, 1)) / length * get(*own, 1)) *
                     std::polar(1.0F, std::arg(get(image, 0))));
      }
      *own = std::move(joint);
    }
    RestorePhase(phase, *own);
  }
}

} // namespace hotv::detail
