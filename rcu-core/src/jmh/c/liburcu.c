/* Does one kind of work on liburcu, a given number of times. LiburcuBenchmark times it. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <urcu/urcu-memb.h>

enum { BATCH = 1000000 };

struct value {
    long field;
};

static struct value first = {1};
static struct value *shared = &first;
static atomic_int reading, stop;
static volatile long sink;
static _Alignas(64) long invoked;

static inline long read_once(void) {
    urcu_memb_read_lock();
    long field = rcu_dereference(shared)->field;
    urcu_memb_read_unlock();
    return field;
}

static int time_reads(long count) {
    long sum = 0;
    for (long i = 0; i < count; i++) {
        sum += read_once();
    }
    return sum != count;
}

static void *busy_reader(void *unused) {
    long sum = 0;
    urcu_memb_register_thread();
    reading = 1;
    while (!atomic_load_explicit(&stop, memory_order_relaxed)) {
        sum += read_once();
    }
    urcu_memb_unregister_thread();
    sink = sum;
    return unused;
}

static int time_grace_periods(long count) {
    pthread_t reader;
    pthread_create(&reader, NULL, busy_reader, NULL);
    while (!reading) {
    }
    for (long i = 0; i < count; i++) {
        urcu_memb_synchronize_rcu();
    }
    stop = 1;
    return pthread_join(reader, NULL);
}

static void count_callback(struct rcu_head *head) {
    (void) head;
    invoked++;
}

/* The heads are reused, since a real one is part of the object that it frees. */
static int time_callbacks(long count) {
    struct rcu_head *heads = calloc(BATCH, sizeof *heads);
    for (long queued = 0; queued < count; queued += BATCH) {
        for (int i = 0; i < BATCH; i++) {
            urcu_memb_call_rcu(&heads[i], count_callback);
        }
        urcu_memb_barrier();
    }
    return invoked != count;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        return 2;
    }
    long count = atol(argv[2]);
    urcu_memb_register_thread();
    if (strcmp(argv[1], "read") == 0) {
        return time_reads(count);
    }
    if (strcmp(argv[1], "synchronize") == 0) {
        return time_grace_periods(count);
    }
    return strcmp(argv[1], "call") == 0 ? time_callbacks(count) : 2;
}
