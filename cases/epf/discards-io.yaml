name: epf/discards-io
about: A Flush that was fetched before PLN# never completes.
covers: [epf.discards-fetched]
steps:
  - pls: epf
  - write-cache: on
  - load: 2000
  # The quick command's completion carries an SQ head that shows the slow ones fetched.
  - command: {command: flush, wait: false}
  - command: {command: read, wait: false}
  - await: command-fetched
  - pln: assert
  - await: pla-released
  - wait: 500ms
