name: pls/saved-mode
about: A mode that was set with Save comes back after a reset and after a cut.
covers: [pls.config]
matrix:
  mode:
    epf: [{pls: epf}, {command: {command: set-feature, id: 0x1b, value: 1, save: true, or_skip: true}}]
    fq: [{pls: fq}, {command: {command: set-feature, id: 0x1b, value: 2, save: true, or_skip: true}}]
steps:
  - $mode
  - restart
  - power: off
  - power: on
