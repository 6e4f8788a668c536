// How many milliseconds this radio sleeps at a time, and that of a message's receiver; 0 is never (TEP 105).
interface LowPowerListening {
  command uint16_t getLocalWakeupInterval();
  command void setLocalWakeupInterval(uint16_t interval);
  command uint16_t getRemoteWakeupInterval(message_t *message);
  command void setRemoteWakeupInterval(message_t *message, uint16_t interval);
}
