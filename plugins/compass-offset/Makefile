INCLUDE ?= ../../crates/plugin/include
CFLAGS ?= -O2 -Wall -Wextra
OUT ?= .

$(OUT)/libcompass_offset.so: compass_offset.c $(INCLUDE)/nmeamux_plugin.h
	$(CC) $(CFLAGS) -I$(INCLUDE) -shared -fPIC -o $@ $<
