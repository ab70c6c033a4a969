name: epf/shutdown-afterwards
about: A port that stays enabled processes CC.SHN, and a disabled one stays down.
covers: [epf.port]
steps:
  - load: {writes: 64, optional: true}
  - pls: epf
  - pln: assert
  - await: {for: pla-released, plus: 100ms}
  - shutdown: abrupt
  - await: shutdown-complete
  - pln: release
