//! VCD and FST.

use std::fs;
use std::process::Command;

use super::{assert_reads, levels};
use crate::rig::afe_in;
use crate::trace::{PLAIN, trace};

const WIRES: &str = "$var wire 1 ! CLK $end $var wire 1 \" MOSI $end $var wire 1 # CS $end";

/// `letters` are those for low and high.
fn changes(letters: [char; 2], time: impl Fn(usize) -> String) -> String {
    let change = |(at, levels): (usize, [u8; 3])| {
        let [clock, data, latch] = levels.map(|level| letters[usize::from(level)]);
        format!("#{}\n{clock}!\n{data}\"\n{latch}#\n", time(at))
    };
    levels().map(change).collect()
}

fn dump(declarations: &str, start: &str) -> String {
    let changes = changes(['0', '1'], |at| (100 * (at + 1)).to_string());
    format!("{declarations}\n$enddefinitions $end\n{start}\n{changes}")
}

#[test]
fn unknown_levels_are_not_edges() {
    // Were `x` low, the clock's first level would be a clock in a frame.
    let header = format!("$timescale 1 ns $end {WIRES}");
    assert_reads(
        "",
        dump(&header, "#0 $dumpvars x! z\" x# $end #10 1! #20 1#"),
        100.0,
    );
    let floating = dump(&header, "") + "#99999 z\"";
    assert_reads("", floating, 100.0).says(&["`MOSI` is unknown at 0.099999 ms"]);
    let never = dump(&format!("{header} $var wire 1 % other $end"), "x%");
    trace(&format!("{PLAIN} --data other"), never).says(&["`other` never has a known level"]);
}

#[test]
fn what_simulators_add_to_the_standard() {
    let wires = WIRES.replace("wire", "logic");
    let vhdl = format!(
        "$timescale 10 fs $end $scope vhdl_architecture tb $end $scope module $end \
         $attrbegin misc 02 STD_LOGIC 1030 $end {wires} $var string 0 s state $end \
         $var real 64 r level $end $enddefinitions $end #0 U! U\" U# sidle s r1.5 r\n{}",
        changes(['L', 'H'], |at| format!("{}", (at + 1) * 10_000_000))
    );
    assert_reads("", vhdl, 100.0);
    let fractions = changes(['0', '1'], |at| format!("{:.1}", at as f64 / 10.0));
    assert_reads(
        "",
        format!("$timescale 1us $end {WIRES} $dumpvars $end {fractions}"),
        100.0,
    );
}

#[test]
fn times_with_no_true_unit_need_one() {
    let vivado = format!("$version Vivado v2020.1 (64-bit) $end $timescale 1ps $end {WIRES}");
    for header in [WIRES, &vivado] {
        let run = trace(PLAIN, dump(header, "")).fails(&["count samples", "--sample-rate"]);
        assert!(run.out.is_empty() && !run.err.contains("no frame"));
        assert_reads("--sample-rate 500MHz", dump(header, ""), 200.0);
        assert_reads("--time-unit 3ns", dump(header, ""), 300.0);
    }
}

#[test]
fn a_channel_is_found_by_any_tail_or_alias() {
    let others = "$var wire 1 a CLK $end $var wire 1 b MOSI $end $var wire 1 c CS $end";
    let header = format!(
        "$timescale 1 ns $end $scope module tb $end $var wire 1 ! pad $end \
         $scope module other $end {others} $upscope $end $scope module afe $end {WIRES} \
         $scope module port $end {WIRES}"
    );
    let capture = dump(&header, "");
    trace(PLAIN, &capture).fails(&["--clock", "`tb.other.CLK`, `tb.afe.CLK`"]);
    assert_reads(
        "--clock tb.afe.CLK --data afe/MOSI --latch port.cs",
        &capture,
        100.0,
    );
    assert_reads(
        "--clock pad --data tb.afe.port.MOSI --latch afe.CS",
        &capture,
        100.0,
    );
    trace(&format!("{PLAIN} --clock fe.CLK"), &capture).fails(&["no channel `fe.CLK`"]);
    let twice = format!("{PLAIN} --clock pad --data afe.CLK --latch afe.CS");
    trace(&twice, &capture).fails(&["two pins at once"]);
    assert_reads("", dump(&header.replace(others, ""), ""), 100.0);
}

#[test]
fn bits_of_a_vector_in_a_large_design() {
    let memory = |number| format!("$var reg 4096 long-code-{number} memory{number} $end\n");
    let memories: String = (0..200).map(memory).collect();
    let value = |(at, [clock, data, latch]): (usize, [u8; 3])| {
        format!("#{at}\nb{:b} long-code\n", latch << 3 | data << 1 | clock)
    };
    let values: String = levels().map(value).collect();
    for (range, flags) in [
        ("[7:4]", "--clock pins[4] --data pins5 --latch pins(7)"),
        (" [0:3]", "--clock pins[3] --data pins[2] --latch pins[0]"),
        ("", "--clock pins[0] --data pins[1] --latch pins[3]"),
    ] {
        let pins = format!("$var wire 4 long-code pins{range} $end");
        let header = format!("$timescale 1 us $end {memories} {pins} $enddefinitions $end");
        assert_reads(flags, format!("{header}\n{values}"), 1_000.0);
    }
}

/// Sends 0x00D8 many times, with the data as a bit of a vector.
const BENCH: &str = "`timescale 1ns / 1ps
module tb;
    reg SCLK, SLOAD = 1;
    reg [15:0] word;
    real level = 1.5;
    initial begin
        $dumpfile(`FILE);
        $dumpvars;
        repeat (3000) begin
            #1000 word = 16'h00D8; SCLK = 0; SLOAD = 0;
            repeat (16) begin #100 SCLK = 1; #100 SCLK = 0; word = word << 1; end
            #100 SLOAD = 1;
            if ($time % 7 == 0 && $time < 200000) $dumpflush;
        end
    end
endmodule";

#[test]
#[ignore = "needs iverilog"]
fn icarus_s_fst_in_each_packing_gives_what_its_vcd_does() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("tb.v"), BENCH).unwrap();
    let traced = |file: &str, format: &str| {
        let line = format!("iverilog -DFILE='\"{file}\"' tb.v && vvp a.out {format}");
        let mut shell = Command::new("sh");
        let run = shell
            .args(["-c", &line])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(run.status.success(), "{run:?}");
        let run = afe_in(&folder, &format!("trace ad9826 {file} --data word[15]"));
        run.ok().says(&["frames: 3000, problems: 0"]).out
    };
    let expected = traced("a.vcd", "-vcd");
    assert!(expected.starts_with("      0.004300 ms  0x00D8"));
    for format in ["-fst", "-fst-speed", "-fst-space", "-fst-speed-space"] {
        assert!(traced("a.fst", format) == expected, "{format}");
    }
    let whole = fs::read(folder.path().join("a.fst")).unwrap();
    trace("ad9826", &whole[..whole.len() / 2]).fails(&["cut short or corrupt"]);
}
