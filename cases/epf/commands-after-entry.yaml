name: epf/commands-after-entry
about: Nothing is fetched in the Complete state, before PLN# is released or after.
covers: [epf.stops-fetching, epf.stays-complete]
matrix:
  command: [identify, read]
steps:
  - pls: epf
  - pln: assert
  - await: {for: pla-released, plus: 4ms}
  - command: {command: $command, wait: false}
  - wait: 200ms
  - pln: release
  - wait: 200ms
  - command: {command: $command, wait: false}
  - wait: 200ms
