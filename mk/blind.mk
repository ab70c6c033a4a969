# `make blind` builds the drive model of fixtures/blind, which links nothing of the project.

BLIND_OBJECTS := $(patsubst fixtures/blind/%.c,$(BUILD)/blind/%.o,$(wildcard fixtures/blind/*.c))

.PHONY: blind test-blind
blind: $(BUILD)/blind/drive.so

test-blind:
	@scripts/need-packages.sh $(BUILD_PACKAGES) python3-yaml
	+@$(SUBMAKE) $(PROGRAM) blind
	@for set in fixtures/blind/sets/*.yaml; do \
		fixtures/blind/trial.py $$set --program $(PROGRAM) --library $(BUILD)/blind/drive.so || exit; \
	done

$(BUILD)/blind/%.o: fixtures/blind/%.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -fPIC -fvisibility=hidden -c -o $@ $<

$(BUILD)/blind/drive.so: $(BLIND_OBJECTS)
	@echo "LD $@"
	@$(LINK) -shared -o $@ $^
