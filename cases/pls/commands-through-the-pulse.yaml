name: pls/commands-through-the-pulse
about: Neither queue is still fetched late in the PLA# pulse, however much shorter that is than the vault time.
covers: [$mode.stops-fetching]
matrix:
  mode: [epf, fq]
  # PLA# shows when a controller has entered only if no other takes part.
  others:
    running: []
    shut-down: [{shutdown: {kind: normal, controller: 1}}, {await: shutdown-complete}]
x-both: &both
  - command: {command: identify, wait: false}
  - command: {command: read, wait: false}
steps:
  - pls: $mode
  - $others
  - pln: assert
  - await: {for: pla-asserted, plus: 3% of vault-time}
  - *both
  - await: {for: pla-asserted, plus: 6% of vault-time}
  - *both
  - await: {for: pla-asserted, plus: 11% of vault-time}
  - *both
  - await: {for: pla-asserted, plus: 19% of vault-time}
  - *both
  - await: {for: pla-asserted, plus: 32% of vault-time}
  - *both
  - await: {for: pla-asserted, plus: 52% of vault-time}
  - *both
  - await: {for: pla-asserted, plus: 80% of vault-time}
  - *both
  - await: {for: pla-released, plus: 4ms}
  - *both
  - wait: 200ms
  - pln: release
