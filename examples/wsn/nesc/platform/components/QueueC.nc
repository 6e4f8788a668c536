// A queue in a ring. Reading past its end gives a stale item, as on a mote.
generic module QueueC(typedef wsn_item_t, uint8_t WSN_CAPACITY) {
  provides interface Queue<wsn_item_t>;
}
implementation {
  wsn_item_t items[WSN_CAPACITY];
  uint8_t first, count;

  command error_t Queue.enqueue(wsn_item_t item) {
    if (count == WSN_CAPACITY) return FAIL;
    items[(first + count++) % WSN_CAPACITY] = item;
    return SUCCESS;
  }

  command wsn_item_t Queue.dequeue() {
    wsn_item_t item = items[first];
    if (count > 0) {
      first = (first + 1) % WSN_CAPACITY;
      count--;
    }
    return item;
  }

  command wsn_item_t Queue.head() { return items[first]; }
  command wsn_item_t Queue.element(uint8_t index) { return items[(first + index) % WSN_CAPACITY]; }
  command bool Queue.empty() { return count == 0; }
  command bool Queue.full() { return count == WSN_CAPACITY; }
  command uint8_t Queue.size() { return count; }
  command uint8_t Queue.maxSize() { return WSN_CAPACITY; }
}
