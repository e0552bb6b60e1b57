#include "detail/hotvStepConstants.h"

#include "detail/hotvProblem.h"

#include <utility>

namespace hotv::detail
{

namespace
{

thread_local const StepTrial* currentTrial = nullptr;

/** Each set was fitted for the fewest iterations over brain, photograph and phantom images. */
StepConstants GetFitted(ProblemKind kind)
{
  switch (kind)
  {
  case ProblemKind::SquaredDistance:
    return {.firstTravel = 0,
            .firstAuxiliary = 0.7,
            .firstTerm = 1,
            .imageBias = 0.6,
            .auxiliaryBias = 1,
            .termBias = 1.15,
            .responsiveness = 0.6,
            .pace = 0.17};
  case ProblemKind::Paired:
    return {.firstTravel = 0,
            .firstAuxiliary = 0.27,
            .firstTerm = 0,
            .imageBias = 0.15,
            .auxiliaryBias = 0.82,
            .termBias = 0,
            .responsiveness = 0.95,
            .pace = 0.19,
            .confinement = 0.05,
            .lag = 0.21};
  case ProblemKind::Curved:
    return {.firstTravel = 1,
            .firstAuxiliary = 0.7,
            .firstTerm = 1,
            .imageBias = 0.6,
            .auxiliaryBias = 1,
            .termBias = 1.15,
            .responsiveness = 0.6,
            .pace = 0.3};
  case ProblemKind::Uncurved:
    return {.firstTravel = 2,
            .firstAuxiliary = 0.7,
            .firstTerm = 1,
            .imageBias = 1.1,
            .auxiliaryBias = 1.2,
            .termBias = 1.15,
            .responsiveness = 0.6,
            .pace = 0.5};
  case ProblemKind::SquaredDistanceInParts:
    return {.firstTravel = 0,
            .firstAuxiliary = 0.7,
            .firstTerm = 1,
            .imageBias = 1.2,
            .auxiliaryBias = 2,
            .termBias = 1.15,
            .responsiveness = 0.6,
            .pace = 0.17};
  case ProblemKind::CurvedInParts:
    return {.firstTravel = 1,
            .firstAuxiliary = 0.7,
            .firstTerm = 1,
            .imageBias = 1.2,
            .auxiliaryBias = 2,
            .termBias = 1.15,
            .responsiveness = 0.6,
            .pace = 0.3};
  case ProblemKind::UncurvedInParts:
    return {.firstTravel = 2,
            .firstAuxiliary = 0.7,
            .firstTerm = 1,
            .imageBias = 1.2,
            .auxiliaryBias = 2,
            .termBias = 1.15,
            .responsiveness = 0.6,
            .pace = 0.5};
  case ProblemKind::LeastSquaresBlur:
    return {.firstTravel = 6,
            .firstAuxiliary = 0.22,
            .firstTerm = 1,
            .imageBias = 0.9,
            .auxiliaryBias = 1.25,
            .termBias = 1.15,
            .responsiveness = 0.5,
            .pace = 0.17,
            .schedule = 2.5};
  case ProblemKind::BoundedBlur:
    return {.firstTravel = 6,
            .firstAuxiliary = 0.22,
            .firstTerm = 1,
            .imageBias = 1.1,
            .auxiliaryBias = 1.7,
            .termBias = 1.15,
            .responsiveness = 0.5,
            .pace = 0.34,
            .schedule = 10};
  case ProblemKind::OtherOperator:
    return {.firstTravel = 3,
            .firstAuxiliary = 0.4,
            .firstTerm = 0.6,
            .imageBias = 0.6,
            .auxiliaryBias = 1.5,
            .termBias = 0.35,
            .responsiveness = 0.35,
            .pace = 0.5};
  case ProblemKind::Tensors:
    return {.firstTravel = 4,
            .firstAuxiliary = 0.5,
            .firstTerm = 1,
            .imageBias = 1.7,
            .auxiliaryBias = 1,
            .termBias = 1,
            .responsiveness = 0.6,
            .pace = 0.3};
  case ProblemKind::KSpaceInTime:
    return {.firstTravel = 1.2,
            .firstAuxiliary = 0.3,
            .firstTerm = 0.3,
            .imageBias = 0.85,
            .auxiliaryBias = 0.87,
            .termBias = 1.3,
            .responsiveness = 0.5,
            .pace = 0.15};
  case ProblemKind::KSpace:
    return {.firstTravel = 0.8,
            .firstAuxiliary = 0.2,
            .firstTerm = 0.3,
            .imageBias = 0.85,
            .auxiliaryBias = 1.3,
            .termBias = 1.3,
            .responsiveness = 0.35,
            .pace = 0.4};
  case ProblemKind::Dipole:
    return {.firstTravel = 0.5,
            .firstAuxiliary = 0.2,
            .firstTerm = 0.02,
            .imageBias = 1.3,
            .auxiliaryBias = 1,
            .termBias = 2,
            .responsiveness = 0.5,
            .pace = 0.25};
  case ProblemKind::JointDipole:
    return {.firstTravel = 0.15,
            .firstAuxiliary = 0.2,
            .firstTerm = 0.02,
            .imageBias = 0.4,
            .auxiliaryBias = 0.45,
            .termBias = 1,
            .responsiveness = 0.4,
            .pace = 0.5,
            .startingIterations = 14};
  case ProblemKind::Sinograms:
    return {.firstTravel = 0.2,
            .firstAuxiliary = 0.3,
            .firstTerm = 2.4,
            .imageBias = 1.15,
            .auxiliaryBias = 1.3,
            .termBias = 2.6,
            .responsiveness = 0.35,
            .pace = 0.3};
  }
  return {};
}

} // namespace

ProblemKind Classify(const Problem& problem)
{
  using enum ProblemKind;
  if (problem.kind)
    return *problem.kind;
  const Problem::Term first = problem.terms.empty() ? Problem::Term{nullptr, problem.pointwise} : problem.terms[0];
  if (first.forward != nullptr && first.data->IsQuadratic() && first.forward->GetTransferFunction() != nullptr)
    return problem.pointwise != nullptr ? BoundedBlur : LeastSquaresBlur;
  if (first.forward != nullptr)
    return OtherOperator;
  if (first.data == nullptr || !first.data->IsCurved())
    return problem.hasParts ? UncurvedInParts : Uncurved;
  if (first.data->GetQuadraticTarget() == nullptr)
    return problem.hasParts ? CurvedInParts : Curved;
  return problem.hasParts ? SquaredDistanceInParts : SquaredDistance;
}

StepConstants GetStepConstants(ProblemKind kind)
{
  const StepTrial* trial = StepTrial::Find(kind);
  return trial != nullptr ? trial->GetConstants() : GetFitted(kind);
}

StepTrial::StepTrial(ProblemKind kind, const StepConstants& constants, Observer observer)
    : m_Kind(kind), m_Constants(constants), m_Observer(std::move(observer)), m_Outer(std::exchange(currentTrial, this))
{
}

StepTrial::~StepTrial()
{
  currentTrial = m_Outer;
}

const StepTrial* StepTrial::Find(ProblemKind kind)
{
  return currentTrial != nullptr && currentTrial->m_Kind == kind ? currentTrial : nullptr;
}

} // namespace hotv::detail
