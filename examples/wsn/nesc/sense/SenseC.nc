#include "Reading.h"

#ifndef PERIOD
#define PERIOD 1024
#endif

// Takes a reading each period, and sends it up the serial line and, a little later, as a broadcast.
module SenseC {
  uses {
    interface Boot;
    interface Random;
    interface Read<uint16_t>;
    interface Timer<TMilli> as Sample;
    interface Timer<TMilli> as BackOff;
    interface SplitControl as Devices;
    interface AMSend as Radio;
    interface AMSend as Serial;
  }
}
implementation {
  message_t forRadio, forSerial;
  uint16_t sequence;
  // How many of the two messages are not ours to write to.
  uint8_t lent;

  event void Boot.booted() {
    call Devices.start();
    call Sample.startOneShot(call Random.rand16() % PERIOD);
  }

  event void Sample.fired() {
    if (call Sample.isOneShot()) call Sample.startPeriodic(PERIOD);
    call Read.read();
  }

  event void Read.readDone(error_t result, uint16_t value) {
    reading_t reading;
    if (result != SUCCESS || lent > 0) return;
    dbg("Sense", "reading %u is %u\n", sequence, value);
    reading.origin = TOS_NODE_ID;
    reading.sequence = sequence++;
    reading.value = value;
    reading.taken = sim_time();

    reading.hops = 0;
    memcpy(call Serial.getPayload(&forSerial, sizeof reading), &reading, sizeof reading);
    if (call Serial.send(AM_BROADCAST_ADDR, &forSerial, sizeof reading) == SUCCESS) lent++;

    reading.hops = 1;
    memcpy(call Radio.getPayload(&forRadio, sizeof reading), &reading, sizeof reading);
    lent++;
    call BackOff.startOneShot(call Random.rand16() % 100);
  }

  event void BackOff.fired() {
    if (call Radio.send(AM_BROADCAST_ADDR, &forRadio, sizeof(reading_t)) != SUCCESS) lent--;
  }

  event void Radio.sendDone(message_t *message, error_t result) { lent--; }
  event void Serial.sendDone(message_t *message, error_t result) { lent--; }
  event void Devices.startDone(error_t result) {}
  event void Devices.stopDone(error_t result) {}
}
