# Installs what the browser tests need, where it is missing. Sourced from the project's root.
source .ci/packages.sh

[ -n "${CHROMIUM:-}" ] || need chromium chromium
need npm npm
npm install --prefix .ci/browser --no-audit --no-fund --loglevel=error
