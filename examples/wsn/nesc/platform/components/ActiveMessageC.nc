// Active messages by radio (TEP 116).
configuration ActiveMessageC {
  provides {
    interface SplitControl;
    interface AMSend[am_id_t type];
    interface Receive[am_id_t type];
    interface Receive as Snoop[am_id_t type];
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements;
    interface LowPowerListening;
    interface LinkPacketMetadata;
  }
}
implementation {
  components WsnHostC, MainC, WsnRadioOptionsP, new WsnLinkP(WSN_RADIO);
  SplitControl = WsnLinkP;
  AMSend = WsnLinkP;
  Receive = WsnLinkP.Receive;
  Snoop = WsnLinkP.Snoop;
  Packet = WsnLinkP;
  AMPacket = WsnLinkP;
  PacketAcknowledgements = WsnLinkP;
  LowPowerListening = WsnRadioOptionsP;
  LinkPacketMetadata = WsnRadioOptionsP;
  WsnLinkP.WsnHostEvent -> WsnHostC;
  WsnLinkP.LowPowerListening -> WsnRadioOptionsP;
  MainC.SoftwareInit -> WsnRadioOptionsP;
}
