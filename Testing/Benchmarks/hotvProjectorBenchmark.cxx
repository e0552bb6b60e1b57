// Prints the seconds of a forward and a back projection. Usage: hotv-benchmark-projector SIDE ANGLES SLICES THREADS
#include "detail/hotvStopwatch.h"
#include "hotvParallelBeam.h"

#include <iostream>

int main(int argc, char** argv)
{
  if (argc != 5)
    return 2;
  const hotv::Grid sinograms{{std::stol(argv[1]), std::stol(argv[2]), std::stol(argv[3]), 1}};
  const auto projector = hotv::MakeProjector(sinograms, {}, 1, std::stoi(argv[4]));
  hotv::Field image = projector->MakeDomain();
  hotv::Field result = image;
  hotv::Field sums = projector->MakeRange();
  std::ranges::fill(image.GetValues(), 1.0F);
  std::array<double, 9> times{};
  for (double& time : times)
  {
    const hotv::detail::Stopwatch stopwatch;
    projector->Forward(image, sums);
    projector->AddAdjoint(sums, result);
    time = stopwatch.GetSeconds();
  }
  std::ranges::sort(times);
  std::cout << times[times.size() / 2] << '\n';
}
