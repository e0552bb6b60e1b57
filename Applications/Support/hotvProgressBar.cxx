#include "hotvProgressBar.h"

#include <algorithm>
#include <cstdio>

#include <unistd.h>

namespace hotv::app
{

ProgressBar::ProgressBar(bool quiet) : m_IsVisible(!quiet && isatty(STDERR_FILENO) != 0) {}

void ProgressBar::Show(const std::string& stage)
{
  if (!m_IsVisible || stage == m_Line)
    return;
  // Spaces cover the line before, which needs no control sequence that a terminal might not know.
  std::fprintf(stderr, "\r%-*s\r", static_cast<int>(m_Line.size()), stage.c_str());
  m_Line = stage;
}

void ProgressBar::Show(const std::string& stage, double fraction)
{
  constexpr int width = 30;
  const int percent = static_cast<int>(100 * std::clamp(fraction, 0.0, 1.0));
  const int filled = percent * width / 100;
  Show(stage + " [" + std::string(filled, '#') + std::string(width - filled, '.') + "] " + std::to_string(percent) +
       "%");
}

} // namespace hotv::app
