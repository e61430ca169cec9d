//! A part's descriptors as the tables that `afe-tables.h` lays out.

use afe_runtime::describe::{
    Chip, Field, Law, Mode, Piece, Quantity, Rule, Step, Term, Test, Time, ones,
};

use super::emitter::{Emitter, coding};
use super::port::answer_bits;
use super::rows::{Table, braced, range};
use super::text::{hex, signed};

/// The tables whose rows other rows point to.
struct Pointed<'e, 'p, 'a> {
    emitter: &'e Emitter<'p, 'a>,
    chip: &'a Chip<'a>,
    spans: Table,
    tests: Table,
    pieces: Table,
    fields: Table,
    entries: Table,
    terms: Table,
    bus_pieces: Table,
}

/// The lowest code that fails a test and is not reserved.
fn failing_code(chip: &Chip<'_>, test: &Test<'_>) -> Option<u32> {
    let every_code = [(0, ones(test.bits.width))];
    let mut allowed = chip.slots[usize::from(test.bits.slot)].allowed.iter();
    let own = allowed.rfind(|one| one.bits.mask() == test.bits.mask());
    let usable = own.map_or(&every_code[..], |one| one.codes);
    usable.iter().find_map(|(low, high)| {
        let after_spans = test.codes.iter().filter_map(|(_, end)| end.checked_add(1));
        let candidates = after_spans.chain([*low]);
        let fails = |code: &u32| (low..=high).contains(&code) && !test.admits(*code);
        candidates.filter(fails).min()
    })
}

/// The modes that a rule names, and those that set a field on which it depends.
fn mended_modes(chip: &Chip<'_>, rule: &Rule<'_>) -> u64 {
    let brings_on = |mode: &usize| {
        let is_set =
            |test: &Test<'_>| chip.mode_mask(*mode, test.bits.slot.into()) & test.bits.mask() != 0;
        rule.when.iter().any(is_set)
    };
    let modes = (0..chip.modes.len()).filter(brings_on);
    modes.fold(rule.modes, |all, mode| all | 1 << mode)
}

impl Pointed<'_, '_, '_> {
    fn add_tests(&mut self, tests: &[Test<'_>]) -> String {
        let mut rows = Vec::new();
        for test in tests {
            let bits = test.bits;
            let path = self.emitter.part.field_path(bits);
            let span = |(low, high): &(u32, u32)| {
                braced([&hex(low << bits.shift), &hex(high << bits.shift)])
            };
            let spans = self.spans.extend(test.codes.iter().map(span), &path);
            let failing = failing_code(self.chip, test);
            let code = hex(failing.unwrap_or(0) << bits.shift);
            let row = braced([
                &bits.slot,
                &hex(bits.mask()),
                &spans,
                &failing.is_some(),
                &code,
            ]);
            rows.push((row, path));
        }
        self.tests.share(rows)
    }

    fn add_field(&mut self, field: &Field<'_>, name: &str) {
        let first = self.pieces.len();
        for bits in field.pieces {
            let row = braced([&bits.slot, &hex(bits.mask()), &bits.shift, &bits.width]);
            self.pieces.push(row, &self.emitter.part.field_path(*bits));
        }
        let row = braced([
            &self.pieces.since(first),
            &field.width(),
            &coding(field.coding),
        ]);
        self.fields.push(row, name);
    }

    fn add_term(&mut self, term: &Term<'_>, name: &str) {
        let first = self.fields.len();
        for field in term.fields {
            self.add_field(field, name);
        }
        let (entries, [a, b, c, d]) = match term.law {
            Law::Rational { a, b, c, d } => (&[][..], [a, b, c, d]),
            Law::Table(entries) => (entries, [0; 4]),
        };
        let entry = |(number, amount): &(i32, i32)| braced([&signed(*number), &signed(*amount)]);
        let entries = self.entries.extend(entries.iter().map(entry), name);
        let fields = self.fields.since(first);
        let last_step = format!("{}u", term.steps() - 1);
        let lowest = signed(term.number(0));
        let row = braced([&fields, &entries, &last_step, &lowest, &a, &b, &c, &d]);
        self.terms.push(row, name);
    }

    fn quantity(&mut self, quantity: &Quantity<'_>, term_names: &[String]) -> String {
        let first = self.terms.len();
        for (term, name) in quantity.terms.iter().zip(term_names) {
            self.add_term(term, &format!("{}, {name}", quantity.name));
        }
        let terms = self.terms.since(first);
        if let (Some(switch), Some(last)) = (quantity.switch, quantity.terms.last()) {
            for law in switch.laws {
                let name = format!("{}, in one case", quantity.name);
                self.add_term(&Term::new(&last.fields[..1], *law), &name);
            }
        }
        let channels = match quantity.is_per_channel() {
            true => self.chip.channels.len(),
            false => 1,
        };
        let (lowest, highest) = quantity.range();
        braced([
            &terms,
            &quantity.coarse_terms(),
            &channels,
            &quantity.product,
            &quantity.switch.is_some(),
            &signed(lowest),
            &signed(highest),
        ])
    }

    fn register(&mut self, index: usize) -> String {
        let chip = self.chip;
        let slot = &chip.slots[index];
        let own = self.emitter.part.registers.of_slot(index).slots();
        let (register, typed) = self.emitter.typed(index);
        let traits = [
            ("AFE_IS_READABLE", slot.is_readable()),
            ("AFE_IS_PLAIN", chip.is_plain(own.start, own.end)),
            ("AFE_CAN_RESET", slot.resets_on.is_some()),
            ("AFE_HAS_DEFAULT", slot.reset_unknown & slot.used() == 0),
        ];
        let traits = traits
            .iter()
            .filter(|(_, holds)| *holds)
            .map(|(name, _)| *name);
        let traits = traits.collect::<Vec<_>>().join(" | ");
        braced([
            &hex(register.value_mask()),
            &hex(slot.fixed),
            &hex(slot.stable()),
            &hex(slot.stable() & slot.fields),
            &hex(slot.self_clearing),
            &hex(slot.resets_on.unwrap_or(0)),
            &hex(slot.after_reset()),
            &range(chip.targets(index)),
            &self.add_tests(typed.allowed),
            &format!("\n     {}", if traits.is_empty() { "0" } else { &traits }),
        ])
        .replace(" \n", "\n")
    }

    fn rule(&mut self, rule: &Rule<'_>) -> String {
        let mended = mended_modes(self.chip, rule);
        let when = self.add_tests(rule.when);
        let require = self.add_tests(rule.require);
        braced([&hex(rule.modes), &hex(mended), &when, &require])
    }

    fn mode(&mut self, mode: &Mode<'_>) -> String {
        let (clock, top_hz) = mode.max_clock.unzip();
        let kept = clock.map_or(0, |clock| self.emitter.times.index_of_period(clock));
        let period = top_hz.map_or(0, |hz| 16_000_000_000_u64.div_ceil(hz.into()));
        let piece = |one: &Piece| braced([&one.word, &one.pin, &hex(ones(one.width)), &one.bit]);
        let pieces = self
            .bus_pieces
            .extend(mode.read_back.iter().map(piece), mode.name);
        braced([&kept, &period, &mode.read_back_words(), &pieces])
    }

    fn of_slots(&mut self) -> Vec<Table> {
        let chip = self.chip;
        let mut initial = Table::new("afe_cell", "afe_initial");
        let mut addresses = Table::new("uint32_t", "afe_addresses");
        let mut registers = Table::new("afe_register", "afe_registers");
        for (index, slot) in chip.slots.iter().enumerate() {
            initial.push(hex(self.emitter.typed(index).1.init), slot.name);
            if !is_dense(chip) {
                addresses.push(hex(slot.address), slot.name);
            }
            registers.push(self.register(index), slot.name);
        }
        let mut order = Table::new("afe_index", "afe_order");
        for slot in chip.write_order {
            order.push(slot.to_string(), chip.slots[usize::from(*slot)].name);
        }
        let mut tables = vec![initial, addresses, order, registers];
        if chip.paging.is_some() || chip.port.bursts {
            tables.push(routes(chip));
        }
        tables
    }

    fn of_conditions(&mut self) -> Vec<Table> {
        let chip = self.chip;
        let mut rules = Table::new("afe_rule", "afe_rules");
        for rule in chip.rules {
            rules.push(self.rule(rule), rule.message);
        }
        let mut locks = Table::new("afe_lock", "afe_locks");
        for lock in chip.locks {
            let row = braced([&range(lock.slots()), &self.add_tests(lock.when)]);
            locks.push(row, lock.message);
        }
        let mut power_downs = Table::new("afe_power_down", "afe_power_downs");
        for state in chip.power_down.iter().filter(|_| chip.wakes_slowly()) {
            let row = braced([
                &self.add_tests(state.when),
                &self.emitter.times.row(state.wake),
            ]);
            power_downs.push(row, "powered down");
        }
        let mut modes = Table::new("afe_mode", "afe_output_modes");
        for mode in chip.modes {
            modes.push(self.mode(mode), mode.name);
        }
        vec![rules, locks, power_downs, modes]
    }

    fn of_reads(&mut self) -> Vec<Table> {
        let port = &self.chip.port;
        let Some(read) = &port.read else {
            return Vec::new();
        };
        let mut needs = Table::new("afe_rows", "afe_read_needs");
        needs.push(
            self.add_tests(read.needs),
            "the tests without which it is silent",
        );
        if !port.reads_serially() {
            return vec![needs];
        }
        let mut bits = Table::new("afe_value", "afe_answer_bits");
        bits.extend(
            answer_bits(port).1.into_iter().map(hex),
            "from the last that comes",
        );
        vec![needs, bits]
    }
}

fn routes(chip: &Chip<'_>) -> Table {
    let mut routes = Table::new("afe_route", "afe_routes");
    for slot in chip.slots {
        let page = slot.page.map_or(0, |page| page + 1);
        routes.push(braced([&page, &slot.burst_width, &slot.runs_on]), slot.name);
    }
    routes
}

fn steps(emitter: &Emitter<'_, '_>) -> Table {
    let chip = emitter.part.chip;
    let time = |time: Time| emitter.times.row(time);
    let mut steps = Table::new("afe_step", "afe_steps");
    let no_time = time(Time::NONE);
    for step in chip.startup {
        let (kind, slot, bits, about) = match *step {
            Step::Wait(wait) => {
                steps.push(braced([&"AFE_WAITS", &time(wait), &0, &0]), "a wait");
                continue;
            }
            Step::Write { address, value } if chip.paging.is_some() => {
                let slot = chip.slot_at(address).unwrap_or_default();
                let name = chip.slots[slot].name;
                ("AFE_WRITES", slot as u16, value.into(), name.to_owned())
            }
            Step::Write { address, value } => {
                let frame = chip.port.frame.write(address, value).bits();
                (
                    "AFE_SENDS",
                    0,
                    frame,
                    format!("{value:#04X} to {address:#04X}"),
                )
            }
            Step::Store { end } => ("AFE_STORES", end, 0, "settings".to_owned()),
            Step::Trigger { slot, bits } => {
                let name = chip.slots[usize::from(slot)].name;
                ("AFE_TRIGGERS", slot, bits.into(), name.to_owned())
            }
        };
        steps.push(braced([&kind, &no_time, &slot, &hex(bits)]), &about);
    }
    steps
}

/// Whether each slot's index is its address.
pub fn is_dense(chip: &Chip<'_>) -> bool {
    (0..)
        .zip(chip.slots)
        .all(|(index, slot)| slot.address == index)
}

pub fn all(emitter: &Emitter<'_, '_>) -> Vec<Table> {
    let part = emitter.part;
    let mut pointed = Pointed {
        emitter,
        chip: part.chip,
        spans: Table::new("afe_span", "afe_spans"),
        tests: Table::new("afe_test", "afe_tests"),
        pieces: Table::new("afe_piece", "afe_pieces"),
        fields: Table::new("afe_field", "afe_fields"),
        entries: Table::new("afe_entry", "afe_entries"),
        terms: Table::new("afe_term", "afe_terms"),
        bus_pieces: Table::new("afe_bus_piece", "afe_bus_pieces"),
    };
    let mut tables = pointed.of_slots();
    tables.push(steps(emitter));
    tables.extend(pointed.of_conditions());
    tables.extend(pointed.of_reads());

    // The joined values are the first of the fields.
    for joined in &part.registers.joined {
        for field in &joined.fields {
            pointed.add_field(field, &joined.named.name);
        }
    }
    let mut quantities = Table::new("afe_quantity", "afe_quantities");
    for (quantity, named) in part.chip.quantities.iter().zip(&part.quantities) {
        quantities.push(pointed.quantity(quantity, &named.terms), quantity.name);
    }
    tables.extend([pointed.tests, pointed.spans, pointed.fields, pointed.pieces]);
    tables.extend([
        quantities,
        pointed.terms,
        pointed.entries,
        pointed.bus_pieces,
    ]);
    tables
}
