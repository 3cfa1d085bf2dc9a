// Commits the fault that its argument names, to show that the sanitizers are switched on.
#include <limits.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int read_past_end(int length) {
    int *values = calloc((size_t)length, sizeof *values);
    if (!values)
        abort();
    const int beyond = values[length];
    free(values);
    return beyond;
}

// Two passes in which each thread reads what the other wrote, as in a solver's step.
static int exchange(int with_barrier) {
    static int written[2], seen[2];
#pragma omp parallel num_threads(2)
    for (int pass = 0; pass < 100; pass++) {
        const int own = omp_get_thread_num();
        written[own] += pass;
        if (with_barrier) {
#pragma omp barrier
        }
        seen[own] += written[1 - own];
#pragma omp barrier
    }
    return seen[0] + seen[1];
}

int main(int count, char **arguments) {
    const char *fault = arguments[count - 1];
    if (strcmp(fault, "overrun") == 0)
        printf("%d\n", read_past_end(count));
    else if (strcmp(fault, "overflow") == 0)
        printf("%d\n", INT_MAX - 1 + count);
    else
        printf("%d\n", exchange(strcmp(fault, "race") != 0));
    return 0;
}
