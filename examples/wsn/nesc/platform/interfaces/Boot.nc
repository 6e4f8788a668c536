// Tells that every component is initialised (TEP 107).
interface Boot {
  event void booted();
}
