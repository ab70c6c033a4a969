name: fq/shutdown-afterwards
about: A shutdown in the Complete state is carried out, and makes the cut safe.
covers: [shutdown.completes, smart.spares-safe]
steps:
  - pls: fq
  - pln: assert
  - await: {for: pla-released, plus: 20ms}
  - shutdown: abrupt
  - await: shutdown-complete
  - power: off
  - pln: release
  - power: on
