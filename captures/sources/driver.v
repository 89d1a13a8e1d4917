// A driver on a 20 MHz clock, and two LEDs after it. make.py defines LEDS, FRAMES and DUMP.
`timescale 1ns / 1ns

// High for 6 clocks (300 ns) or 14 (700 ns), of 25.
module driver (input clk, output reg din = 0, output reg done = 0);
  localparam RESET_CLOCKS = 6000;
  reg [23:0] words[0:`LEDS * `FRAMES - 1];
  integer pause = RESET_CLOCKS, word = 0, place = 23, phase = 0;
  initial $readmemh("words.hex", words);

  always @(posedge clk)
    if (pause > 0) pause <= pause - 1;
    else if (word == `LEDS * `FRAMES) done <= 1;
    else begin
      din   <= phase < (words[word][place] ? 14 : 6);
      phase <= (phase + 1) % 25;
      if (phase == 24) begin
        place <= (place + 23) % 24;
        if (place == 0) word <= word + 1;
        if (place == 0 && (word + 1) % `LEDS == 0) pause <= RESET_CLOCKS;
      end
    end
endmodule

// Keeps the first 24 bits after a reset, and sends the rest on 200 ns later.
module led (input din, output reg dout = 0);
  integer bits = 0;
  time last_edge = 0;
  always @(din) begin
    if (din === 1) bits = $time - last_edge > 80_000 ? 1 : bits + 1;
    last_edge = $time;
    if (bits > 24) dout <= #200 din;
  end
endmodule

module tb;
  reg clk = 0;
  wire din, between, dout, done;
  driver driver (clk, din, done);
  led first (din, between);
  led second (between, dout);
  always #25 clk = !clk;
  always @(posedge done) $finish;
  initial begin
    $dumpfile(`DUMP);
    $dumpvars(0, din, dout, done);
  end
endmodule
