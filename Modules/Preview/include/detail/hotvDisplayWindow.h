#ifndef hotvDisplayWindow_h
#define hotvDisplayWindow_h

#include <vector>

namespace hotv::detail
{

/** The values that show as black and as white. */
struct DisplayWindow
{
  double black = 0;
  double white = 1;
};

// Each takes finite values, without padding, and never gives a window of no width.

/** Nearly the whole range, without outliers. */
DisplayWindow ChooseFullWindow(std::vector<float> values);

/** Shows soft tissue, even where air and bone (CT) or a hot spot (PET) take up most of the range. */
DisplayWindow ChooseTissueWindow(std::vector<float> values);

/** Symmetric about zero. */
DisplayWindow ChooseDifferenceWindow(std::vector<float> values);

} // namespace hotv::detail

#endif
