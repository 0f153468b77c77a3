# shellcheck shell=bash
# Debian roots for the tests of the package and the platforms. Source it from the checkout's top.
# They are kept in $PANELFLEET_ROOTS, with what was built in them, so a second run is short.

source tests/platforms/checks.sh

((EUID == 0)) || die "run this as root"
deploy/dependencies roots

roots=$(realpath -m "${PANELFLEET_ROOTS:-/var/cache/panelfleet-roots}")
mkdir -p "$roots"
scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT

# A package suits the release that built it.
# shellcheck disable=SC2034  # For the scripts that source this.
this_release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)

# Runs a command in $root, in its /src if it has one. The mounts end with the command.
inside() {
  # shellcheck disable=SC2016  # The inner shell expands these.
  unshare --mount sh -ec 'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"
    exec chroot "$0" sh -c "cd /src 2>/dev/null; exec \"\$@\"" sh "$@"' "$root" \
    env --ignore-environment HOME=/root LC_ALL=C.UTF-8 DEBIAN_FRONTEND=noninteractive \
    PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
    ${http_proxy:+"http_proxy=$http_proxy"} NODE_EXTRA_CA_CERTS=/etc/host-authorities.crt \
    CMAKE_BUILD_PARALLEL_LEVEL="${CMAKE_BUILD_PARALLEL_LEVEL:-}" "$@"
}

apt_inside() { quietly inside apt-get --yes --no-install-recommends "$@"; }

# Makes $roots/RELEASE, which is only ever copied.
bootstrap() {
  local base=$roots/$1 mirror
  [[ ! -e $base ]] || return 0
  step "Making a minimal root of $1 from this machine's Debian mirror"
  # shellcheck disable=SC2016  # apt expands this.
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  rm -rf --one-file-system "$base.new"
  quietly debootstrap --variant=minbase "$1" "$base.new" "$mirror"
  mv "$base.new" "$base"
}

# kept_root RELEASE NAME: sets $root to that root, as the last run left it.
kept_root() {
  root=$roots/$1-$2
  if [[ ! -e $root ]]; then
    bootstrap "$1"
    rm -rf --one-file-system "$root.new"
    cp -a "$roots/$1" "$root.new"
    rm -f "$root.new"/var/cache/apt/archives/*.deb
    # A root shares this machine's network, so no package may start its service.
    install -m 755 /dev/stdin "$root.new/usr/sbin/policy-rc.d" <<<$'#!/bin/sh\nexit 101'
    echo force-unsafe-io >"$root.new/etc/dpkg/dpkg.cfg.d/unsafe-io"
    echo '127.0.0.1 localhost' >"$root.new/etc/hosts"
    mv "$root.new" "$root"
  fi
  # Behind a proxy that opens TLS, npm must trust whom this machine trusts.
  cp /etc/ssl/certs/ca-certificates.crt "$root/etc/host-authorities.crt"
  apt_inside update
}

# fresh_root RELEASE NAME: likewise, with nothing left from the last run.
fresh_root() {
  rm -rf --one-file-system "${roots:?}/$1-$2"
  kept_root "$@"
}

# Copies the checkout to /src of $root. Only what differs is touched, and so compiled again.
copy_checkout() {
  rsync --recursive --links --perms --checksum --delete --exclude=/.git --exclude-from=.gitignore \
    ./ "$root/src"
}

# Prints the newest package in a build folder.
package_in() { find "$1" -maxdepth 1 -name 'panelfleet_*.deb' | sort -V | tail -n 1; }

# Sets $package to $PANELFLEET_PACKAGE, or else to a package that it builds on this machine.
choose_package() {
  [[ -n ${PANELFLEET_PACKAGE:-} ]] || deploy/package
  # shellcheck disable=SC2034  # For the scripts that source this.
  package=${PANELFLEET_PACKAGE:-$(package_in "${PANELFLEET_BUILD:-build}")}
}

install_package() {
  cp "$1" "$root/tmp/panelfleet.deb"
  apt_inside install /tmp/panelfleet.deb
}
