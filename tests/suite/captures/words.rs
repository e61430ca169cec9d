//! Tables of SPI words that an analyser has decoded. Each has the AD9826's frames 0x00D8 and 0x10A0.

use crate::rig::{Run, afe_with, root};
use crate::trace::trace;

const LOGIC_2: &str = r#"name,type,start_time,duration,"mosi","miso"
"SPI","enable",1.5,2e-09,,
"SPI","result",1.500001,6e-07,0x00,0xFF
"SPI","result",1.500002,6e-07,0xD8,0xFF
"SPI","disable",1.500003,2e-09,,
"SPI","enable",1.6,2e-09,,
"SPI","result",1.600001,6e-07,0x10,0xFF
"SPI","result",1.600002,6e-07,0xA0,0xFF
"#;

fn explain(arguments: &str, table: &str) -> Run {
    let arguments = format!("explain {arguments} -");
    afe_with(root(), arguments.split(' '), table.as_bytes())
}

#[test]
fn each_analyser_s_table_goes_to_both_commands() {
    for (table, is_framed) in [
        (LOGIC_2, true),
        (
            "Time [s],Packet ID,MOSI,MISO\n1,0,0x00,0x00\n2,0,0xD8,0x00\n3,1,0x10,0x00\n4,1,0xA0,0x00",
            true,
        ),
        (
            "Time [s],Packet ID,MOSI,MISO\n1,0,0x00,0x00\n2,0,0xD8,0x00\n3,0,0x10,0x00\n4,0,0xA0,0x00",
            false,
        ),
        (
            "Time [s],Packet ID,MOSI,MISO\n1,0,0b  0000  0000  1101  1000,\n3,1,'4256' (0x10A0),",
            true,
        ),
        (
            "Id,Time[ns],0:SPI: MISO data,0:SPI: MOSI data\n1,1.00,FF,00\n2,2.00,FF,D8\n3,3.00,FF,10\n4,4.00,FF,A0",
            false,
        ),
        (
            "Id,Time[ns],1:SPI: MOSI transfer\n0,2149586100.00000000000000000000,00 D8\n1,2149596100.0,10 A0",
            true,
        ),
        ("50-132 spi-1: 00 D8\n48838-48920 spi-1: 10 A0\n", true),
        ("spi-1: 00\nspi-1: D8\nspi-1: 10\nspi-1: A0\n", false),
    ] {
        for run in [
            explain("ad9826", table),
            trace("ad9826", table).says(&["problems: 0"]),
        ] {
            let run = run.prints(&["0x00D8  write config", "0x10A0  write mux"]);
            assert_eq!(
                run.err.contains("each is taken to be one frame"),
                !is_framed,
                "{table}"
            );
        }
    }
    trace("ad9826", LOGIC_2).prints(&["1500.001000 ms  0x00D8"]);
}

#[test]
fn odd_widths_orders_and_answers() {
    // The LM9823's 13 bits, as one word and as two bytes.
    let table = "Time [s],Packet ID,MOSI,MISO\n1,0,0x0417,0x0000\n2,1,0x06,0x00\n3,1,0x17,0x00";
    trace("lm9823", table).prints(&["gain.red = 0x17", "gain.blue = 0x17"]);
    // The AD9824's gain of 300, lowest bit first.
    explain("ad9824 --lowest-first", "spi-1: 82 25\n").prints(&["vga = 0x12C"]);
    let read =
        "Time [s],Packet ID,MOSI,MISO\n1,0,0x7F,0x00\n1,0,0x00,0x00\n2,1,0x85,0x00\n3,1,0x00,0x5A";
    trace("parts/paged.yaml:paged", read).prints(&["read  skew = 0x5A"]);
}

#[test]
fn what_is_unclear_is_refused_with_its_remedy() {
    let ascii = LOGIC_2.replace("0xD8", "\"H\"");
    trace("ad9826", &ascii).fails(&["line 4", "show hexadecimal"]);
    let two = format!("{LOGIC_2}\"Flash\",\"result\",1.7,6e-07,0x9F,0xFF\n");
    explain("ad9826", &two).fails(&["--analyser", "`Flash`, `SPI`"]);
    explain("ad9826 --analyser SPI", &two).prints(&["write mux"]);
    let short = "spi-1: 00 D8\nspi-1: 10\n";
    explain("ad9826", short).fails(&["line 2", "8 bits"]);
    trace("ad9826", short).prints(&["a short frame"]);
}
