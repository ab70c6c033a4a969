# The schemas are checked by a validator that this project did not write.
TEST_PACKAGES += python3-jsonschema python3-yaml
