/* Bit-bangs frames to PB0 of an ATmega328P at 16 MHz. make.py defines DATA and FRAME_BYTES. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <util/delay.h>

#include "avr_mcu_section.h"

AVR_MCU(F_CPU, "atmega328p");
AVR_MCU_VCD_FILE("avr.vcd", 1000);
const struct avr_mmcu_vcd_trace_t traces[] _MMCU_ = {
    {AVR_MCU_VCD_SYMBOL("DIN"), .mask = _BV(PB0), .what = (void *)&PORTB},
    {AVR_MCU_VCD_SYMBOL("DONE"), .mask = _BV(PB1), .what = (void *)&PORTB},
};

static const uint8_t data[] = {DATA};

/* High for 5 cycles (312 ns) or 12 (750 ns), of 20 or 21. */
static inline void send_byte(uint8_t byte) {
  uint8_t bits = 8;
  asm volatile(
      "1: sbi %[port], 0 \n"
      "   rjmp .+0       \n"
      "   sbrs %[byte], 7\n"
      "   cbi %[port], 0 \n"
      "   lsl %[byte]    \n"
      "   rjmp .+0       \n"
      "   rjmp .+0       \n"
      "   nop            \n"
      "   cbi %[port], 0 \n"
      "   rjmp .+0       \n"
      "   nop            \n"
      "   dec %[bits]    \n"
      "   brne 1b        \n"
      : [byte] "+r"(byte), [bits] "+r"(bits)
      : [port] "I"(_SFR_IO_ADDR(PORTB)));
}

int main(void) {
  PORTB = 0;
  DDRB = _BV(PB0) | _BV(PB1);
  _delay_us(300);
  for (uint16_t start = 0; start < sizeof data; start += FRAME_BYTES) {
    for (uint8_t i = 0; i < FRAME_BYTES; i++) send_byte(data[start + i]);
    _delay_us(300);
  }
  /* simavr writes no closing timestamp, so this edge shows that the last reset passed. */
  PORTB = _BV(PB1);
  cli();
  sleep_mode();
}
