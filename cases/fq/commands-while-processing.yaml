name: fq/commands-while-processing
about: Commands that are submitted while PLA# is asserted are served at the latest when PLN# is released.
covers: [fq.stops-fetching, fq.resumes]
steps:
  - pls: fq
  - pln: assert
  - await: {for: pla-asserted, plus: 25% of vault-time}
  - command: {command: identify, wait: false}
  - await: {for: pla-released, plus: 4ms}
  - command: {command: identify, wait: false}
  - wait: 200ms
  - pln: release
  - await: commands-complete
