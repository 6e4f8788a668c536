// Remembers some of the items that it has been given.
interface Cache<wsn_item_t> {
  command void insert(wsn_item_t item);
  command bool lookup(wsn_item_t item);
  command void flush();
}
