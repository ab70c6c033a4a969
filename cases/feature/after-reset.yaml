name: feature/after-reset
about: Each reset brings back the saved features, keeps the persistent ones and reverts the others.
covers: [feature.saved, feature.persistent, feature.reverts]
matrix:
  reset: [controller, function, perst, subsystem]
steps:
  - features: save
  - features: change
  - reset: $reset
  - enable
  - features: read
