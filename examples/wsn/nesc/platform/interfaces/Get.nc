// Gives a value that is at hand (TEP 114).
interface Get<wsn_value_t> {
  command wsn_value_t get();
}
