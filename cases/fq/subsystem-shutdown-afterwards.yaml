name: fq/subsystem-shutdown-afterwards
about: A subsystem shutdown is carried out in the FQ Complete state.
covers: [shutdown.subsystem]
steps:
  - pls: fq
  - pln: assert
  - await: {for: pla-released, plus: 20ms}
  - shutdown: {via: nssd}
  - await: shutdown-complete
  - pln: release
