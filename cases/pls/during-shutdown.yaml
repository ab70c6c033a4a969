name: pls/during-shutdown
about: PLN# is ignored while a shutdown runs and after it, and is not acted on at the restart.
covers: [pls.ignored]
matrix:
  mode: [epf, fq]
  state: [in-progress, complete]
steps:
  - pls: $mode
  - shutdown: normal
  - await: shutdown-$state
  - pln: assert
  - await: {for: pln-asserted, plus: 200ms}
  - pln: release
  - await: {for: shutdown-complete, plus: 10ms}
  - restart
