#ifndef hotvSummary_h
#define hotvSummary_h

#include "hotvSolverOptions.h"

#include <iosfwd>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace hotv
{

class Regularizer;

/** For a solver with a tolerance, from the best outcome to the worst. */
enum class StopReason
{
  NotRun,
  NothingToDo, ///< the input is its own result, for instance because it has no noise
  Converged,
  IterationLimit,
  Finished ///< a method that takes a fixed course has come to its end
};

/** "not-run", "nothing-to-do", "converged", "iteration-limit" or "finished". */
std::string ToString(StopReason reason);

/** The choices for one of several channels that were solved each by itself. See Summary for their meaning. */
struct ChannelSummary
{
  std::vector<double> weights;
  double noiseLevel = 0;
  std::string noiseDescription;
  std::string noiseInWords;
  double misfit = 0;
  std::map<std::string, std::vector<double>> findings = {};
};

/** What a model did. */
struct Summary
{
  /** The weights as used, from the first-order term up. */
  std::vector<double> weights;

  /** The standard deviation of the noise, as given or estimated, in the units of the data. */
  double noiseLevel = 0;

  int iterations = 0;

  /** The modified duality gap for each value of the image, in units of the squared noise level. */
  double gap = 0;

  /** The estimated RMS distance from the minimiser, in units of the noise level. */
  double distance = 0;

  StopReason stopReason = StopReason::NotRun;
  double seconds = 0;
  /** The algorithm that ran. */
  Algorithm algorithm = Algorithm::Automatic;
  /** The regulariser's own parameters as used; see Regularizer::GetParameters. */
  std::map<std::string, std::vector<double>> parameters = {};
  /** Whether deconvolution took the data for light, and so held the result above a background that is not negative. */
  bool addedNonNegativity = false;
  /** If the noise was described: NoiseDescription::ToText, and what that says in plain words. */
  std::string noiseDescription = {};
  std::string noiseInWords = {};
  /** See ModelOptions::timeCost; 0 if there was none. */
  double timeCost = 0;
  /** Under a cost of time: the voxels at which a region changed by far more than noise would, and the result keeps less
   * than half of that. Where pieces overlap, some count twice. */
  std::ptrdiff_t flattenedChanges = 0;
  bool isRefined = false;
  /** Empty unless the channels were solved each by itself. The choices above are then those of the first. */
  std::vector<ChannelSummary> channels = {};
  /** The regulariser as used. It is null for a method that has none, or one of its own. */
  std::shared_ptr<const Regularizer> regularizer = {};
  /** The RMS difference between the data and what the model makes of them, over that of their noise; 0 if it was not
   * measured. It is about one, or less, where the model holds. */
  double misfit = 0;
  /** What else the model found in the data, under the names of the report. Each model lists its own. */
  std::map<std::string, std::vector<double>> findings = {};
  /** Sentences that say what was done unasked. */
  std::vector<std::string> notes = {};
  /** Why the result may be wrong. Each continues a sentence that begins with the name of the input. */
  std::vector<std::string> warnings = {};
};

/** One line for people. */
std::ostream& operator<<(std::ostream& stream, const Summary& summary);

} // namespace hotv

#endif
