name: fq/other-controller
about: A mode that is set through one controller holds for the next one of its domain too.
covers: [fq.stops-fetching, fq.resumes]
steps:
  - pls: fq
  - pln: assert
  - await: {for: pla-released, plus: 4ms}
  - command: {command: identify, controller: 1, wait: false}
  - wait: 200ms
  - pln: release
  - await: commands-complete
