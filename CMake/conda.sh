# Makes and enters conda environments, for ./quickstart and the scripts that it runs. Source it.

conda_toolchain=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)/Conda.cmake

# Prints the program that manages environments, or fails. A shell that has been set up for one names it in a variable.
find_conda() {
  local program
  for program in "${MAMBA_EXE:-}" micromamba mamba "${CONDA_EXE:-}" conda; do
    [[ -z $program ]] || ! command -v "$program" || return 0
  done
  return 1
}

# make_environment FOLDER FILE does nothing if the folder was made from the same file.
make_environment() {
  ! cmp -s "$2" "$1/hotv.yml" || return 0
  local conda packages
  conda=$(find_conda) || { echo "This needs conda, mamba or micromamba; see docs/installing.md." >&2 && exit 1; }
  mapfile -t packages < <(sed -n '/^dependencies:/,$s/^  - \([^ ]*\).*/\1/p' "$2")
  echo "Installing packages from conda-forge in $1"
  rm -rf "$1"
  "$conda" create --yes --quiet --prefix "$1" --override-channels --channel conda-forge "${packages[@]}"
  cp "$2" "$1/hotv.yml"
}

# enter_environment FOLDER. Activating it would also bring conda's compiler flags, which are for building its packages.
enter_environment() {
  export CONDA_PREFIX=$1 PATH=$1/bin:$PATH CMAKE_TOOLCHAIN_FILE=$conda_toolchain
  export CC CXX LDFLAGS="-Wl,-rpath,$1/lib -Wl,-rpath-link,$1/lib"
  CC=$(echo "$1"/bin/*-conda-linux-gnu-gcc)
  CXX=$(echo "$1"/bin/*-conda-linux-gnu-g++)
  unset CFLAGS CXXFLAGS CPPFLAGS CMAKE_ARGS
}
