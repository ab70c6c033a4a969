name: pls/in-subsystem-shutdown
about: PLN# is ignored after a subsystem shutdown.
covers: [pls.ignored]
matrix:
  mode: [epf, fq]
steps:
  - pls: $mode
  - shutdown: {kind: abrupt, via: nssd}
  - await: shutdown-complete
  - pln: assert
  - await: {for: pln-noticed, plus: 200ms}
  - power: off
  - pln: release
  - power: on
