name: oob/subsystem-shutdown-aem
about: The Shutdown Status event reports a subsystem shutdown once, for all controllers.
covers: [oob.shutdown-aem]
steps:
  - aem: on
  - shutdown: {kind: abrupt, via: mi}
  - await: shutdown-complete
  - aem: off
