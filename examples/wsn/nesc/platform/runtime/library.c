// A mote's own part of the C library. Those of its variables that a program uses are swapped with the program's.

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "exchange.h"

void wsn_exit(int status) { wsn_fail("called exit"); }

// ---- Random numbers, by SplitMix64

uint64_t wsn_random_state;

uint32_t wsn_random(void) {
  uint64_t bits = wsn_random_state += 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return (bits ^ bits >> 31) >> 32;
}

int wsn_rand(void) { return wsn_random() >> 1; }
long wsn_rand_long(void) { return wsn_rand(); }
void wsn_srand(unsigned seed) { wsn_random_state = seed; }
void wsn_srandom(unsigned seed) { wsn_srand(seed); }

// ---- Text

// A mote's `long` has 32 bits, so programs print an int32_t with %ld. Here that needs %d.
static int print(char *text, size_t room, const char *format, va_list arguments) {
  char narrowed[strlen(format) + 1], *to = narrowed;
  while ((*to++ = *format)) {
    if (*format++ != '%') continue;
    size_t flags = strspn(format, "-+ #0123456789.*");
    memcpy(to, format, flags);
    to += flags;
    format += flags;
    if (format[0] == 'l' && format[1] && strchr("diouxX", format[1])) format++;
    if (*format) *to++ = *format++;
  }
  return vsnprintf(text, room, narrowed, arguments);
}

#define PRINT(text, room)                            \
  va_list arguments;                                 \
  va_start(arguments, format);                       \
  int length = print(text, room, format, arguments); \
  va_end(arguments)

int wsn_snprintf(char *text, size_t room, const char *format, ...) {
  PRINT(text, room);
  return length;
}

int wsn_sprintf(char *text, const char *format, ...) {
  PRINT(text, WSN_TEXT);
  return length;
}

int wsn_printf(const char *format, ...) {
  size_t room = WSN_TEXT - wsn_exchange->printed;
  PRINT(wsn_exchange->text + wsn_exchange->printed, room);
  if (length < 0) return length;
  if ((size_t)length >= room) wsn_fail("printed 64 KiB");
  wsn_exchange->printed += length;
  return length;
}

int wsn_puts(const char *text) { return wsn_printf("%s\n", text); }

int wsn_putchar(int character) {
  wsn_printf("%c", character);
  return character;
}

static int lists(const char *list, const char *name, size_t length) {
  while (*(list += strspn(list, ", "))) {
    size_t own = strcspn(list, ",");
    if (own == length && memcmp(list, name, length) == 0) return 1;
    list += own;
  }
  return 0;
}

// Whether two lists of names, with commas between them, have one in common.
int wsn_listens(const char *wanted, const char *channels) {
  while (*(channels += strspn(channels, ", "))) {
    size_t length = strcspn(channels, ",");
    if (lists(wanted, channels, length)) return 1;
    channels += length;
  }
  return lists(wanted, "all", 3);
}

// ---- A heap of 8 KiB, by first fit

enum { CELLS = 1024 };

// A block is one of these, and then `cells` more for its bytes. One of no cells has all the rest of the heap.
static _Alignas(8) struct cell { uint32_t cells, taken; } heap[CELLS + 1];

void *wsn_malloc(size_t bytes) {
  if (bytes > sizeof heap) return NULL;
  uint32_t cells = bytes == 0 ? 1 : (bytes + sizeof *heap - 1) / sizeof *heap;
  for (struct cell *block = heap;; block += 1 + block->cells) {
    if (block->taken) continue;
    // Free neighbours are joined here, so that `free` has nothing to look for.
    while (block->cells > 0 && !block[1 + block->cells].taken) {
      uint32_t next = block[1 + block->cells].cells;
      block->cells = next == 0 ? 0 : block->cells + 1 + next;
    }
    if (block->cells == 0) {
      if (block - heap + 1 + cells > CELLS) return NULL;
      block[1 + cells] = (struct cell){0, 0};
    } else if (block->cells < cells) {
      continue;
    } else if (block->cells < cells + 2) {
      cells = block->cells;
    } else {
      block[1 + cells] = (struct cell){block->cells - cells - 1, 0};
    }
    *block = (struct cell){cells, 1};
    return block + 1;
  }
}

void wsn_free(void *bytes) {
  if (bytes != NULL) ((struct cell *)bytes)[-1].taken = 0;
}

void *wsn_calloc(size_t count, size_t size) {
  void *bytes = __builtin_mul_overflow(count, size, &size) ? NULL : wsn_malloc(size);
  return bytes == NULL ? NULL : memset(bytes, 0, size);
}

void *wsn_realloc(void *old, size_t size) {
  void *bytes = wsn_malloc(size);
  if (bytes == NULL || old == NULL) return bytes;
  size_t had = ((struct cell *)old)[-1].cells * sizeof *heap;
  memcpy(bytes, old, had < size ? had : size);
  wsn_free(old);
  return bytes;
}
