    // ---- The samples ----

    // The words of one element, with the first one lowest.
    reg $words_range$ words = $words_zero$;
    reg $word_range$ word = $word_zero$;
    reg is_whole = 1'b0;
    always @(posedge clk) begin
        is_whole <= 1'b0;
        if (rst) begin
            word <= $word_zero$;
        end else if (reading) begin
            words <= $shifted$;
            is_whole <= word == $last_word$;
            word <= word == $last_word$ ? $word_zero$ : word + 1'b1;
        end
    end
$unused$

    // Its samples leave one in each tick, lowest first.
    reg $samples_range$ samples = $samples_zero$;
    reg $waiting_range$ waiting = $waiting_zero$;
    reg $element_range$ element = $element_zero$;
    always @(posedge clk) begin
        sample <= $leaving$;
        sample_valid <= waiting[0];
        line_start <= &waiting && element == $first_element$;
        samples <= samples >> 16;
        waiting <= waiting >> 1;
        if (rst) begin
            waiting <= $waiting_zero$;
            element <= $element_zero$;
        end else if (is_whole) begin
$assembled$
            waiting <= $waiting_all$;
            element <= element == $last_element$ ? $element_zero$ : element + 1'b1;
        end
    end
