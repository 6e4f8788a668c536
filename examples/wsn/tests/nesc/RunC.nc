#include "printf.h"

#define SHOW(value) printf("%d ", (int)(value))

module RunC {
  uses {
    interface Boot;
    interface Timer<TMilli>;
    interface Random;
    interface ParameterInit<uint16_t> as SeedInit;
    interface Leds;
    interface Queue<char>;
    interface Pool<int>;
    interface BitVector;
  }
}
implementation {
  volatile int zero;

  int descend(int depth) { return depth < 0 ? 0 : descend(depth + 1 + zero) ^ zero; }

  void collections() {
    int foreign, *first, *second, i;
    for (i = 0; i < 4; i++) SHOW(call Queue.enqueue('a' + i));
    putchar(call Queue.dequeue());
    call Queue.enqueue('e');
    for (i = 0; i < call Queue.size(); i++) putchar(call Queue.element(i));
    printf(" full %d\n", call Queue.full());

    SHOW(call Pool.put(&foreign));
    first = call Pool.get();
    second = call Pool.get();
    SHOW(first != second && call Pool.get() == NULL && call Pool.empty());
    call Pool.put(&foreign);
    SHOW(call Pool.size());
    printf("swapped %d\n", call Pool.get() == &foreign);

    call BitVector.set(9);
    call BitVector.toggle(1);
    call BitVector.assign(2, 8);
    call BitVector.clear(1);
    for (i = 0; i < call BitVector.size(); i++) printf("%d", call BitVector.get(i));
    puts("");
  }

  void heap() {
    char *first = malloc(3000), *second = malloc(3000), *third = calloc(100, 20);
    strcpy(third, "kept");
    SHOW(malloc(3000) == NULL);
    free(first);
    free(second);
    third = realloc(third, 6000);
    printf("%d %s\n", third == first, third);
  }

  event void Boot.booted() { call Timer.startOneShot(10); }

  event void Timer.fired() {
    if (TOS_NODE_ID == 2) {
      RUN;
    }
  }
}
