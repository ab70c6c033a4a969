#!/usr/bin/env bash
# In a clean root that has only make and git: clones the committed tree from a local URL, runs the
# README's two commands, installs the program, and runs `full` from another folder.
set -euo pipefail
source tests/clean-root/root.sh

fresh_root make git
git clone --quiet --bare --no-local . "$root/srv/lastgasp.git"
in_root 'git clone --quiet file:///srv/lastgasp.git /root/lastgasp
	cd /root/lastgasp
	make demo
	make test
	make install >/dev/null
	cd /
	rm -rf /root/lastgasp
	mkdir /tmp/elsewhere
	cd /tmp/elsewhere
	lastgasp run full --out results >log
	test -s results/junit.xml'
echo "clone: 1 passed, 0 failed"
