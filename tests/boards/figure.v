// A TCD1708D's odd output into an AD9826, from the datasheets' own figures. It reads no YAML.
//
// The sensor: element 0 follows the first fall of P2B after SH. The part, in one-channel CDS mode:
// it takes a level at each fall of CDSCLK1 and of CDSCLK2. Pixel n's high byte follows the rise of
// ADCCLK in pixel n + 3 by tOD, and its low byte the fall after that.
`timescale 1ns / 1ps

module figure;
    reg clk = 0, rst = 1, run = 0;
    reg [31:0] exposure = 0;
    reg [7:0] bus = 8'hxx;
    wire SH, P1, P2, P2B, RS, CP, CDSCLK1, CDSCLK2, ADCCLK, SCLK, SDATA, SLOAD;
    wire [15:0] sample;
    wire sample_valid, line_start;
    strip under_test (.*);
    always #4 clk = !clk;

    function [15:0] chart(input integer line, input integer element);
        chart = 16'd40503 * element[15:0] + 16'd977 * line[15:0] + 16'd1;
    endfunction

    // The serial port: a read flag, three bits of address, three that do not count, nine of data.
    reg [15:0] frame;
    reg [8:0] registers [0:7];
    integer bits = 0;
    always @(negedge SLOAD) bits = 0;
    always @(posedge SCLK) if (!SLOAD) begin frame = {frame, SDATA}; bits = bits + 1; end
    always @(posedge SLOAD) if (bits == 16 && !frame[15]) registers[frame[14:12]] = frame[8:0];
    // CDS on, three channels off, no power-down, two bytes; and only the red input.
    wire is_set = (registers[0] & 9'h035) === 9'h010 && registers[1][6:4] === 3'b100;

    // The output is the reference level once CP has fallen, and the video 20 ns after P2B has.
    integer line = -1, element = 0;
    reg [15:0] level = 16'hxxxx;
    always @(negedge SH) if (!rst) begin line = line + 1; element = 0; end
    always @(posedge RS) level = 16'hxxxx;
    always @(negedge CP) level = 16'd0;
    always @(negedge P2B) begin
        level = 16'hxxxx;
        #20 level = chart(line, element);
        element = element + 1;
    end

    // Each pixel has one rise of ADCCLK, which follows the rise of its CDSCLK2.
    reg [15:0] reference, converted;
    reg [15:0] pipeline [0:7];
    integer pixel = 0;
    always @(negedge CDSCLK1) #2 reference = level;
    always @(posedge CDSCLK2) pixel = pixel + 1;
    always @(negedge CDSCLK2) #2 pipeline[pixel % 8] = is_set ? level - reference : 16'hxxxx;
    always @(posedge ADCCLK) begin
        converted = pipeline[(pixel + 5) % 8];
        bus <= #1 8'hxx;
        bus <= #6 converted[15:8];
    end
    always @(negedge ADCCLK) begin
        bus <= #1 8'hxx;
        bus <= #6 converted[7:0];
    end

    integer lines = 0, place = 0, right = 0, wrong = 0;
    always @(posedge clk) if (sample_valid) begin
        if (line_start) begin lines = lines + 1; place = 0; end
        if (sample === chart(lines - 1, place)) right = right + 1; else wrong = wrong + 1;
        place = place + 1;
    end

    realtime began = 0;
    always @(posedge SH) begin
        if (line >= 0) $display("line of %0.0f ns", $realtime - began);
        began = $realtime;
    end

    initial begin
        #100 rst = 0;
        #50000 run = 1;
        wait (lines == 1) exposure = 100;
        wait (lines == 2) exposure = 65600;
        wait (lines == 3) exposure = 0;
        wait (lines == 4) run = 0;
        #1000000 $display("%0d lines, %0d right, %0d wrong", lines, right, wrong);
        $finish;
    end
    initial #9000000 $fatal(1, "no lines");
endmodule
