name: epf/reset-afterwards
about: A port that stays enabled processes a Controller Reset, and a disabled one stays down.
covers: [epf.port]
steps:
  - load: {writes: 64, optional: true}
  - pls: epf
  - pln: assert
  - await: {for: pla-released, plus: 100ms}
  - pln: release
  - wait: 100ms
  - restart
