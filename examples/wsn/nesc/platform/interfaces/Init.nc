// Prepares a component, before the boot (TEP 107).
interface Init {
  command error_t init();
}
