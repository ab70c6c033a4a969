name: pls/identify
about: The modes that PLSI reports have their times, and the namespace reports its I/O impact.
covers: [pls.identify]
steps:
  - command: namespace-status
