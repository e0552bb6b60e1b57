#include "hotvAllSeries.h"

#include "detail/hotvMessages.h"

#include <set>

#include <sys/stat.h>

namespace hotv::app
{
namespace
{

namespace fs = std::filesystem;
using detail::Text;

/** "a/run.json" becomes "a/run_NAME.json". */
std::string Label(const fs::path& file, const std::string& name)
{
  return file.empty() ? "" : fs::path(file).replace_extension().concat("_" + name + file.extension().string()).string();
}

/** The reason if it fails. A wrong call would be as wrong for every series, and ends the run. */
std::optional<std::string> Attempt(const std::function<void()>& work)
{
  try
  {
    work();
    return std::nullopt;
  }
  catch (const UsageError&)
  {
    throw;
  }
  catch (const itk::ExceptionObject& error)
  {
    return error.GetDescription();
  }
  catch (const std::exception& error)
  {
    return error.what();
  }
}

} // namespace

std::string MakeFolderName(const SeriesInfo& series)
{
  constexpr std::size_t longest = 60;
  const Acquisition& acquisition = series.acquisition;
  std::string name;
  for (const char letter : Text(acquisition.seriesNumber, ' ', acquisition.seriesDescription))
  {
    const bool isPlain = (letter >= '0' && letter <= '9') || (letter >= 'a' && letter <= 'z') ||
                         (letter >= 'A' && letter <= 'Z') || (letter == '-' && !name.empty());
    if (name.size() < longest && (isPlain || (!name.empty() && name.back() != '_')))
      name += isPlain ? letter : '_';
  }
  if (name.ends_with('_'))
    name.pop_back();
  return (name.empty() ? "series" : name) + (series.hasOtherParts ? "_" + acquisition.part : "");
}

void ForEachSeries(const RunArguments& run, const std::function<void(RunArguments&)>& execute)
{
  if (!run.output.ends_with('/'))
    throw UsageError("--all-series writes a folder of series, so the output's name must end in /");
  std::vector<std::string> warnings;
  const std::vector<SeriesInfo> list = ListSeries(run.input, &warnings);
  std::ranges::for_each(warnings, Warn);
  const bool isNew = ::mkdir(run.output.c_str(), 0777) == 0;
  if (!isNew && errno != EEXIST)
    detail::RefuseWithSystemError(run.output, "cannot be written");

  std::set<std::string> names;
  std::string failed;
  std::size_t done = 0;
  for (const SeriesInfo& series : list)
  {
    // Some file systems do not tell capitals from small letters.
    std::string name = MakeFolderName(series);
    for (int copy = 2; !names.insert(detail::ToLowerCase(name)).second; ++copy)
      name = Text(MakeFolderName(series), '_', copy);
    RunArguments one = run;
    one.output += name + '/';
    one.files.series = series.selector;
    one.files.names = series.files;
    one.model.report = Label(run.model.report, name);
    one.model.preview = Label(run.model.preview, name);
    if (const auto reason = Attempt([&] { execute(one); }))
    {
      Warn(Text("series ", series.selector, " is left out: ", *reason));
      failed += (failed.empty() ? "" : ", ") + series.selector;
    }
    else
      ++done;
  }

  if (std::error_code ignored; isNew && done == 0)
    fs::remove(run.output, ignored);
  const std::string summary = Text(done, " of ", list.size(), " series written to ", run.output);
  if (done < list.size())
    detail::Refuse(run.input, Text(summary, "; failed: ", failed));
  if (!run.files.quiet)
    std::cout << summary << '\n';
}

} // namespace hotv::app
