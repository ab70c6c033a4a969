#!/usr/bin/env bash
# Fails on an include that crosses the layers of docs/architecture.md.
set -euo pipefail

ports='drivers/([a-z]+_port|rig|wiring)\.h'
results='harness/requirements/|harness/rules/(judge/judge|judge/finding_counts|expect/lab_rules|results)\.h'
interface='include/lastgasp/model-interface\.h'
status=0

# Usage: allow FOLDER [PATTERN]. The folder may include itself, the utilities and what matches.
allow() {
	local project='^\s*#\s*include\s*("|<(harness|drivers|fixtures|reports|tests|bench)/)'
	local allowed="include \"($1/|harness/util/${2:+|$2})"

	if grep -rnE "$project" "$1" | grep -vE "$allowed" || grep -rnE 'include.*\.\./' "$1"; then
		echo "$1 may not include the above" >&2
		status=1
	fi
}

decoded='harness/(spec|timeline|pages)/'
runs="$decoded|$results|harness/(runner|plan)/"

allow harness/util
allow include
allow examples
allow drivers "$interface"
allow fixtures/blind "$interface"
allow fixtures/library 'fixtures/virtual/model\.h|harness/plan/bench/virtual_form\.h'
allow fixtures/virtual "$interface|drivers/model/model_rig\.h"
allow harness/requirements
allow harness/timeline
allow harness/spec 'harness/timeline/event_drive\.h'
allow harness/pages 'harness/spec/'
allow harness/rules "$decoded"
allow harness/nvme "$ports|$decoded"
allow harness/mi "$ports|$decoded"
allow harness/data "$ports|$decoded|harness/nvme/"
allow harness/plan 'harness/spec/|drivers/wiring\.h|drivers/model/call_watch\.h|drivers/qemu/qemu_settings\.h|harness/data/load\.h|harness/timeline/event_(run|drive|expect)\.h|harness/rules/results\.h|fixtures/virtual/(rig|settings/settings|drive)\.h'
allow harness/runner "$ports|$decoded|$results|harness/(nvme|mi|data|plan)/|drivers/(hardware|qemu/qemu)_rig\.h|drivers/model/library\.h|fixtures/virtual/rig\.h"
allow harness/check "$runs|harness/mi/"
allow harness/shell "$runs|harness/mi/|reports/([a-z_]+|terminal/colour)\.h"
allow harness/lab "$runs|harness/shell/shell\.h|reports/[a-z_]+\.h"
allow harness/explore "$runs|reports/[a-z_]+\.h"
allow harness/selftest 'harness/(explore|plan)/'
allow reports "$decoded|$results"
exit $status
