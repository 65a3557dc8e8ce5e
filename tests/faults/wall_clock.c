/* Moves one process's wall clock by the seconds written in the file "offset", in its folder. */
#define _GNU_SOURCE
#include <stdio.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int clock_gettime(clockid_t clock, struct timespec *time) {
    int result = (int)syscall(SYS_clock_gettime, clock, time);
    FILE *file = clock == CLOCK_REALTIME ? fopen("offset", "re") : NULL;
    if (file) {
        long long offset;
        if (fscanf(file, "%lld", &offset) == 1) {
            time->tv_sec += offset;
        }
        fclose(file);
    }
    return result;
}
