// A pool. It takes back any item, and not only its own, since `Receive` swaps buffers.
generic module PoolC(typedef wsn_item_t, uint8_t WSN_CAPACITY) {
  provides interface Pool<wsn_item_t>;
}
implementation {
  wsn_item_t items[WSN_CAPACITY];
  // From `lent` on, the free items. NULL stands for the pool's own item of that index, so nothing needs initialising.
  wsn_item_t *available[WSN_CAPACITY];
  uint8_t lent;

  command wsn_item_t *Pool.get() {
    wsn_item_t *item;
    if (lent == WSN_CAPACITY) return NULL;
    item = available[lent] != NULL ? available[lent] : &items[lent];
    lent++;
    return item;
  }

  command error_t Pool.put(wsn_item_t *item) {
    if (lent == 0 || item == NULL) return FAIL;
    available[--lent] = item;
    return SUCCESS;
  }

  command bool Pool.empty() { return lent == WSN_CAPACITY; }
  command uint8_t Pool.size() { return WSN_CAPACITY - lent; }
  command uint8_t Pool.maxSize() { return WSN_CAPACITY; }
}
