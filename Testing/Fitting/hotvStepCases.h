#ifndef hotvStepCases_h
#define hotvStepCases_h

#include "detail/hotvStepConstants.h"
#include "hotvField.h"
#include "hotvModelOptions.h"

#include <functional>
#include <vector>

namespace hotv::fitting
{

/** Runs a model on data of its own. Of the options it heeds the weights, if there are any, and the solver's. */
using StepCase = std::function<Summary(const ModelOptions&)>;

/** Four problems of this kind from phantoms. The kinds that start from an image get one more for each of `images`. */
std::vector<StepCase> MakeStepCases(detail::ProblemKind kind, const std::vector<Field>& images = {});

} // namespace hotv::fitting

#endif
