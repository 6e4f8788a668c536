#include "Reading.h"

// The built-in application `sense`, for TinyOS.
configuration SenseAppC {}
implementation {
  components SenseC, MainC, RandomC, ActiveMessageC, SerialActiveMessageC, new DemoSensorC();
  components new TimerMilliC() as Sample, new TimerMilliC() as BackOff;
  components new AMSenderC(AM_READING), new SerialAMSenderC(AM_READING);

  SenseC.Boot -> MainC;
  SenseC.Random -> RandomC;
  SenseC.Read -> DemoSensorC;
  SenseC.Sample -> Sample;
  SenseC.BackOff -> BackOff;
  SenseC.Devices -> ActiveMessageC;
  SenseC.Devices -> SerialActiveMessageC;
  SenseC.Radio -> AMSenderC;
  SenseC.Serial -> SerialAMSenderC;
}
