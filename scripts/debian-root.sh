#!/usr/bin/env bash
# Usage: scripts/debian-root.sh SUITE [PACKAGE...]
# Prints the path of a minimal Debian root that holds those packages, making it on first use.
# The root is shared by all who ask for the same list, so copy it before changing it.
set -euo pipefail

if [ $# -lt 1 ] || [[ ! $1 =~ ^[a-z]+$ ]]; then
	echo "usage: $0 SUITE [PACKAGE...], such as: $0 trixie tshark" >&2
	exit 2
fi
suite=$1
shift
packages=$(printf '%s\n' "$@" | LC_ALL=C sort -u | paste -sd,)

cache=${LASTGASP_CACHE:-$HOME/.cache/lastgasp}
root=$cache/root-$suite-$(echo "$packages" | sha256sum | cut -c1-16)

# Where this machine gets Debian's main archive from.
mirror() {
	# shellcheck disable=SC2016 # These are apt's own placeholders.
	apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
}

make_root() {
	local from

	if [ "$(id -u)" -ne 0 ]; then
		echo "$0: making a Debian root needs root; run this again under sudo" >&2
		return 1
	fi
	"$(dirname "$0")/need-packages.sh" mmdebstrap debian-archive-keyring
	[ -n "$(mirror)" ] || apt-get -qq update
	from=$(mirror)
	if [ -z "$from" ]; then
		echo "$0: apt knows no Debian mirror on this machine" >&2
		return 1
	fi

	echo "Making a Debian $suite root with ${packages:-no further packages} in $root"
	# An interrupted run may have left /dev or /proc mounted inside.
	rm -rf --one-file-system "$root.partial"
	apt-config dump | { grep -i '^Acquire::.*proxy' || true; } >"$root.apt"
	mmdebstrap --quiet --variant=apt ${packages:+"--include=$packages"} --aptopt="$root.apt" \
		--dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/locale/*' \
		"$suite" "$root.partial" "deb $from $suite main"
	rm "$root.apt"
	mv "$root.partial" "$root"
}

mkdir -p "$cache"
exec 9>"$root.lock"
flock 9
[ -d "$root" ] || make_root >&2
echo "$root"
