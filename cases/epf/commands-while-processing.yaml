name: epf/commands-while-processing
about: Commands that are submitted while PLA# is asserted do not complete in the Complete state.
covers: [epf.stops-fetching]
steps:
  - pls: epf
  - pln: assert
  - await: pla-asserted
  - command: {command: firmware-slot-log, wait: false}
  - await: {for: pla-asserted, plus: 25% of vault-time}
  - command: {command: identify, wait: false}
  - await: {for: pla-released, plus: 4ms}
  - command: {command: identify, wait: false}
  - wait: 200ms
