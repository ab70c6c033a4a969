# A stand-in for Total Phase's aardvark.so, with the virtual drive on its bus.

STAND_IN := $(BUILD)/aardvark/aardvark.so
shared_objects_of = $(patsubst %.c,$(BUILD)/aardvark/%.o,$(1))

$(BUILD)/aardvark/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (shared)"
	@$(COMPILE) -fPIC -fvisibility=hidden -c -o $@ $<

$(BUILD)/aardvark/drive.a: $(call shared_objects_of,$(wildcard fixtures/virtual/*.c harness/util/*.c) \
		drivers/host/real_clock.c)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(STAND_IN): $(call shared_objects_of,$(wildcard fixtures/aardvark/*.c)) $(BUILD)/aardvark/drive.a
	@$(LINK) -shared -Wl,--no-undefined,--as-needed -o $@ $^ $(LDLIBS)

test-drivers: $(STAND_IN)
