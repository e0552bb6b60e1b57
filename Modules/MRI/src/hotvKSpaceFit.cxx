#include "hotvKSpaceFit.h"

#include "detail/hotvDataPreparation.h"
#include "hotvLinearReconstructions.h"

namespace hotv::detail
{
namespace
{

constexpr int StillIterations = 10;

void ScaleImaginary(Field& image, double factor)
{
  for (float& value : std::span(image.GetComponent(1), factor != 1 ? image.GetComponent(2) : image.GetComponent(1)))
    value *= static_cast<float>(factor);
}

} // namespace

std::vector<float> SampleTerm::GetSquaredErrors(const Field& image) const
{
  Field predicted = encoding->MakeRange();
  encoding->Forward(image, predicted);
  std::vector<float> squares(values.GetGrid().GetNumberOfVoxels());
  for (int c = 0; c < values.GetNumberOfComponents(); ++c)
    for (std::size_t i = 0; i < squares.size(); ++i)
    {
      const float error = predicted.GetComponent(c)[i] - values.GetComponent(c)[i];
      squares[i] += error * error;
    }
  return squares;
}

/** The encoding of unknowns in which the first image's imaginary part is multiplied by the cost of phase. */
class KSpaceFit::Stretched final : public LinearOperator
{
public:
  explicit Stretched(const LinearOperator& encoding) : m_Encoding(encoding), m_Image(encoding.MakeDomain()) {}

  Field MakeDomain() const override { return m_Encoding.MakeDomain(); }
  Field MakeRange() const override { return m_Encoding.MakeRange(); }
  void Forward(const Field& image, Field& measurements) const override
  {
    if (cost != 1)
    {
      std::ranges::copy(image.GetValues(), m_Image.GetComponent(0));
      ScaleImaginary(m_Image, 1 / cost);
    }
    m_Encoding.Forward(cost != 1 ? m_Image : image, measurements);
  }
  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    ScaleImaginary(image, cost);
    m_Encoding.AddAdjoint(measurements, image);
    ScaleImaginary(image, 1 / cost);
  }

  double cost = 1;

private:
  const LinearOperator& m_Encoding;
  mutable Field m_Image;
};

KSpaceFit::KSpaceFit(const SampleTerm& term, const Regularizer& regularizer, double unit, const SolverOptions& options)
    : m_Term(term), m_Data(term.values, term.weights, {}), m_Encoding(std::make_unique<Stretched>(*term.encoding))
{
  const Grid& grid = term.sampling->GetImageGrid();
  const int components = term.encoding->MakeDomain().GetNumberOfComponents();
  for (Index t = 0; t < grid.size[3]; ++t)
    m_Domain.insert(m_Domain.end(), term.seen.begin(), term.seen.end());
  m_Sweep = regularizer.MakeSweep({grid, components, &m_Domain, options.threads});
  Problem problem{
      grid,     components, nullptr, {{m_Encoding.get(), &m_Data, term.norm}}, unit, std::ranges::count(m_Domain, 1),
      &m_Domain};
  m_Scales.assign(components, 1);
  problem.componentScales = &m_Scales;
  problem.restsOutside = true;
  problem.keepsSteps = true;
  problem.kind = grid.size[3] > 1 ? ProblemKind::KSpaceInTime : ProblemKind::KSpace;
  m_Solver = std::make_unique<Solver>(*m_Sweep, std::move(problem), options);
}

KSpaceFit::~KSpaceFit() = default;

void KSpaceFit::StartFromStill()
{
  Field image = m_Encoding->MakeDomain();
  const Index frames = image.GetGrid().size[3];
  Grid frame = image.GetGrid();
  frame.size[3] = 1;
  const auto repeat = [&](const Field& still)
  {
    for (Index t = 0; t < frames; ++t)
      CopyBox(still, {{}, frame.size}, image, {0, 0, 0, t});
  };
  const auto gather = [&](Field values)
  {
    const Index count = m_Term.weights.GetNumberOfComponents() > 0 ? values.GetGrid().GetNumberOfVoxels() : 0;
    for (int c = 0; c < values.GetNumberOfComponents(); ++c)
      for (Index i = 0; i < count; ++i)
        values.GetComponent(c)[i] *= m_Term.weights.GetComponent(0)[i] > 0 ? 1 : 0;
    std::ranges::fill(image.GetValues(), 0.0F);
    m_Term.encoding->AddAdjoint(values, image);
    Field sum(frame, image.GetNumberOfComponents());
    for (int c = 0; c < sum.GetNumberOfComponents(); ++c)
      for (Index t = 0; t < frames; ++t)
        std::transform(sum.GetComponent(c), sum.GetComponent(c + 1),
                       image.GetComponent(c) + t * frame.GetNumberOfVoxels(), sum.GetComponent(c), std::plus<>());
    return sum;
  };
  const auto normal = [&](const Field& still)
  {
    repeat(still);
    Field values = m_Encoding->MakeRange();
    m_Term.encoding->Forward(image, values);
    return gather(std::move(values));
  };
  const Field right = gather(m_Term.values);
  // Past this residual, rounding errors would grow in the gaps of k-space.
  const double enough = 1e-8 * Dot(right, right);
  repeat(SolveNormalEquations(normal, right,
                              [&](int iteration, double squares, double)
                              { return iteration < StillIterations && squares > enough; }));
  SetImage(std::move(image));
}

void KSpaceFit::SetImage(Field image)
{
  ScaleImaginary(image, m_Encoding->cost);
  m_Sweep->SetImage(image);
}

Summary KSpaceFit::Solve(const KSpaceChoices& choices, const SolverOptions& options)
{
  if (choices.phaseCost != m_Encoding->cost)
  {
    Field image = GetImage();
    m_Encoding->cost = choices.phaseCost;
    m_Scales[1] = 1 / choices.phaseCost;
    SetImage(std::move(image));
  }
  return m_Solver->Solve(choices.weights, options);
}

Field KSpaceFit::GetUnknowns() const
{
  Field image = m_Encoding->MakeDomain();
  m_Sweep->GetImage(image);
  ClearOutside(image, m_Domain);
  return image;
}

Field KSpaceFit::GetImage() const
{
  Field image = GetUnknowns();
  ScaleImaginary(image, 1 / m_Encoding->cost);
  return image;
}

std::vector<Field> KSpaceFit::GetParts() const
{
  std::vector<Field> parts = m_Sweep->GetParts(GetUnknowns());
  for (Field& part : parts)
    ScaleImaginary(part, 1 / m_Encoding->cost);
  return parts;
}

} // namespace hotv::detail
