    // ---- The clocks ----
    //
    // A pattern is $pattern_ticks$ ticks of levels. A segment is one pattern, so many times over.
    // Segment 0 stands by, and the others make up the lead-in and the lines.

    reg $tick_range$ tick = $tick_zero$;
    reg $segment_range$ segment;
    reg $segment_range$ following;
    reg [31:0] left = 32'd1;
    reg is_last = 1'b1;
    reg borrows = 1'b0;

    // The exposure is taken as each line begins.
    reg [31:0] added = 32'd0;
    reg has_added = 1'b0;
    always @(posedge clk) begin
        if ($begins_line$) begin
            added <= $added$;
            has_added <= exposure != 32'd0;
        end
    end

    // The pattern of this segment, and the segment that follows it.
    reg $pattern_range$ pattern;
    reg $segment_range$ next;
    always @* begin
        case (segment)
$segments$
        endcase
    end

    // How often the pattern of that next segment comes.
    reg [31:0] repeats;
    always @* begin
        case (following)
$repeats$
            default: repeats = 32'd1;
        endcase
    end

    always @(posedge clk) begin
        // A pattern has two ticks at least, so these are ready by its last.
        following <= next;
        is_last <= left == 32'd1;
        borrows <= left[15:0] == 16'd0;
        if (rst) begin
            tick <= $tick_zero$;
            segment <= $segment_zero$;
            left <= 32'd1;
        end else if (tick != $last_tick$) begin
            tick <= tick + 1'b1;
        end else begin
            tick <= $tick_zero$;
            if (is_last) begin
                segment <= following;
                left <= repeats;
            end else begin
                // In halves, since a carry through all 32 bits would set the top rate.
                left[15:0] <= left[15:0] - 1'b1;
                if (borrows) left[31:16] <= left[31:16] - 1'b1;
            end
        end
    end

    // Each change of the levels, and each read of the bus. Both take effect a tick later.
    // The bits are $outputs$.
    reg $levels_range$ levels = $first_levels$;
    reg reading = 1'b0;
    always @(posedge clk) begin
        reading <= 1'b0;
        case (pattern)
$patterns$
            default: ;
        endcase
        {$outputs$} <= levels;
    end
