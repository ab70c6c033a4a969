name: fq/completes-io
about: A Flush that was fetched before PLN# is completed or aborted.
covers: [fq.completes-fetched]
steps:
  - pls: fq
  - write-cache: on
  - load: 2000
  # The quick command's completion carries an SQ head that shows the slow ones fetched.
  - command: {command: flush, wait: false}
  - command: {command: read, wait: false}
  # A drive that fetches one at a time shows it only by the completion that comes during FQ.
  - await: {for: command-fetched, within: 2ms}
  - pln: assert
  - await: pla-released
  - await: {for: commands-complete, within: 2s}
  - pln: release
