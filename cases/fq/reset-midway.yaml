name: fq/reset-midway
about: A Controller Reset during processing ends FQ, and is not counted as an unsafe shutdown.
covers: [smart.only-on-power-loss]
steps:
  - load: {writes: 64, optional: true}
  - pls: fq
  - pln: assert
  - await: {for: pla-asserted, plus: 10% of vault-time}
  - disable
  - pln: release
  - enable
  - command: identify
