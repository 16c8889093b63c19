#!/usr/bin/env bash
# Runs a command in the checkout under the current long-term release of QGIS, in a Debian trixie root of its own.
# The root takes 2.5 GB and is built once, in NETADJUST_LTR_ROOT. Needs root, for debootstrap and chroot.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
root=${NETADJUST_LTR_ROOT:-/var/tmp/netadjust-ltr}
path=/usr/sbin:/usr/bin:/sbin:/bin

fail() { echo "$1" >&2; exit 1; }

# The main archive as apt itself reads it, so that comments and other vendors' repositories do not count.
debian_mirror() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' 'Component: main' | sed -n 1p
}

build() {
    apt-get update -qq
    command -v debootstrap >/dev/null || apt-get install -y -qq debootstrap
    mirror=${DEBIAN_MIRROR:-$(debian_mirror)}
    [ -n "$mirror" ] || fail "apt knows no Debian archive here. Name one in DEBIAN_MIRROR."
    [ -f /usr/share/keyrings/debian-archive-keyring.gpg ] || apt-get install -y -qq debian-archive-keyring
    [ -f "$root/.bootstrapped" ] || debootstrap --variant=minbase trixie "$root" "$mirror"
    touch "$root/.bootstrapped"
    printf 'deb %s %s main\n' "$mirror" trixie "$mirror" trixie-backports >"$root/etc/apt/sources.list"
    apt-config dump Acquire::http Acquire::https >"$root/etc/apt/apt.conf.d/50host"
    PATH=$path DEBIAN_FRONTEND=noninteractive chroot "$root" sh -ec "
        apt-get update -qq
        apt-get install -y -qq --no-install-recommends -t trixie-backports \
            $(grep -v '^#' "$checkout/scripts/packages.txt" | xargs) python3-pytest
        apt-get clean"
    cp "$checkout/scripts/packages.txt" "$root/.packages"
}

[ "$(id -u)" = 0 ] || fail "This needs root. Run it again with sudo."
cmp -s "$checkout/scripts/packages.txt" "$root/.packages" || build

# The mounts live in a namespace that ends with the command, so deleting the root never reaches the checkout.
mkdir -p "$root/src/netadjust" "$root/src/shared"
exec unshare --mount bash -ec '
    root=$1 checkout=$2 path=$3; shift 3
    mount --rbind /proc "$root/proc"
    mount --rbind /dev "$root/dev"
    mount --bind "$checkout" "$root/src/netadjust"
    [ ! -d "$checkout/../shared" ] || mount --bind -o ro "$checkout/../shared" "$root/src/shared"
    exec chroot "$root" env -i -C /src/netadjust PATH="$path" HOME=/root LANG=C.UTF-8 \
        PYTHONPATH=/src PYTHONDONTWRITEBYTECODE=1 "$@"
' ltr "$root" "$checkout" "$path" "$@"
