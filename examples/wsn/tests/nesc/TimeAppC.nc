// The boot, tasks, timers and the sensor.
configuration TimeAppC {}
implementation {
  components TimeC, MainC, LocalTimeMilliC, new DemoSensorC() as One, new DemoSensorC() as Other;
  components new TimerMilliC() as Periodic, new TimerMilliC() as Once, new TimerMilliC() as Watchdog;
  MainC.SoftwareInit -> TimeC;
  TimeC.Boot -> MainC;
  TimeC.LocalTime -> LocalTimeMilliC;
  TimeC.Periodic -> Periodic;
  TimeC.Once -> Once;
  TimeC.Watchdog -> Watchdog;
  TimeC.One -> One;
  TimeC.Other -> Other;
}
