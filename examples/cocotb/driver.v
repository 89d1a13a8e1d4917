// Drives eight strips of four LEDs from a 20 MHz clock. LED n of lane k gets red 16k + n in frame 0,
// and each further frame adds one to blue. With FAULTY, lane 5 holds its 0s for too long.
`timescale 1ns / 1ps

module driver #(parameter FAULTY = 0) (output reg [7:0] dout = 0);
  localparam LEDS = 4, RESET_CLOCKS = 6000;

  reg clk = 0;
  always #25 clk = !clk;

  integer pause = 400, frame = 0, led = 0, place = 23, phase = 0, lane;
  reg [23:0] grb;

  always @(posedge clk)
    if (pause > 0) pause <= pause - 1;
    else begin
      for (lane = 0; lane < 8; lane = lane + 1) begin
        grb = (16 * lane + led) << 8 | frame % 256;
        dout[lane] <= phase < (grb[place] ? 16 : FAULTY && lane == 5 ? 10 : 6);
      end
      phase <= (phase + 1) % 25;
      if (phase == 24) place <= (place + 23) % 24;
      if (phase == 24 && place == 0) led <= (led + 1) % LEDS;
      if (phase == 24 && place == 0 && led == LEDS - 1) begin
        frame <= frame + 1;
        pause <= RESET_CLOCKS;
      end
    end
endmodule
