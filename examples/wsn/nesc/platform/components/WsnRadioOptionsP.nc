#ifndef LPL_DEF_LOCAL_WAKEUP
#define LPL_DEF_LOCAL_WAKEUP 0
#endif
#ifndef LPL_DEF_REMOTE_WAKEUP
#define LPL_DEF_REMOTE_WAKEUP 0
#endif

// What the radio has and the serial port has not.
module WsnRadioOptionsP {
  provides interface Init;
  provides interface LowPowerListening;
  provides interface LinkPacketMetadata;
}
implementation {
  uint16_t local = LPL_DEF_LOCAL_WAKEUP;

  command error_t Init.init() {
    if (local != 0) call LowPowerListening.setLocalWakeupInterval(local);
    return SUCCESS;
  }

  command uint16_t LowPowerListening.getLocalWakeupInterval() { return local; }

  command void LowPowerListening.setLocalWakeupInterval(uint16_t interval) {
    wsn_exchange->wake_up_interval = local = interval;
    wsn_exchange->asked |= WSN_SET_WAKE_UP_INTERVAL;
  }

  command uint16_t LowPowerListening.getRemoteWakeupInterval(message_t *message) {
    message_metadata_t *metadata = wsn_metadata(message);
    return metadata->has_wake_up_interval ? metadata->wake_up_interval : LPL_DEF_REMOTE_WAKEUP;
  }

  command void LowPowerListening.setRemoteWakeupInterval(message_t *message, uint16_t interval) {
    wsn_metadata(message)->has_wake_up_interval = TRUE;
    wsn_metadata(message)->wake_up_interval = interval;
  }

  // Within range, the medium loses nothing but collisions.
  async command bool LinkPacketMetadata.highChannelQuality(message_t *message) { return TRUE; }
}
