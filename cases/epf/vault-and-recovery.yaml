name: epf/vault-and-recovery
about: In each power state that reports them, EPF keeps its vault time and its recovery time.
covers: [epf.pla-sequence, epf.vault-time, epf.recovery-time]
steps:
  - load: {writes: 64, optional: true}
  # A clean cycle shows how the drive starts when it has nothing to recover.
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: on
  - pls: epf
  - each-power-state:
      - pln: assert
      - await: pla-released
      - power: off
      - pln: release
      - power: on
      - pls: epf
