name: pls/during-reset
about: PLN# is ignored under PERST#, and in the shutdown that follows.
covers: [pls.ignored]
matrix:
  mode: [epf, fq]
steps:
  - pls: $mode
  - perst: assert
  - wait: 10ms
  - pln: assert
  - await: {for: pln-noticed, plus: 200ms}
  - pln: release
  # Longer than any drive is given to notice the release.
  - await: {for: pln-noticed, plus: 2s}
  - perst: release
  - enable
  - wait: 200ms
  # Without PLA# nothing shows under PERST#, but a link that drops here does.
  - pls: $mode
  - shutdown: abrupt
  - await: shutdown-complete
  - pln: assert
  - await: {for: pln-noticed, plus: 200ms}
  - pln: release
  - await: {for: pln-noticed, plus: 2s}
  - restart
