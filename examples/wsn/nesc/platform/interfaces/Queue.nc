// First in, first out. `element(0)` is the head.
interface Queue<wsn_item_t> {
  command error_t enqueue(wsn_item_t item);
  command wsn_item_t dequeue();
  command wsn_item_t head();
  command wsn_item_t element(uint8_t index);
  command bool empty();
  command bool full();
  command uint8_t size();
  command uint8_t maxSize();
}
