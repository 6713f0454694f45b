/* Counts the bytes that ILGPU's kernels move in global memory. `accessed` counts every load and store. `traffic` counts
 * an address once for each group that loads it and once for each that stores it, as for a card that caches within a
 * group, but shares nothing between groups or launches. */
#include <stdio.h>
#include <stdlib.h>

#include "emulator.h"

enum { SLOT_BITS = 18, SLOTS = 1 << SLOT_BITS };

bool emulator_counts_traffic;

/* A hash set of the accesses of the group at hand. An entry of an earlier group counts as empty. */
static struct {
    uint64_t key, group;
} seen[SLOTS];
static uint64_t group = 1, entries;

void traffic_next_group(void) { group++, entries = 0; }

void traffic_note(const void *address, size_t bytes, bool is_store) {
    uint64_t key = (uint64_t)address | is_store, slot = key * 0x9E3779B97F4A7C15 >> (64 - SLOT_BITS);
    emulator_counters.accessed += bytes;
    for (; seen[slot].group == group; slot = (slot + 1) % SLOTS)
        if (seen[slot].key == key) return;
    emulator_counters.traffic += bytes;
    seen[slot].key = key, seen[slot].group = group;
    /* No cache would hold more, so the group pays again for what it has touched. */
    if (++entries > SLOTS / 2) traffic_next_group();
}
