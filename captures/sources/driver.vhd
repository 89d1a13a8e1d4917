-- Sends frames with plain waits. make.py gives the bits as a string of 0s and 1s.
library ieee;
use ieee.std_logic_1164.all;

entity tb is
  generic (bits : string := "0"; frame_bits : positive := 1);
end;

architecture waits of tb is
  signal din : std_logic;
  signal done : std_logic := '0';
begin
  process
    variable high : time;
  begin
    wait for 1 us;
    din <= '0';
    wait for 300 us;
    for place in bits'range loop
      high := 700 ns when bits(place) = '1' else 300 ns;
      din <= '1', '0' after high;
      wait for 1250 ns;
      if place mod frame_bits = 0 then
        wait for 300 us;
      end if;
    end loop;
    done <= '1';
    wait;
  end process;
end;
