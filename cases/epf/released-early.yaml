name: epf/released-early
about: Releasing PLN# during processing neither cuts EPF short nor lets commands through.
covers: [epf.pla-sequence, epf.stays-complete]
steps:
  - pls: epf
  - pln: assert
  - await: {for: pla-asserted, plus: 10% of vault-time + 1ms}
  - pln: release
  - await: {for: pla-released, plus: 4ms}
  - command: {command: identify, wait: false}
  - wait: 200ms
