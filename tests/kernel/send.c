// send DEVICE COUNT PRIORITY...
// Sends COUNT frames of 60 B at each priority, and prints how many microseconds they took to leave. Fails after 3 s.

#include <linux/if_packet.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

static long microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static long sent(const char *device) {
    char path[100];
    long count;
    snprintf(path, sizeof path, "/sys/class/net/%s/statistics/tx_packets", device);
    FILE *file = fopen(path, "r");
    if (!file || fscanf(file, "%ld", &count) != 1) exit(2);
    fclose(file);
    return count;
}

int main(int argc, char **argv) {
    const char *device = argv[1];
    int count = atoi(argv[2]);
    int out = socket(AF_PACKET, SOCK_RAW, 0);
    struct sockaddr_ll address = {.sll_family = AF_PACKET, .sll_ifindex = if_nametoindex(device)};
    // Local addresses, and the type for experiments.
    unsigned char frame[60] = {2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 2, 0x88, 0xb5};
    long goal = sent(device) + count * (argc - 3);
    long start = microseconds();
    for (int place = 3; place < argc; place++) {
        int priority = atoi(argv[place]);
        if (setsockopt(out, SOL_SOCKET, SO_PRIORITY, &priority, sizeof priority)) return 2;
        for (int number = 0; number < count; number++)
            if (sendto(out, frame, sizeof frame, MSG_DONTWAIT, (void *)&address, sizeof address) < 0) return 2;
    }
    while (sent(device) < goal) {
        if (microseconds() - start > 3000000) return 1;
        usleep(100);
    }
    printf("%ld\n", microseconds() - start);
    return 0;
}
