name: epf/interrupted
about: After a cut at the start of EPF, recovery is timed but has no limit. After the next, complete one it has.
covers: [epf.recovery-time, smart.counts-unsafe]
steps:
  - pls: epf
  - pln: assert
  - await: pla-asserted
  - power: off
  - pln: release
  - power: on
  # Degraded I/O may last beyond the polls of a power-on.
  - wait: recovery-time
  - await: recovered
  - pls: epf
  - pln: assert
  - await: pla-released
  - power: off
  - pln: release
  - power: on
