# Installs what the browser tests need, where it is missing. Sourced from the project's root.
source .ci/packages.sh

[ -n "${CHROMIUM:-}" ] || need chromium chromium
need npm npm
# Debian 12 has Node.js 18, which is too old for the browser's driver.
if (($(node --print 'parseInt(process.versions.node)') < 20)); then
  npm install --prefix target/node --no-audit --no-fund --loglevel=error node@22
  PATH=$PWD/target/node/node_modules/.bin:$PATH
fi
npm install --prefix .ci/browser --no-audit --no-fund --loglevel=error
