// Goes in front of the C that the nesC compiler writes, which has no other macros left.

// Every way to loop counts its turns. So a handler that never ends is caught at the same point on any machine.
extern unsigned wsn_turns_left __attribute__((visibility("hidden")));
void wsn_stuck(void) __attribute__((noreturn));
#define WSN_TURN (--wsn_turns_left == 0 ? wsn_stuck() : (void)0)
#define while(...) while (WSN_TURN, (__VA_ARGS__))
#define for(...) for (__VA_ARGS__) if (WSN_TURN, 0) {} else
#define goto if (WSN_TURN, 0) {} else goto

// The parts of the C library that motes would otherwise share with each other, or with the simulator.
#define calloc wsn_calloc
#define exit wsn_exit
#define free wsn_free
#define malloc wsn_malloc
#define printf wsn_printf
#define putchar wsn_putchar
#define puts wsn_puts
#define rand wsn_rand
#define random wsn_rand_long
#define realloc wsn_realloc
#define snprintf wsn_snprintf
#define sprintf wsn_sprintf
#define srand wsn_srand
#define srandom wsn_srandom
