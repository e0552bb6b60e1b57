// Refits the step constants of one kind of problem, and prints them as hotvStepConstants.cxx has them. Every second
// case is held out of the fit. New constants are worth taking if they lower the cost of those too.

#include "detail/hotvGeneralImage.h"
#include "detail/hotvPixelAccess.h"
#include "hotvImageReader.h"
#include "hotvStepFitting.h"

#include <algorithm>
#include <iomanip>
#include <iostream>

namespace
{

using namespace hotv;
using namespace hotv::fitting;

/** In the order of ProblemKind. */
constexpr std::array<std::string_view, 16> Kinds{
    "SquaredDistance", "Curved",          "Uncurved",         "SquaredDistanceInParts",
    "CurvedInParts",   "UncurvedInParts", "LeastSquaresBlur", "OtherOperator",
    "Tensors",         "KSpace",          "Dipole",           "Sinograms",
    "BoundedBlur",     "KSpaceInTime",    "Paired",           "JointDipole"};
static_assert(Kinds.size() == static_cast<std::size_t>(detail::ProblemKind::JointDipole) + 1);

constexpr int Rounds = 3;

Field Read(const char* name)
{
  const auto reader = ImageReader<detail::GeneralImage>::New();
  reader->SetFileName(name);
  reader->Update();
  return detail::ReadWhole(*reader->GetOutput());
}

void Refit(detail::ProblemKind kind, const std::vector<Field>& images)
{
  std::array<std::vector<StepCase>, 2> halves;
  for (const StepCase& next : MakeStepCases(kind, images))
    halves[halves[0].size() - halves[1].size()].push_back(next);
  const StepBench fitted(kind, halves[0]);
  const StepBench heldOut(kind, halves[1]);
  const detail::StepConstants present = detail::GetStepConstants(kind);
  const detail::StepConstants refitted = fitted.Fit(present, Rounds);

  std::cout << std::setprecision(3);
  for (const auto& [title, constants] : {std::pair("present", present), {"refitted", refitted}})
  {
    std::cout << title << ": {";
    for (const auto& [name, member] : StepMembers)
      std::cout << (member == StepMembers[0].second ? "." : ", .") << name << " = " << constants.*member;
    std::cout << "}\n";
    for (const auto& [half, bench] : {std::pair("fitted cases", &fitted), {"held-out cases", &heldOut}})
    {
      const StepScore score = bench->Measure(constants);
      std::cout << "  " << half << ": " << score.iterations << " iterations, " << score.distance
                << " tolerances from the minimiser, cost " << score.GetCost() << '\n';
    }
  }
}

} // namespace

int main(int argc, char** argv)
try
{
  const auto* name = std::ranges::find(Kinds, argc > 1 ? argv[1] : "");
  const auto kind = static_cast<detail::ProblemKind>(name - Kinds.begin());
  if (name == Kinds.end() ||
      (argc > 2 && kind > detail::ProblemKind::OtherOperator && kind != detail::ProblemKind::Paired))
  {
    std::cerr << "Usage: hotv-fit-steps KIND [IMAGE...]\nThe kinds, of which those up to OtherOperator and "
                 "Paired take images:\n";
    for (const std::string_view known : Kinds)
      std::cerr << "  " << known << '\n';
    return 2;
  }
  std::vector<Field> images(argc - 2);
  std::transform(argv + 2, argv + argc, images.begin(), Read);
  Refit(kind, images);
  return 0;
}
catch (const std::exception& error)
{
  std::cerr << "hotv-fit-steps: " << error.what() << '\n';
  return 1;
}
