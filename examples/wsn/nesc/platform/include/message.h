// The message buffer (TEP 111). The radio and the serial port use the same header.
#ifndef MESSAGE_H
#define MESSAGE_H

#include "AM.h"

#ifndef TOSH_DATA_LENGTH
#define TOSH_DATA_LENGTH 28
#endif
#if TOSH_DATA_LENGTH > 28
#error "TOSH_DATA_LENGTH is over 28, the most that the simulated radio carries"
#endif

typedef nx_struct {
  nx_am_addr_t dest;
  nx_am_addr_t src;
  nx_uint8_t length;
  nx_am_group_t group;
  nx_am_id_t type;
} message_header_t;

typedef nx_struct {
  nx_bool wants_ack;
  nx_bool acked;
  nx_bool has_wake_up_interval;
  nx_uint16_t wake_up_interval;
} message_metadata_t;

typedef nx_struct message_t {
  nx_uint8_t header[sizeof(message_header_t)];
  nx_uint8_t data[TOSH_DATA_LENGTH];
  nx_uint8_t metadata[sizeof(message_metadata_t)];
} message_t;

message_header_t *wsn_header(message_t *message) { return (message_header_t *)message->header; }
message_metadata_t *wsn_metadata(message_t *message) { return (message_metadata_t *)message->metadata; }

#endif
