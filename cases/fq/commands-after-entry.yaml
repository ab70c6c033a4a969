name: fq/commands-after-entry
about: Nothing is fetched in the Complete state until PLN# is released, and then everything is.
covers: [fq.stops-fetching, fq.resumes]
matrix:
  command: [identify, read]
steps:
  - pls: fq
  - pln: assert
  - await: {for: pla-released, plus: 4ms}
  - command: {command: $command, wait: false}
  - wait: 200ms
  - pln: release
  - await: commands-complete
