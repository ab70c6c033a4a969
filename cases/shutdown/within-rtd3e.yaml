name: shutdown/within-rtd3e
about: A normal shutdown takes no longer than the drive says that it does.
covers: [shutdown.within-rtd3e]
steps:
  - shutdown: normal
  - await: shutdown-complete
