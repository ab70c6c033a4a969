name: self-test/out-of-band
about: A short self-test that the Management Endpoint has started shows in the log, and a reset of its controller aborts it.
covers: [self-test.log, self-test.short-aborted]
steps:
  - oob: {command: self-test, action: short, or_skip: true}
  - command: self-test-log
  - restart
  - command: self-test-log
