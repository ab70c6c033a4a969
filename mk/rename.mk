# drivers/lines and reports/store both define this name.
$(BUILD)/drivers/%.o: CPPFLAGS += -Doutput_open=line_output_open
