#!/usr/bin/env bash
# Runs the built program under newer versions of Node. The tests themselves stay on this one.
set -euo pipefail
cd "$(dirname "$0")/../.."

for major in 22 24; do
  # npm's "node" package only fetches this one, in an install script that npm may be set to block.
  package="node-$(node --print '`${process.platform}-${process.arch}`')"
  npm install --prefix ".cache/node-$major" --no-save --ignore-scripts "$package@$major"
  export ROVERDECK_NODE="$PWD/.cache/node-$major/node_modules/$package/bin/node"
  "$ROVERDECK_NODE" --version | grep "^v$major\."
  npx vitest run --config vitest.field.config.js test/field/node.test.ts
done
