# libnvme-mi is the independent peer of the MI client's encoder and decoder.
$(BUILD)/tests/mi/run: SUITE_LDLIBS = $(shell pkg-config --libs libnvme-mi)
