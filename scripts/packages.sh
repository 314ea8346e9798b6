# Sourced: installs the system packages of packages.txt, or says which to install.
# shellcheck shell=bash

package_table=$(dirname "${BASH_SOURCE[0]}")/packages.txt

say() { printf 'kperc: %s\n' "$*" >&2; }

has() { command -v "$1" >/dev/null; }

# The rows of the table for the purposes given.
packages_for() { awk -v wanted=" $* " 'index(wanted, " " $1 " ")' "$package_table"; }

# Prints those of the given purposes' packages that are not installed.
missing_packages() {
  local package
  for package in $(packages_for "$@" | awk '{ print $2 }'); do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      printf '%s ' "$package"
  done
}

# The optional parts that this machine lacks. Any MPI or gnuplot that is present will do.
optional_purposes() {
  [[ ${KPERC_OPTIONAL:-yes} == no ]] && return
  has gnuplot || echo plots
  has mpicxx || echo mpi
}

apt_install() {
  local -a apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
  if [[ $(id -u) != 0 ]]; then
    has sudo || return
    # With conda there is a way that needs no password.
    if find_conda >/dev/null; then sudo -n true 2>/dev/null; else sudo true; fi || return
    apt=(sudo "${apt[@]}")
  fi
  say "installing them with apt-get"
  # One broken source fails the update, though the others may hold all that is needed.
  "${apt[@]}" update || true
  "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null && return
  # An older release lacks some of the names, which must not cost it the others.
  local package status=0
  for package; do
    "${apt[@]}" install -y --no-install-recommends "$package" >/dev/null 2>&1 || status=1
  done
  return $status
}

# A failure is not fatal: the libraries may come from elsewhere, and CMake has the last word.
install_packages() {
  has apt-get && has dpkg-query && ! has_conda_environment || return 0
  local -a purposes needed optional
  mapfile -t purposes < <(optional_purposes)
  read -ra needed <<<"$(missing_packages "$@")"
  read -ra optional <<<"$(missing_packages "${purposes[@]}")"
  ((${#needed[@]} + ${#optional[@]})) || return 0
  ((${#needed[@]} == 0)) || say "missing packages: ${needed[*]}"
  ((${#optional[@]} == 0)) || say "missing optional packages: ${optional[*]}"
  # Optional packages alone are not worth a password.
  if ((${#needed[@]} == 0)) && [[ $(id -u) != 0 ]] && ! sudo -n true 2>/dev/null; then
    return 0
  fi
  apt_install "${needed[@]}" "${optional[@]}" ||
    say "could not install them; as root, run: apt-get install ${needed[*]} ${optional[*]}"
}

list_requirements() {
  say "it needs the following, with their development files (Debian's name is on the left):"
  packages_for "$@" plots mpi | sed -E 's/^[a-z]+ +/  /' >&2
  echo "  Without root, install micromamba or conda, and this script will do the rest." >&2
  echo "  For a GPU, it also needs the CUDA Toolkit 12 or later." >&2
}
