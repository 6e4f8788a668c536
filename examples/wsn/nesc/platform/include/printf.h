// `printf` goes to the simulator's log when the handler ends, so there is never anything to flush.
#ifndef PRINTF_H
#define PRINTF_H

int printfflush() { return SUCCESS; }

#endif
