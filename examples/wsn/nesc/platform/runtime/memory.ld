/* Gathers all that a mote can change into one range, which entry.c swaps. */
SECTIONS {
  .mote : {
    HIDDEN(wsn_memory = .);
    LONG(0) /* With no bytes in the file, the linker would warn. */
    app.o(.data .data.* .bss .bss.* COMMON)
    library.o(.data .data.* .bss .bss.* COMMON)
    HIDDEN(wsn_memory_end = .);
  }
}
INSERT AFTER .data;
