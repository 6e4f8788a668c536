// Mote 1 sends two bytes to -D TO, 10 ticks after the boot. The others say what they hear.
configuration PingAppC {}
implementation {
  components PingC, MainC, ActiveMessageC, new TimerMilliC();
  components new AMSenderC(6), new AMReceiverC(6), new AMSnooperC(6);
  PingC.Boot -> MainC;
  PingC.Timer -> TimerMilliC;
  PingC.Radio -> ActiveMessageC;
  PingC.LowPowerListening -> ActiveMessageC;
  PingC.AMSend -> AMSenderC;
  PingC.AMPacket -> AMSenderC;
  PingC.Acks -> AMSenderC;
  PingC.Receive -> AMReceiverC;
  PingC.Snoop -> AMSnooperC;
}
