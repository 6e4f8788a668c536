// The header of a packet on the serial line (TEP 113).
#ifndef SERIAL_H
#define SERIAL_H

#include "message.h"

typedef message_header_t serial_header_t;

#endif
