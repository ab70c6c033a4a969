name: epf/other-controller
about: A mode that is set through one controller holds for the next one of its domain too.
covers: [epf.stops-fetching]
steps:
  - pls: epf
  - pln: assert
  - await: {for: pla-released, plus: 4ms}
  - command: {command: identify, controller: 1, wait: false}
  - wait: 200ms
  - pln: release
