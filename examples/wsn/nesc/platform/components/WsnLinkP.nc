// Active messages on one device, which is WSN_RADIO or WSN_SERIAL. It asks the simulator only for what the device can
// do, so each request is answered by exactly one event.
generic module WsnLinkP(uint8_t WSN_DEVICE) {
  provides {
    interface SplitControl;
    interface AMSend[am_id_t type];
    interface Receive[am_id_t type];
    interface Receive as Snoop[am_id_t type];
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
  }
  uses interface WsnHostEvent;
  uses interface LowPowerListening;
}
implementation {
  enum { WSN_POWER_OFF, WSN_POWER_STARTING, WSN_POWER_ON, WSN_POWER_STOPPING };

  uint8_t power = WSN_POWER_OFF;
  am_id_t sendingType;
  message_t *sending;
  message_t firstBuffer;
  message_t *buffer = &firstBuffer;

  wsn_link_t *device() { return WSN_DEVICE == WSN_RADIO ? &wsn_exchange->radio : &wsn_exchange->serial; }

  // The results are those of TEP 115.
  error_t turn(uint8_t from, uint8_t through, uint8_t to, uint8_t request) {
    if (power == to) return EALREADY;
    if (power == through) return SUCCESS;
    if (power != from) return EBUSY;
    power = through;
    device()->asked |= request;
    return SUCCESS;
  }

  command error_t SplitControl.start() { return turn(WSN_POWER_OFF, WSN_POWER_STARTING, WSN_POWER_ON, WSN_START); }
  command error_t SplitControl.stop() { return turn(WSN_POWER_ON, WSN_POWER_STOPPING, WSN_POWER_OFF, WSN_STOP); }

  command error_t AMSend.send[am_id_t type](am_addr_t destination, message_t *message, uint8_t length) {
    wsn_packet_t *packet = &device()->packet;
    if (length > TOSH_DATA_LENGTH) return ESIZE;
    if (power != WSN_POWER_ON || sending != NULL) {
      wsn_exchange->refused += WSN_DEVICE == WSN_RADIO;
      return power != WSN_POWER_ON ? EOFF : EBUSY;
    }
    // On the serial line these stay as they are, so that a base station can pass on another mote's message.
    if (WSN_DEVICE == WSN_RADIO) {
      wsn_header(message)->src = TOS_NODE_ID;
      wsn_header(message)->group = TOS_AM_GROUP;
    }
    packet->destination = wsn_header(message)->dest = destination;
    packet->type = wsn_header(message)->type = type;
    packet->length = wsn_header(message)->length = length;
    packet->source = wsn_header(message)->src;
    packet->group = wsn_header(message)->group;
    packet->ack = wsn_metadata(message)->wants_ack;
    packet->wake_up_interval = call LowPowerListening.getRemoteWakeupInterval(message);
    memcpy(packet->data, message->data, length);
    device()->asked |= WSN_SEND;
    wsn_metadata(message)->acked = FALSE;
    sending = message;
    sendingType = type;
    return SUCCESS;
  }

  void sent() {
    message_t *message = sending;
    sending = NULL;
    wsn_metadata(message)->acked = wsn_exchange->value;
    signal AMSend.sendDone[sendingType](message, SUCCESS);
  }

  void received(bool snooped) {
    wsn_packet_t *packet = &wsn_exchange->packet;
    if (power != WSN_POWER_ON || packet->length > TOSH_DATA_LENGTH) return;
    memset(buffer, 0, sizeof *buffer);
    wsn_header(buffer)->dest = packet->destination;
    wsn_header(buffer)->src = packet->source;
    wsn_header(buffer)->length = packet->length;
    wsn_header(buffer)->group = packet->group;
    wsn_header(buffer)->type = packet->type;
    memcpy(buffer->data, packet->data, TOSH_DATA_LENGTH);
    if (snooped) buffer = signal Snoop.receive[packet->type](buffer, buffer->data, packet->length);
    else buffer = signal Receive.receive[packet->type](buffer, buffer->data, packet->length);
    if (buffer == NULL) wsn_fail("returned NULL for a message buffer");
  }

  event void WsnHostEvent.happened(uint8_t reason) {
    switch (reason - WSN_DEVICE) {
    case WSN_STARTED:
      power = WSN_POWER_ON;
      signal SplitControl.startDone(SUCCESS);
      break;
    case WSN_STOPPED:
      power = WSN_POWER_OFF;
      signal SplitControl.stopDone(SUCCESS);
      break;
    case WSN_SENT:
      sent();
      break;
    case WSN_RECEIVED:
    case WSN_SNOOPED:
      received(reason - WSN_DEVICE == WSN_SNOOPED);
      break;
    }
  }

  command error_t AMSend.cancel[am_id_t type](message_t *message) { return FAIL; }
  command uint8_t AMSend.maxPayloadLength[am_id_t type]() { return TOSH_DATA_LENGTH; }

  command void *AMSend.getPayload[am_id_t type](message_t *message, uint8_t length) {
    return call Packet.getPayload(message, length);
  }

  command void Packet.clear(message_t *message) {
    memset(message->header, 0, sizeof message->header);
    memset(message->metadata, 0, sizeof message->metadata);
  }

  command void *Packet.getPayload(message_t *message, uint8_t length) {
    return length <= TOSH_DATA_LENGTH ? message->data : NULL;
  }

  command uint8_t Packet.maxPayloadLength() { return TOSH_DATA_LENGTH; }
  command uint8_t Packet.payloadLength(message_t *message) { return wsn_header(message)->length; }
  command void Packet.setPayloadLength(message_t *message, uint8_t length) { wsn_header(message)->length = length; }

  command bool AMPacket.isForMe(message_t *message) {
    am_addr_t destination = wsn_header(message)->dest;
    return WSN_DEVICE == WSN_SERIAL || destination == TOS_NODE_ID || destination == AM_BROADCAST_ADDR;
  }

  command am_addr_t AMPacket.address() { return TOS_NODE_ID; }
  command am_group_t AMPacket.localGroup() { return TOS_AM_GROUP; }
  command am_addr_t AMPacket.destination(message_t *message) { return wsn_header(message)->dest; }
  command am_addr_t AMPacket.source(message_t *message) { return wsn_header(message)->src; }
  command am_group_t AMPacket.group(message_t *message) { return wsn_header(message)->group; }
  command am_id_t AMPacket.type(message_t *message) { return wsn_header(message)->type; }
  command void AMPacket.setDestination(message_t *message, am_addr_t address) { wsn_header(message)->dest = address; }
  command void AMPacket.setSource(message_t *message, am_addr_t address) { wsn_header(message)->src = address; }
  command void AMPacket.setGroup(message_t *message, am_group_t group) { wsn_header(message)->group = group; }
  command void AMPacket.setType(message_t *message, am_id_t type) { wsn_header(message)->type = type; }

  async command error_t Acks.requestAck(message_t *message) {
    if (WSN_DEVICE == WSN_SERIAL) return FAIL;
    wsn_metadata(message)->wants_ack = TRUE;
    return SUCCESS;
  }

  async command error_t Acks.noAck(message_t *message) {
    wsn_metadata(message)->wants_ack = FALSE;
    return SUCCESS;
  }

  async command bool Acks.wasAcked(message_t *message) { return wsn_metadata(message)->acked; }

  default command uint16_t LowPowerListening.getRemoteWakeupInterval(message_t *message) { return 0; }
  default event void SplitControl.startDone(error_t result) {}
  default event void SplitControl.stopDone(error_t result) {}
  default event void AMSend.sendDone[am_id_t type](message_t *message, error_t result) {}

  default event message_t *Receive.receive[am_id_t type](message_t *message, void *payload, uint8_t length) {
    return message;
  }

  default event message_t *Snoop.receive[am_id_t type](message_t *message, void *payload, uint8_t length) {
    return message;
  }
}
