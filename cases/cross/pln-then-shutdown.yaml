name: cross/pln-then-shutdown
about: After Power Loss Signaling that no cut followed, a shutdown is safe, and the next PLN# acts as the first did.
covers: [power.comes-back]
matrix:
  mode: [epf, fq]
  then:
    shutdown: [{shutdown: normal}]
    restart:
      - pln: release
      - await: pln-noticed
      - restart
      - load: {writes: 64, optional: true}
      - pln: assert
      - await: {for: pln-noticed, plus: 200% of vault-time}
      - pln: release
      - await: pln-noticed
      - shutdown: abrupt
steps:
  - pls: $mode
  - load: {writes: 64, optional: true}
  - pln: assert
  - await: {for: pla-released, plus: 4ms}
  - $then
  - await: shutdown-complete
  - power: off
  - pln: release
  - power: on
