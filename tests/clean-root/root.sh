# shellcheck shell=bash
# A throw-away copy of a minimal Debian root of this machine's release. It needs root.

# Usage: fresh_root [PACKAGE...]. Sets $root, which is removed when the script ends.
fresh_root() {
	local suite

	suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
	root=$(mktemp -d)
	trap 'rm -rf --one-file-system "$root"' EXIT
	cp -a "$(scripts/debian-root.sh "$suite" "$@")/." "$root"
	cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
}

# Runs a shell command there. The mounts are in a namespace of their own, and go with it.
in_root() {
	# shellcheck disable=SC2016 # The inner shell expands these.
	unshare --mount sh -ec 'mount --rbind /dev "$0/dev"; mount -t proc proc "$0/proc"
		exec chroot "$0" env -i HOME=/root PATH=/usr/local/bin:/usr/bin:/usr/sbin sh -ec "$1"' \
		"$root" "$1"
}
