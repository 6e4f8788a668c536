// Items to borrow and give back. `size` counts those that are free, and `get` gives NULL if none is.
interface Pool<wsn_item_t> {
  command wsn_item_t *get();
  command error_t put(wsn_item_t *item);
  command bool empty();
  command uint8_t size();
  command uint8_t maxSize();
}
