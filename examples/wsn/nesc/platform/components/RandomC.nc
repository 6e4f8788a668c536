// Random numbers. They depend on the run's seed and the mote's id, or after `SeedInit` on that seed alone.
module RandomC {
  provides interface Init;
  provides interface ParameterInit<uint16_t> as SeedInit;
  provides interface Random;
}
implementation {
  command error_t Init.init() { return SUCCESS; }

  command error_t SeedInit.init(uint16_t seed) {
    wsn_random_state = seed;
    return SUCCESS;
  }

  async command uint16_t Random.rand16() { return wsn_random(); }
  async command uint32_t Random.rand32() { return wsn_random(); }
}
