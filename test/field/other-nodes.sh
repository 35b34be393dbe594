#!/usr/bin/env bash
# Runs the built program under newer versions of Node. The tests themselves stay on this one.
set -euo pipefail
cd "$(dirname "$0")/../.."

for major in 22 24; do
  export ROVERDECK_NODE="$PWD/.cache/node-$major/bin/node"
  if [ ! -x "$ROVERDECK_NODE" ]; then
    if ! command -v micromamba >/dev/null; then
      echo "Node $major comes from conda-forge. Install micromamba, or unpack Node into .cache/node-$major." >&2
      exit 1
    fi
    micromamba create --yes --quiet --prefix "$PWD/.cache/node-$major" -c conda-forge "nodejs=$major"
  fi
  "$ROVERDECK_NODE" --version | grep "^v$major\."
  npx vitest run --config vitest.field.config.js test/field/node.test.ts
done
