#include "hotvManualWriters.h"

namespace hotv::app
{

void WriteCompletion(std::ostream& script, const std::vector<Subcommand>& subcommands)
{
  script << R"(# Completion for hotv. Where it offers no word, bash offers file names.
_hotv() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words='' options=''
  if ((COMP_CWORD == 1)); then
    words='--help --help-all --version)";
  for (const Subcommand& subcommand : subcommands)
    script << ' ' << subcommand.name;
  script << "'\n  else\n    case ${COMP_WORDS[1]} in\n";
  for (const Subcommand& subcommand : subcommands)
  {
    const Manual manual = GetManual(subcommand);
    script << "      " << subcommand.name << ")\n        options='--help --help-all";
    for (const Manual::Entry& option : manual.options)
      script << ' ' << option.names[0];
    script << "'\n        case $previous in\n";
    if (!manual.arguments[0].choices.empty())
      script << "          " << subcommand.name << ") words='" << manual.arguments[0].choices << "' ;;\n";
    for (const Manual::Entry& option : manual.options)
      for (std::size_t n = 0; n < option.names.size() && !option.choices.empty(); ++n)
        script << "          " << option.names[n] << ") words='" << option.choices << "' ;;\n";
    script << "        esac\n        ;;\n";
  }
  script << R"bash(    esac
    [[ $word == --* || ($word == - && -z $words) ]] && words=$options
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _hotv hotv
)bash";
}

} // namespace hotv::app
