name: fq/completes-admin
about: Admin commands that were fetched before PLN# are completed or aborted.
covers: [fq.completes-fetched]
steps:
  - pls: fq
  # The quick command's completion carries an SQ head that shows the slow ones fetched.
  - command: {command: firmware-slot-log, count: 4, wait: false}
  - command: {command: identify, wait: false}
  # A drive that fetches one at a time shows it only by the completion that comes during FQ.
  - await: {for: command-fetched, within: 2ms}
  - pln: assert
  - await: pla-released
  - await: {for: commands-complete, within: 2s}
  - pln: release
