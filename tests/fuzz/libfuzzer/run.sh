#!/usr/bin/env bash
# Usage: run.sh BUILD SECONDS [TARGET...]. Fuzzes each target in turn, and fails if any finds a fault.
set -euo pipefail

build=$1
seconds=$2
shift 2
targets=("$@")
[ $# -gt 0 ] || mapfile -t targets < <(env -u FUZZ_TARGET "$build/fuzzer")

export UBSAN_OPTIONS=print_stacktrace=1
status=0
for target in "${targets[@]}"; do
	export FUZZ_TARGET=$target
	corpus=$build/corpus/$target
	log=$build/$target.log
	mkdir -p "$corpus" "$build/found"
	FUZZ_SEEDS=$corpus "$build/fuzzer"
	if "$build/fuzzer" -max_total_time="$seconds" -timeout=20 \
		-artifact_prefix="$build/found/$target-" "$corpus" 2>"$log"; then
		awk -v target="$target" '$2 == "DONE" {
			printf "%-10s %9d inputs, %5d edges, no fault\n", target, substr($1, 2), $4 }' "$log"
	else
		status=1
		grep -aE -m 1 -A 12 'broken property|runtime error|ERROR:' "$log" || tail "$log"
		input=$(sed -n 's/.*Test unit written to //p' "$log")
		echo "$target found a fault; see $log. Repeat it: FUZZ_TARGET=$target $build/fuzzer $input"
	fi
done
exit $status
