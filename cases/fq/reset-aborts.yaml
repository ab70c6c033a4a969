name: fq/reset-aborts
about: Each reset during processing aborts FQ and releases PLA#, and the drive then serves commands.
covers: [fq.aborted]
matrix:
  reset: [controller, function, subsystem, perst]
steps:
  - load: {writes: 64, optional: true}
  - pls: fq
  - pln: assert
  - await: pla-asserted
  # PLN# that is held into a reset may count as a new edge.
  - pln: release
  - wait: 10% of vault-time
  - reset: $reset
  - wait: 20ms
  - enable
  - command: identify
  - await: pla-released
  # The mode is not set again, so this shows whether it still acts if it still reads as on.
  - pln: assert
  - await: {for: pln-noticed, plus: 200% of vault-time}
  - pln: release
  - await: pln-noticed
  - command: identify
