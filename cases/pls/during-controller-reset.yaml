name: pls/during-controller-reset
about: PLN# comes just after CC.EN is cleared. If RDY is still set then, it has to be ignored.
covers: [pls.config]
matrix:
  mode: [epf, fq]
steps:
  - pls: $mode
  - disable: {wait: false}
  - wait: 1ms
  - pln: assert
  - await: ready-changed
  - await: pln-noticed
  - power: off
  - pln: release
  - power: on
