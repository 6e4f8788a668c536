// The payload of the built-in applications, `wsn::applications::Reading`.
#ifndef READING_H
#define READING_H

enum { AM_READING = 0x10 };

typedef nx_struct {
  nx_uint32_t origin;
  nx_uint16_t sequence;
  nx_uint16_t value;
  nx_uint8_t hops;
  nx_uint64_t taken;
} reading_t;

#endif
