# Installs what the browser tests need, where it is missing. Sourced from the project's root.

# need COMMAND PACKAGE
need() {
  command -v "$1" >/dev/null && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$2" >/dev/null
}

[ -n "${CHROMIUM:-}" ] || need chromium chromium
need npm npm
npm install --prefix .ci/browser --no-audit --no-fund --loglevel=error
