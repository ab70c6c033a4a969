name: oob/shutdown-aem
about: The Shutdown Status event reports each controller's shutdown.
covers: [oob.shutdown-aem]
steps:
  - aem: on
  - shutdown: normal
  - await: shutdown-complete
  - aem: off
