// Starts a device at the boot.
module WsnSerialStartP {
  uses interface Boot;
  uses interface SplitControl;
}
implementation {
  event void Boot.booted() { call SplitControl.start(); }
  event void SplitControl.startDone(error_t result) {}
  event void SplitControl.stopDone(error_t result) {}
}
