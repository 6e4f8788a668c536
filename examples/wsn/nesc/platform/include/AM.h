// The names and addresses of active messages (TEP 116).
#ifndef AM_H
#define AM_H

#ifndef DEFINED_TOS_AM_GROUP
#define DEFINED_TOS_AM_GROUP 0x22
#endif

typedef uint16_t am_addr_t;
typedef uint8_t am_group_t;
typedef uint8_t am_id_t;
typedef nx_uint16_t nx_am_addr_t;
typedef nx_uint8_t nx_am_group_t;
typedef nx_uint8_t nx_am_id_t;

enum { AM_BROADCAST_ADDR = 0xFFFF, TOS_BCAST_ADDR = AM_BROADCAST_ADDR, TOS_AM_GROUP = DEFINED_TOS_AM_GROUP };

#endif
