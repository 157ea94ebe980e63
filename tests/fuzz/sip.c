/* All that a call brings: messages to a real agent over UDP, the timing of its packets, and an account's
 * file. */
#include "tests/fuzz/fuzz.h"

#include <arpa/inet.h>
#include <sys/socket.h>

#include "host/sip/agent.h"
#include "host/sip/jitter_buffer.h"

static void shake_buffer(const uint8_t *bytes, size_t size)
{
    static jitter_buffer j;
    static rtp_code samples[2048];
    double now = 0;
    memset(&j, 0, sizeof j);
    for (; size >= 8; bytes += 8, size -= 8) {
        jitter_buffer_put(&j, bytes[0] >> 7, big_endian(bytes + 1, 4) >> (bytes[0] & 31), samples,
                          6U * bytes[5], now += bytes[6] * bytes[6] / 1e4);
        if (jitter_buffer_get(&j, samples, 8U * bytes[7], now, bytes[0] & 64) > 8U * bytes[7])
            abort();
    }
}

/* The agent has a network of its own, with nothing but a loopback, since it answers to wherever a message
 * says. */
static void send_to_agent(const uint8_t *bytes, size_t size)
{
    static sip_agent *agent;
    static int fd;
    const struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(5060), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    if (!agent) {
        agent = sip_agent_open(&(sip_options){.answers = true, .limit_s = 0.01}, (stopper){0},
                               &(sip_outcome){0}, NULL);
        fd = socket(AF_INET, SOCK_DGRAM, 0);
    }
    if (!agent ||
        sendto(fd, bytes, min_size(size, 8000), 0, (const struct sockaddr *)&address, sizeof address) < 0)
        abort();
    sleep_seconds(0.001);
    sip_agent_read(agent, (float[160]){0}, 160);
    const sip_status status = sip_agent_status(agent);
    for (const char *c = status.peer; *c; c++)
        if (*c < ' ')
            abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    sip_account account;
    char address[SIP_TEXT];
    if (sip_account_parse(&account, (const char *)bytes, size, NULL) &&
        sip_address_of(account.password, &account, address, NULL) && strpbrk(address, " \r\n<>;\""))
        abort();
    shake_buffer(bytes, size);
    if (size > 40 && bytes[0] >= 'A' && bytes[0] <= 'Z')
        send_to_agent(bytes, size);
    return 0;
}
