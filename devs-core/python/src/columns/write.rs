//! The serializer that spreads one row over the columns.

use std::borrow::Cow;

use serde::ser::{self, Error as _, Serialize, Serializer};

use super::{Cell, Column, Table};

pub(crate) type Error = serde::de::value::Error;

/// What is being written. Ports serialize as a map from names to lists of messages.
#[derive(Clone, Copy)]
pub(super) enum Level {
    Ports { time: f64 },
    PortName,
    Bag { time: f64 },
    Value,
}

pub(super) struct Writer<'a> {
    pub column: &'a mut Column,
    pub row: usize,
    pub level: Level,
}

impl Column {
    /// The place of a field, which is added if it is new. It is usually at `guess`.
    fn place(&mut self, name: &str, guess: usize, keep: impl FnOnce() -> Cow<'static, str>) -> usize {
        if self.fields.get(guess).is_some_and(|(other, _)| other == name) {
            return guess;
        }
        self.fields.iter().position(|(other, _)| other == name).unwrap_or_else(|| {
            self.fields.push((keep(), Self::default()));
            self.fields.len() - 1
        })
    }

    fn field(&mut self, name: &'static str, guess: usize) -> &mut Self {
        let place = self.place(name, guess, || name.into());
        &mut self.fields[place].1
    }

    fn put(&mut self, row: usize, cell: Cell) -> Result<(), Error> {
        self.cells.resize_with(row, || Cell::Missing);
        self.cells.push(cell);
        Ok(())
    }

    fn put_text(&mut self, row: usize, text: &str) -> Result<(), Error> {
        let count = self.texts.len();
        let number = self.texts.get(text).copied().unwrap_or_else(|| *self.texts.entry(text.into()).or_insert(count));
        self.put(row, Cell::Text(number))
    }
}

impl<'a> Writer<'a> {
    /// Writes the variant's name here, and goes to the field of that name for its content.
    fn variant(self, name: &'static str) -> Result<Self, Error> {
        self.column.put_text(self.row, name)?;
        Ok(Self { column: self.column.field(name, 0), ..self })
    }

    fn parts(self) -> Result<Parts<'a>, Error> {
        Ok(Parts { whole: self, count: 0, table: None })
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty) => $cell:ident),*) => {$(
        fn $method(self, value: $type) -> Result<(), Error> {
            self.column.put(self.row, Cell::$cell(value.into()))
        }
    )*};
}

impl<'a> Serializer for Writer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Parts<'a>;
    type SerializeTuple = Parts<'a>;
    type SerializeTupleStruct = Parts<'a>;
    type SerializeTupleVariant = Parts<'a>;
    type SerializeMap = Parts<'a>;
    type SerializeStruct = Parts<'a>;
    type SerializeStructVariant = Parts<'a>;

    scalars! {
        serialize_bool(bool) => Bool, serialize_f32(f32) => Float, serialize_f64(f64) => Float,
        serialize_i8(i8) => Signed, serialize_i16(i16) => Signed, serialize_i32(i32) => Signed,
        serialize_i64(i64) => Signed, serialize_u8(u8) => Signed, serialize_u16(u16) => Signed,
        serialize_u32(u32) => Signed
    }

    fn serialize_u64(self, value: u64) -> Result<(), Error> {
        self.column.put(self.row, i64::try_from(value).map_or(Cell::Unsigned(value), Cell::Signed))
    }

    fn serialize_i128(self, value: i128) -> Result<(), Error> {
        match u128::try_from(value) {
            Ok(value) => self.serialize_u128(value),
            Err(_) => self.serialize_i64(value.try_into().map_err(|_| too_long(value))?),
        }
    }

    fn serialize_u128(self, value: u128) -> Result<(), Error> {
        self.serialize_u64(value.try_into().map_err(|_| too_long(value))?)
    }

    fn serialize_char(self, value: char) -> Result<(), Error> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Result<(), Error> {
        if let Level::PortName = self.level {
            // The port's messages come next, and look for it in front.
            let place = self.column.place(value, 0, || value.to_owned().into());
            self.column.fields.swap(0, place);
            return Ok(());
        }
        self.column.put_text(self.row, value)
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<(), Error> {
        self.collect_seq(value)
    }

    fn serialize_none(self) -> Result<(), Error> {
        Ok(())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<(), Error> {
        Ok(())
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<(), Error> {
        Ok(())
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<(), Error> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Result<(), Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        value.serialize(self.variant(variant)?)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts<'a>, Error> {
        self.parts()
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts<'a>, Error> {
        self.parts()
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Parts<'a>, Error> {
        self.parts()
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Parts<'a>, Error> {
        self.variant(name)?.parts()
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts<'a>, Error> {
        self.parts()
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Parts<'a>, Error> {
        self.parts()
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Parts<'a>, Error> {
        self.variant(name)?.parts()
    }
}

fn too_long(number: impl std::fmt::Display) -> Error {
    Error::custom(format_args!("{number} does not fit a column of 64 bits"))
}

/// Writes the parts of a struct or a tuple to fields, and those of a list or a map to a table in one cell.
pub(super) struct Parts<'a> {
    whole: Writer<'a>,
    count: usize,
    table: Option<Box<Table>>,
}

impl Parts<'_> {
    fn write(&mut self, place: usize, value: &(impl Serialize + ?Sized)) -> Result<(), Error> {
        self.count += 1;
        let column = &mut self.whole.column.fields[place].1;
        value.serialize(Writer { column, row: self.whole.row, level: Level::Value })
    }

    fn close_table(self) -> Result<(), Error> {
        match self.whole.level {
            Level::Value => self.whole.column.put(self.whole.row, Cell::Table(self.table.unwrap_or_default())),
            _ => Ok(()),
        }
    }
}

impl ser::SerializeSeq for Parts<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let Level::Bag { time } = self.whole.level else { return self.table.get_or_insert_default().push(value) };
        let (row, port) = (self.whole.column.cells.len(), &mut *self.whole.column);
        port.put(row, Cell::Float(time))?;
        value.serialize(Writer { column: port.field("value", 0), row, level: Level::Value })
    }

    fn end(self) -> Result<(), Error> {
        self.close_table()
    }
}

impl ser::SerializeMap for Parts<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        if let Level::Ports { .. } = self.whole.level {
            return key.serialize(Writer { column: self.whole.column, row: 0, level: Level::PortName });
        }
        let table = self.table.get_or_insert_default();
        table.rows += 1;
        key.serialize(Writer { column: table.root.field("key", 0), row: table.rows - 1, level: Level::Value })
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        if let Level::Ports { time } = self.whole.level {
            let column = &mut self.whole.column.fields[0].1;
            return value.serialize(Writer { column, row: 0, level: Level::Bag { time } });
        }
        let table = self.table.get_or_insert_default();
        value.serialize(Writer { column: table.root.field("value", 1), row: table.rows - 1, level: Level::Value })
    }

    fn end(self) -> Result<(), Error> {
        self.close_table()
    }
}

macro_rules! tuples {
    ($($kind:ident::$method:ident),*) => {$(
        impl ser::$kind for Parts<'_> {
            type Ok = ();
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
                let name = self.count.to_string();
                let place = self.whole.column.place(&name, self.count, || name.clone().into());
                self.write(place, value)
            }

            fn end(self) -> Result<(), Error> {
                Ok(())
            }
        }
    )*};
}

macro_rules! structs {
    ($($kind:ident),*) => {$(
        impl ser::$kind for Parts<'_> {
            type Ok = ();
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<(), Error> {
                let place = self.whole.column.place(name, self.count, || name.into());
                self.write(place, value)
            }

            fn end(self) -> Result<(), Error> {
                Ok(())
            }
        }
    )*};
}

tuples!(
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
);
structs!(SerializeStruct, SerializeStructVariant);
