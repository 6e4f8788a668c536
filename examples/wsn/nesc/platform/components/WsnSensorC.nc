// Wires the sensor once, however many read it.
configuration WsnSensorC {
  provides interface Read<uint16_t>[uint8_t reader];
}
implementation {
  components WsnHostC, WsnSensorP;
  Read = WsnSensorP;
  WsnSensorP.WsnHostEvent -> WsnHostC;
}
