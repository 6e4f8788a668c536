// Debugging output, as in TOSSIM. WSN_DBG lists the channels to show; without it, no argument is even compiled.
#ifndef DBG_H
#define DBG_H

#ifdef WSN_DBG
#define dbg(channels, ...) ((void)(wsn_listens(WSN_DBG, channels) && wsn_printf(__VA_ARGS__)))
#else
#define dbg(channels, ...) ((void)0)
#endif
#define dbg_clear dbg
#define dbgerror dbg
#define dbgerror_clear dbg

typedef long long sim_time_t;

sim_time_t sim_time() { return wsn_exchange->nanoseconds; }
sim_time_t sim_ticks_per_sec() { return 1000000000; }
unsigned sim_node() { return TOS_NODE_ID; }

char wsn_time_text[32];

char *sim_time_string() {
  sim_time_t seconds = sim_time() / sim_ticks_per_sec();
  snprintf(wsn_time_text, sizeof wsn_time_text, "%lld:%lld:%lld.%09lld", seconds / 3600, seconds / 60 % 60,
           seconds % 60, sim_time() % sim_ticks_per_sec());
  return wsn_time_text;
}

#endif
