// The mote's sensor (TEP 109).
generic configuration DemoSensorC() {
  provides interface Read<uint16_t>;
}
implementation {
  components WsnSensorC;
  Read = WsnSensorC.Read[unique("wsn.sensor")];
}
