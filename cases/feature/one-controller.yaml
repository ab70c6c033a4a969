name: feature/one-controller
about: A reset of the second controller alone acts on its features as a reset of all does.
covers: [feature.saved, feature.persistent, feature.reverts]
steps:
  - features: save
  - features: change
  - restart: {controller: 1}
  - features: read
