// Runs an ATmega328P's firmware under simavr, no faster than real time.
// Its serial port is standard input and output. Each change of its pins is one line on descriptor 3, with the
// level of Arduino pins 2 to 13 from 0 to 255, so that a PWM output shows its duty.
#include <avr_adc.h>
#include <avr_uart.h>
#include <fcntl.h>
#include <sim_avr.h>
#include <sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { PORTB = 0x25, PORTD = 0x2b, TCCR0A = 0x44, TCCR1A = 0x80, COM_A = 0x80, COM_B = 0x20, A0_MV = 4000 };
static const struct { int pin, control, enabled, duty; } PWM[] = {
  {6, TCCR0A, COM_A, 0x47}, {5, TCCR0A, COM_B, 0x48}, {9, TCCR1A, COM_A, 0x88}, {10, TCCR1A, COM_B, 0x8a},
};

static int serial_out, has_room = 1;

static void on_byte(avr_irq_t *irq, uint32_t value, void *unused) {
  if (write(serial_out, &(char){value}, 1) < 0) exit(0);
}

static void on_flow(avr_irq_t *irq, uint32_t value, void *room) {
  if (value) has_room = room != NULL;
}

static void report_pins(const uint8_t *memory) {
  static uint8_t last[14];
  uint8_t level[14] = {0};
  for (int pin = 2; pin < 14; pin++) level[pin] = memory[pin < 8 ? PORTD : PORTB] >> pin % 8 & 1 ? 255 : 0;
  for (int each = 0; each < 4; each++)
    if (memory[PWM[each].control] & PWM[each].enabled) level[PWM[each].pin] = memory[PWM[each].duty];
  if (memcmp(level, last, sizeof last) == 0) return;
  memcpy(last, level, sizeof last);
  for (int pin = 2; pin < 14; pin++) dprintf(3, "%d%c", level[pin], pin < 13 ? ' ' : '\n');
}

static long long now_us(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000LL + time.tv_nsec / 1000;
}

int main(int count, char **arguments) {
  // simavr prints to standard output.
  serial_out = dup(1);
  dup2(2, 1);
  elf_firmware_t firmware = {0};
  if (count != 3 || elf_read_firmware(arguments[1], &firmware) != 0) return 2;
  avr_t *avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  avr->frequency = atol(arguments[2]);
  avr->vcc = avr->avcc = avr->aref = 5000;
  avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0), A0_MV);

  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &(uint32_t){0});
  avr_irq_t *uart = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), 0);
  avr_irq_register_notify(uart + UART_IRQ_OUTPUT, on_byte, NULL);
  avr_irq_register_notify(uart + UART_IRQ_OUT_XON, on_flow, &has_room);
  avr_irq_register_notify(uart + UART_IRQ_OUT_XOFF, on_flow, NULL);
  fcntl(0, F_SETFL, O_NONBLOCK);

  long long started_us = now_us();
  for (long long ms = 1;; ms++) {
    while (avr->cycle < ms * (avr->frequency / 1000))
      if (avr_run(avr) >= cpu_Done) return 1;
    uint8_t byte;
    ssize_t got = -1;
    while (has_room && (got = read(0, &byte, 1)) == 1) avr_raise_irq(uart + UART_IRQ_INPUT, byte);
    if (got == 0) return 0;
    report_pins(avr->data);
    long long early_us = started_us + ms * 1000 - now_us();
    if (early_us > 0) usleep(early_us);
  }
}
