// The scanner on an iCEBreaker, whose oscillator has the board's tick of 12 MHz.
//
// This ends at the stream of samples: a real design sends them on, or stores them. Here they only
// light the LED while the last line had one above half of full scale.
`timescale 1ns / 1ps
`default_nettype none

module top (
    input  wire       clk,
    input  wire       button_n, // Reset
    output wire       led_n,
    output wire       CDSCLK1, CDSCLK2, ADCCLK, SCLK, SDATA, SLOAD,
    output wire       SH, P1, P2, P2B, RS, CP, STEP,
    input  wire [7:0] bus
);
    // It starts in reset, for a third of a second in which the supplies come up.
    reg [1:0] pressed = 2'b11;
    reg [22:0] waited = 23'd0;
    always @(posedge clk) begin
        pressed <= {pressed[0], !button_n};
        if (pressed[1]) waited <= 23'd0;
        else if (!waited[22]) waited <= waited + 1'b1;
    end

    wire [15:0] sample;
    wire sample_valid, line_start;
    scanner scanner (
        .clk(clk), .rst(!waited[22]), .run(1'b1),
        .exposure(32'd0), // The head of scanner.v has the count for the board's own exposure.
        .CDSCLK1(CDSCLK1), .CDSCLK2(CDSCLK2), .ADCCLK(ADCCLK),
        .SCLK(SCLK), .SDATA(SDATA), .SLOAD(SLOAD),
        .SH(SH), .P1(P1), .P2(P2), .P2B(P2B), .RS(RS), .CP(CP), .STEP(STEP),
        .bus(bus), .sample(sample), .sample_valid(sample_valid), .line_start(line_start)
    );

    reg is_bright = 1'b0, was_bright = 1'b0;
    always @(posedge clk) begin
        if (line_start) begin
            was_bright <= is_bright;
            is_bright <= 1'b0;
        end else if (sample_valid && sample > 16'd32767) begin
            is_bright <= 1'b1;
        end
    end
    assign led_n = !was_bright;
endmodule

`default_nettype wire
