#!/usr/bin/env bash
# Installs what is missing of QGIS and the tools, on Debian or Ubuntu. Quick when there is nothing to do.
set -euo pipefail
cd "$(dirname "$0")/.."

missing=()
while read -r package; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
done < <(grep -v '^#' scripts/packages.txt)
if [ ${#missing[@]} -gt 0 ]; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    flags=(-y -qq --no-install-recommends)
    [ -z "${CI:-}" ] || flags+=(-o Dpkg::Options::=--force-unsafe-io)  # a CI machine need not survive a power cut
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install "${flags[@]}" "${missing[@]}"
fi

# Only the system's own Python imports QGIS.
[ -x .venv/bin/python ] || /usr/bin/python3 -m venv --system-site-packages .venv

# The checkout is the package `netadjust`, whatever its folder is called.
mkdir -p .venv/src .venv/share
[ -L .venv/src/netadjust ] || ln -s ../.. .venv/src/netadjust
echo ../../../src >"$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/netadjust.pth"
# Debian's pyproj looks for its data under the prefix, which is now the venv.
[ -L .venv/share/proj ] || ln -s /usr/share/proj .venv/share/proj

if ! cmp -s requirements-dev.txt .venv/requirements-dev.txt; then
    .venv/bin/python -m pip install -q --disable-pip-version-check -r requirements-dev.txt
    cp requirements-dev.txt .venv/
fi
