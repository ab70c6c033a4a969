name: fq/shutdown-afterwards
about: A shutdown in the Complete state is carried out, and the drive restarts.
covers: [shutdown.completes, shutdown.restart]
steps:
  - load: {writes: 64, optional: true}
  - pls: fq
  - pln: assert
  - await: {for: pla-released, plus: 20ms}
  - shutdown: abrupt
  - await: shutdown-complete
  - pln: release
  - restart
