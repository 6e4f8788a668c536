# Sourced by the checks that need a program which the machine may lack.

as_root=$([ "$(id -u)" = 0 ] || echo sudo)

install_packages() {
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" >/dev/null
}

# Installs the package $2, unless the command $1 is there.
need() { command -v "$1" >/dev/null || install_packages "$2"; }

need_packages() {
  local installed
  # A package that was removed but not purged is still known to dpkg.
  installed=$(dpkg-query --show --showformat '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed || true)
  ((installed == $#)) || install_packages "$@"
}

# Makes a Python environment in the folder $1, unless there is one.
need_venv() {
  python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
  [ -x "$1/bin/pip" ] || python3 -m venv "$1"
}
