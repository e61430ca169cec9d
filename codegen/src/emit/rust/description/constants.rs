//! Names for the indexes and the fields that descriptors refer to.
//!
//! A constant is defined only once it is asked for, so none is unused.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};

use afe_runtime::describe::Bits;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::literal::in_full;
use crate::emit::rust::tokens::{doc, ident, number};
use crate::model::Part;
use crate::names;

/// What a constant stands for. They are defined in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Channel(u8),
    Clock(u8),
    Quantity(u8),
    Mode(u8),
    Slot(u16),
    Field { slot: u16, shift: u8, width: u8 },
}

struct Constant {
    name: Ident,
    definition: TokenStream,
}

pub struct Constants<'p, 'a> {
    part: &'p Part<'a>,
    defined: RefCell<BTreeMap<Item, Constant>>,
    taken: RefCell<HashSet<String>>,
}

/// `gain.red` as `GAIN_RED`.
pub fn upper_case(path: &str) -> String {
    let steps: Vec<String> = path.split('.').map(names::key).collect();
    let name = steps.join("_").to_uppercase();
    if name.starts_with(|char: char| char.is_ascii_digit()) {
        format!("_{name}")
    } else {
        name
    }
}

impl<'p, 'a> Constants<'p, 'a> {
    pub fn new(part: &'p Part<'a>) -> Self {
        Self {
            part,
            defined: RefCell::default(),
            // The module's other names all have a lower-case letter.
            taken: RefCell::new(HashSet::from(["CHIP", "TIMING"].map(str::to_owned))),
        }
    }

    pub fn channel(&self, index: u8) -> TokenStream {
        self.name_of(Item::Channel(index))
    }

    pub fn clock(&self, index: u8) -> TokenStream {
        self.name_of(Item::Clock(index))
    }

    pub fn quantity(&self, index: u8) -> TokenStream {
        self.name_of(Item::Quantity(index))
    }

    pub fn slot(&self, index: u16) -> TokenStream {
        self.name_of(Item::Slot(index))
    }

    pub fn bits(&self, bits: Bits) -> TokenStream {
        let Bits { slot, shift, width } = bits;
        if width == 0 {
            quote!(Bits::NONE)
        } else if self.part.field_at(bits).is_some() {
            self.name_of(Item::Field { slot, shift, width })
        } else {
            self.bits_in_full(bits)
        }
    }

    /// A mask with one bit for each of some output modes.
    pub fn modes(&self, mask: u64) -> TokenStream {
        let modes: Vec<TokenStream> = set_bits(mask)
            .map(|index| self.name_of(Item::Mode(index)))
            .collect();
        match &modes[..] {
            [] => quote!(0),
            several => quote!(#(#several)|*),
        }
    }

    /// A mask with one bit for each of some channels.
    pub fn channels(&self, mask: u16) -> TokenStream {
        let channels: Vec<TokenStream> = set_bits(mask.into())
            .map(|index| self.channel(index))
            .collect();
        match &channels[..] {
            [] => quote!(0),
            [only] => quote!(1 << #only),
            several => quote!(#((1 << #several))|*),
        }
    }

    pub fn definitions(self) -> TokenStream {
        let constants = self.defined.into_inner().into_values();
        constants.map(|constant| constant.definition).collect()
    }

    fn bits_in_full(&self, bits: Bits) -> TokenStream {
        in_full!(
            bits,
            Bits {
                slot: |slot| self.slot(slot),
                shift: number,
                width: number,
            }
        )
    }

    fn name_of(&self, item: Item) -> TokenStream {
        if !self.defined.borrow().contains_key(&item) {
            let constant = self.define(item);
            self.defined.borrow_mut().insert(item, constant);
        }
        let name = &self.defined.borrow()[&item].name;
        quote!(#name)
    }

    fn define(&self, item: Item) -> Constant {
        let chip = self.part.chip;
        match item {
            Item::Channel(index) => {
                let name = chip.channels[usize::from(index)];
                let about = format!("The index of the channel `{name}`.");
                self.constant(name, &about, quote!(u8), number(index))
            }
            Item::Clock(index) => {
                let name = chip.clocks[usize::from(index)].name;
                let about = format!("The index of the clock `{name}`.");
                self.constant(name, &about, quote!(u8), number(index))
            }
            Item::Quantity(index) => {
                let name = chip.quantities[usize::from(index)].name;
                let about = format!("The index of the quantity `{name}`.");
                self.constant(name, &about, quote!(u8), number(index))
            }
            Item::Mode(index) => {
                let name = chip.modes[usize::from(index)].name;
                let about = format!("The bit of the output mode `{name}` in a set of modes.");
                let index = number(index);
                let bit = quote!(1 << #index);
                self.constant(&format!("mode.{name}"), &about, quote!(u64), bit)
            }
            Item::Slot(index) => {
                let name = chip.slots[usize::from(index)].name;
                let about = format!("The index of the slot `{name}`.");
                self.constant(&format!("slot.{name}"), &about, quote!(u16), number(index))
            }
            Item::Field { slot, shift, width } => {
                let bits = Bits { slot, shift, width };
                let path = self.part.field_path(bits);
                let about = format!("The field `{path}`.");
                self.constant(&path, &about, quote!(Bits), self.bits_in_full(bits))
            }
        }
    }

    fn constant(
        &self,
        path: &str,
        about: &str,
        rust_type: TokenStream,
        value: TokenStream,
    ) -> Constant {
        let name = self.claim(&upper_case(path));
        let about = doc(about);
        let definition = quote! {
            #about
            const #name: #rust_type = #value;
        };
        Constant { name, definition }
    }

    /// Two things may ask for one name, as the fields `a_b.c` and `a.b_c` do. The later one is
    /// numbered.
    fn claim(&self, wanted: &str) -> Ident {
        let mut taken = self.taken.borrow_mut();
        let mut name = wanted.to_owned();
        let mut count = 1;
        while !taken.insert(name.clone()) {
            count += 1;
            name = format!("{wanted}_{count}");
        }
        ident(&name)
    }
}

fn set_bits(mask: u64) -> impl Iterator<Item = u8> {
    (0..64).filter(move |bit| mask >> bit & 1 != 0)
}
