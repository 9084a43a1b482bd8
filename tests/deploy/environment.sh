# shellcheck shell=bash
# Sourced by .ci/deploy and .ci/cluster, from the repository's root: their tools, and the binary to test.

venv=$PWD/target/venv-deploy
if ! cmp -s tests/deploy/requirements.txt "$venv/requirements.txt"; then
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check -r tests/deploy/requirements.txt
    cp tests/deploy/requirements.txt "$venv"
fi
KORSP=$(realpath -e "${KORSP:-target/release/korsp}")
export KORSP PATH=$venv/bin:$PATH PYTHONDONTWRITEBYTECODE=1
