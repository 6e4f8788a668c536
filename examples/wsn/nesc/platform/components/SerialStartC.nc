// Turns the serial port on at the boot.
configuration SerialStartC {}
implementation {
  components MainC, SerialActiveMessageC, WsnSerialStartP;
  WsnSerialStartP.Boot -> MainC;
  WsnSerialStartP.SplitControl -> SerialActiveMessageC;
}
