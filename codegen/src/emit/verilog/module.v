$about$

`timescale 1ns / 1ps
`default_nettype none

module $name$ (
$ports$
);

$serial$

$clocks$

$samples$

endmodule

`default_nettype wire
