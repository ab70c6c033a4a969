#!/usr/bin/env bash
# Installs the Debian package in a clean root, and runs `full` there as an ordinary user.
set -euo pipefail
source tests/clean-root/root.sh

fresh_root make git
cp "$1" "$root/tmp/lastgasp.deb"
in_root 'apt-get -qq update
	DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends \
		/tmp/lastgasp.deb >/dev/null
	test -s /usr/share/bash-completion/completions/lastgasp
	test -s /usr/share/lastgasp/schemas/bench.schema.json
	dpkg -L lastgasp | grep -q man1/lastgasp.1.gz
	install -d -o nobody "/srv/any folder"
	cd "/srv/any folder"
	setpriv --reuid=nobody lastgasp run full >log
	test -s lastgasp-out/run-1/junit.xml'
echo "package: 1 passed, 0 failed"
