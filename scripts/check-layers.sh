#!/usr/bin/env bash
# Fails on an include that crosses the layers of docs/architecture.md.
set -euo pipefail

ports='drivers/([a-z]+_port|rig|wiring)\.h'
status=0

# Usage: allow FOLDER PATTERN. The folder may include itself, the utilities and what matches.
allow() {
	if grep -rnE '^#include "' "$1" | grep -vE "#include \"($1/|harness/util/|$2)"; then
		echo "$1 may not include the above" >&2
		status=1
	fi
}

clients='harness/(nvme|mi|data|timeline|pages|plan)/|harness/rules/(judge|quota|results)\.h'
whole_runs="$ports|$clients|harness/runner/|fixtures/virtual/(rig|settings)\.h|reports/[a-z_]+\.h"

allow harness/util 'harness/util/'
allow drivers 'drivers/'
allow fixtures/virtual "$ports"
allow harness/timeline 'harness/util/'
allow harness/pages 'harness/util/'
allow harness/rules 'harness/(timeline|pages)/'
allow harness/nvme "$ports|harness/(timeline|pages)/"
allow harness/mi "$ports|harness/(timeline|pages)/"
allow harness/data "$ports|harness/(timeline|pages|nvme)/"
allow harness/plan "$ports|harness/data/load\.h|harness/timeline/|harness/rules/results\.h|fixtures/virtual/(rig|settings|drive)\.h"
allow harness/runner "$ports|$clients|drivers/hardware_rig\.h|fixtures/virtual/rig\.h"
allow harness/lab "$whole_runs"
allow harness/check "$whole_runs"
allow harness/explore "$whole_runs"
allow harness/selftest "$whole_runs|harness/explore/"
allow reports 'harness/(timeline|pages)/|harness/rules/(judge|quota|results)\.h'
exit $status
