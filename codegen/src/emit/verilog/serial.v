    // ---- Programming the part ----
    //
    // The serial pins change only at the end of a step, which is long enough for every limit.
    // A frame begins with a pause. Step 1 opens it, steps 2 to $last_bit_step$ are its bits, and step $latch_step$ latches it.

    reg $frame_range$ frame;
    reg $step_range$ serial_step = $step_zero$;
    reg $count_range$ countdown = $count_zero$;
    reg $bits_range$ shifting = $bits_zero$;
    reg programmed = 1'b0;

    // Each frame with its first bit highest, and the ticks before it. The last entry only waits.
    reg $bits_range$ bits;
    reg $count_range$ pause;
    always @* begin
        case (frame)
$frames$
        endcase
    end
$sharing$

    always @(posedge clk) begin
        if (rst) begin
            frame <= $frame_zero$;
            serial_step <= $step_zero$;
            countdown <= $count_zero$;
            programmed <= 1'b0;
            $idle$
            $release$
        end else if (countdown != $count_zero$) begin
            countdown <= countdown - 1'b1;
        end else if (!programmed) begin
            countdown <= $step_ticks$;
            serial_step <= serial_step + 1'b1;
            case (serial_step)
                $step_zero$: begin
                    $idle_latch$
                    countdown <= pause;
                    shifting <= bits;
                end
                $step_one$: begin
                    if (frame == $frame_count$) begin
                        programmed <= 1'b1;
                        $release_at_end$
                    end else begin
                        $open$
                        $drive_at_open$
                    end
                end
                $clock_idle_step$: begin
                    $idle_clock$
                    $release_in_frame$
                end
                $latch_step_sized$: $latch$
                $last_step$: begin
                    $idle_clock$
                    frame <= frame + 1'b1;
                    serial_step <= $step_zero$;
                end
                default: begin
                    // The part takes a bit at each odd step.
                    $clock$ <= $clock_level$;
                    if (!serial_step[0]) begin
                        $data$ <= $data_level$;
                        shifting <= shifting << 1;
                        $drive_in_frame$
                    end
                end
            endcase
        end
    end
