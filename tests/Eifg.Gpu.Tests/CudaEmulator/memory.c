/* The checks on each access of ILGPU's kernels. */
#include <string.h>

#include "emulator.h"

/* No load or store is wider. */
enum { MOST_BYTES = 32 };

extern inline void *in_global(u64, u64, _Bool, u64), *in_shared(u64, u64, u64), *in_generic(u64, u64, _Bool, u64, u64),
    *in_param(u64, u64);

Span emulator_sites[SITES];

/* The allocations that the launch has touched. */
static struct {
    const char *start, *end;
} touched[256];
static unsigned touched_count;

void emulator_forget_accesses(void) {
    touched_count = 0;
    memset(emulator_sites, 0, sizeof emulator_sites);
}

void emulator_look_up(u64 at, u64 bytes, _Bool is_store, Span *site) {
    const char *address = (const char *)at;
    unsigned i = 0;
    while (i < touched_count && (address < touched[i].start || address >= touched[i].end)) i++;
    if (i == touched_count) {
        i %= sizeof touched / sizeof *touched;
        if (!emulator_bounds(address, &touched[i].start, &touched[i].end)) emulator_trap("global", at);
        touched_count = i + 1;
    }
    if (address + bytes > touched[i].end || at & (bytes - 1)) emulator_trap("global", at);
    /* Counting needs every access to come here. Otherwise the site keeps the span in which any aligned one fits. */
    if (emulator_counts_traffic) traffic_note(address, bytes, is_store);
    else *site = (Span){(u64)touched[i].start, (u64)touched[i].end & -MOST_BYTES};
}
