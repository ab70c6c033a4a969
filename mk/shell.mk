# The drive model that tells the shell's tests what really reached it.

WITNESS_MODEL := $(BUILD)/tests/witness-model.so

$(WITNESS_MODEL): $(call shared_objects_of,tests/e2e-shell/libraries/witness_model.c) $(SHARED_ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK_SHARED)

test-e2e-shell: $(WITNESS_MODEL)
