#ifndef hotvProgressBar_h
#define hotvProgressBar_h

#include <string>

namespace hotv::app
{

/** One line on standard error that is redrawn in place, and erased at the end. It shows only on a terminal. */
class ProgressBar
{
public:
  explicit ProgressBar(bool quiet);
  ~ProgressBar() { Erase(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /** A stage whose length is not known. */
  void Show(const std::string& stage);
  void Show(const std::string& stage, double fraction);
  void Erase() { Show(""); }

private:
  bool m_IsVisible;
  std::string m_Line;
};

} // namespace hotv::app

#endif
