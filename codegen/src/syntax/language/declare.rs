//! One declaration of a map gives its struct, its reader and its schema.

use crate::diagnostic::{At, Diagnostic};
use crate::syntax::node::Node;
use crate::syntax::reader::{Read, Reader};

/// The value of a key, which is required unless it is an `Option`.
pub trait KeyValue: Sized {
    #[cfg(feature = "schema")]
    const IS_REQUIRED: bool = false;

    /// Reads `key` from `map`. A key that is `misspelt` has been reported already.
    fn read_key(map: &Node, key: &str, misspelt: bool, reader: &mut Reader<'_>) -> Option<Self>;
}

impl<T: Read> KeyValue for At<T> {
    #[cfg(feature = "schema")]
    const IS_REQUIRED: bool = true;

    fn read_key(map: &Node, key: &str, misspelt: bool, reader: &mut Reader<'_>) -> Option<Self> {
        match map.get(key) {
            Some(entry) => reader.child(key, &entry.value),
            None if misspelt => None,
            None => {
                let message = format!("`{key}` is missing here");
                reader.fail(Diagnostic::missing(map.span, message))
            }
        }
    }
}

impl<T: Read> KeyValue for Option<At<T>> {
    fn read_key(map: &Node, key: &str, misspelt: bool, reader: &mut Reader<'_>) -> Option<Self> {
        match map.get(key) {
            Some(entry) => reader.child(key, &entry.value).map(Some),
            None if misspelt => None,
            None => Some(None),
        }
    }
}

/// Declares maps with fixed keys. The doc comments are the descriptions in the schema.
macro_rules! maps {
    ($(
        $(#[doc = $doc:literal])+
        struct $name:ident {
            $($(#[doc = $key_doc:literal])+ $key:ident: $type:ty,)*
        }
    )*) => {$(
        $(#[doc = $doc])+
        #[derive(Debug)]
        pub struct $name {
            $($(#[doc = $key_doc])+ pub $key: $type,)*
        }

        impl $crate::syntax::reader::Read for $name {
            fn read(
                node: &$crate::syntax::node::Node,
                reader: &mut $crate::syntax::reader::Reader<'_>,
            ) -> Option<Self> {
                use $crate::syntax::language::declare::KeyValue;

                let known = [$(stringify!($key).trim_start_matches("r#")),*];
                let misspelt = reader.check_keys(node, &known)?;
                // Every key is read before a fault in any of them ends the map.
                $(
                    let key = stringify!($key).trim_start_matches("r#");
                    let $key = <$type>::read_key(node, key, misspelt.contains(&key), reader);
                )*
                Some(Self { $($key: $key?),* })
            }
        }

        #[cfg(feature = "schema")]
        $crate::syntax::schema::values::describe!($name, |generator| {
            use $crate::syntax::schema::values::{Key, map};

            let keys = vec![$(Key {
                name: stringify!($key).trim_start_matches("r#"),
                doc: concat!($($key_doc),+),
                is_required: <$type as $crate::syntax::language::declare::KeyValue>::IS_REQUIRED,
                schema: generator.subschema_for::<$type>(),
            }),*];
            map(concat!($($doc),+), keys)
        });
    )*};
}
pub(super) use maps;
