// Runs the statements in -D RUN, 10 ticks after the boot, on the mote with id 2.
configuration RunAppC {}
implementation {
  components RunC, MainC, RandomC, LedsC, PrintfC, SerialStartC, new TimerMilliC();
  components new QueueC(char, 3), new PoolC(int, 2), new BitVectorC(10);
  RunC.Boot -> MainC;
  RunC.Timer -> TimerMilliC;
  RunC.Random -> RandomC;
  RunC.SeedInit -> RandomC;
  RunC.Leds -> LedsC;
  RunC.Queue -> QueueC;
  RunC.Pool -> PoolC;
  RunC.BitVector -> BitVectorC;
}
