//! Works out the type that a data classifier stands for, from the properties of the Data Modeling annex.

use super::Resolver;
use super::constant::Number;
use super::scope::{Declared, Scoped, latest};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::model::{Kind, Type, TypeId};
use crate::syntax::ast::{Name, Property, Value, ValueKind};

const REPRESENTATIONS: &[&str] =
    &["Array", "Boolean", "Character", "Enum", "Fixed", "Float", "Integer", "String", "Struct", "Union"];

/// The properties that shape a type, apart from its size.
const SHAPING: &[&str] = &[
    "Base_Type",
    "Data_Representation",
    "Dimension",
    "Element_Names",
    "Elements_Names",
    "Enumerators",
    "IEEE754_Precision",
    "Integer_Range",
    "Number_Representation",
    "Real_Range",
];

/// The rest of the property set, which is known so that a misspelling can be told from it.
const DESCRIPTIVE: &[&str] =
    &["Code_Set", "Data_Digits", "Data_Scale", "Initial_Value", "Measurement_Unit", "Representation"];

fn is_size(property: &Property) -> bool {
    property.is("Memory_Properties", "Data_Size") || property.is("Memory_Properties", "Source_Data_Size")
}

fn own_properties<'a>(lineage: &[Declared<'a>]) -> Vec<Scoped<'a, Property>> {
    let all = lineage.iter().flat_map(|ancestor| ancestor.item.properties.iter().map(|it| ancestor.part(it)));
    all.filter(|property| property.applies_to.is_empty()).collect()
}

impl<'a> Resolver<'a> {
    pub(super) fn data_type(&mut self, declared: Declared<'a>, used_at: Span) -> Result<TypeId> {
        if let Some(&known) = self.known_types.get(&declared.key()) {
            return Ok(known);
        }
        if !matches!(declared.category, "data" | "abstract") {
            let message = format!("`{}` is a {}, where a data classifier is needed", declared.name, declared.category);
            return Err(Diagnostic::at(used_at, message));
        }
        let lineage = self.lineage(declared)?;
        let kind = self.inside(declared, used_at, |resolver| resolver.kind(&lineage))?;
        let unit = self.data_property(&lineage, "Measurement_Unit")?.map(|unit| self.text(unit)).transpose()?;
        let unit = unit.map(|unit| unit.text).or_else(|| match kind {
            Kind::Alias(base) => self.types.all[base.0].unit.clone(),
            _ => None,
        });
        let origin = (declared.name.span.file != self.library.builtin).then(|| self.origin(declared));
        let size = self.size(&kind, declared.name.span)?;
        let id = self.types.add(Type { origin, name: format!("`{}`", declared.name), unit, kind, size });
        self.known_types.insert(declared.key(), id);
        self.data_lineages.insert(id, lineage.iter().map(|it| it.name.span).collect());
        Ok(id)
    }

    fn size(&self, kind: &Kind, span: Span) -> Result<usize> {
        let of = |id: TypeId| self.types.all[id.0].size;
        let size = match *kind {
            Kind::Struct(ref fields) => fields.iter().map(|&(_, field)| of(field)).fold(1, usize::saturating_add),
            Kind::Array(element, length) => of(element).saturating_mul(length.unwrap_or(1)).saturating_add(1),
            Kind::Alias(base) => of(base),
            _ => 1,
        };
        if size > limits::INSTANCES {
            let message = format!("this type holds more than the limit of {} values", limits::INSTANCES);
            return Err(Diagnostic::at(span, message));
        }
        Ok(size)
    }

    fn data_property(&self, lineage: &[Declared<'a>], name: &str) -> Result<Option<Scoped<'a, Value>>> {
        let last = own_properties(lineage).into_iter().rfind(|property| property.is("Data_Model", name));
        last.map(|property| self.property_value(property)).transpose()
    }

    /// A list, with what `+=>` has added to it.
    fn data_list(&self, lineage: &[Declared<'a>], name: &str) -> Result<Vec<Scoped<'a, Value>>> {
        let mut items = Vec::new();
        for property in own_properties(lineage).into_iter().filter(|property| property.is("Data_Model", name)) {
            if !property.appends {
                items.clear();
            }
            items.extend(self.items(self.property_value(property)?)?);
        }
        Ok(items)
    }

    fn names(&self, lineage: &[Declared<'a>], property: &str, what: &str) -> Result<Vec<Name>> {
        let names = self.data_list(lineage, property)?.into_iter().map(|name| self.text(name));
        let names = names.collect::<Result<Vec<_>>>()?;
        self.check_distinct(what, &names)?;
        Ok(names)
    }

    /// `lineage` ends with the data classifier. One that adds nothing to its parent's shape is an alias of it.
    /// Otherwise the representation is the written one, or else is told from the other properties.
    fn kind(&mut self, lineage: &[Declared<'a>]) -> Result<Kind> {
        let (&own, inherited) = lineage.split_last().expect("a lineage ends with the classifier itself");
        for property in &own.properties {
            if property.name.package.as_ref().is_some_and(|set| set.is("Data_Model")) {
                super::position(&property.name.name, "property", SHAPING.iter().chain(DESCRIPTIVE).copied())?;
            }
        }
        let shapes = |property: &Property| is_size(property) || SHAPING.iter().any(|it| property.is("Data_Model", it));
        if let Some(&parent) = inherited.last()
            && self.lineage(parent)?.len() == inherited.len()
            && own.subcomponents.is_empty()
            && own.item.actuals.is_empty()
            && own.actuals == 0
            && !own.properties.iter().any(shapes)
        {
            let parent = self.data_type(parent, own.name.span)?;
            return Ok(Kind::Alias(self.types.base(parent)));
        }

        let bases = self.data_list(lineage, "Base_Type")?.into_iter().map(|base| self.base_type(base));
        let bases = bases.collect::<Result<Vec<_>>>()?;
        let written = self.data_property(lineage, "Data_Representation")?;
        let span = written.map_or(own.name.span, |written| written.span);
        let enumerators = self.names(lineage, "Enumerators", "enumerator")?;
        let has_parts = lineage.iter().any(|it| it.subcomponents.iter().any(|part| part.category == "data"));
        let representation = match written {
            Some(written) => self.literal(written, "data representation", REPRESENTATIONS)?,
            None if !enumerators.is_empty() => "Enum",
            None if self.data_property(lineage, "Dimension")?.is_some() => "Array",
            None if has_parts || bases.len() > 1 || self.data_property(lineage, "Element_Names")?.is_some() => "Struct",
            None => "",
        };
        let kind = match (representation, &bases[..]) {
            ("Boolean", _) => Kind::Boolean,
            ("Character", _) => Kind::Character,
            ("String", _) => Kind::Text,
            ("Integer" | "Float", &[base])
                if self.types.kind(base).is_integer() == (representation == "Integer")
                    && self.types.kind(base).is_number() =>
            {
                Kind::Alias(self.types.base(base))
            }
            ("Integer", _) => self.integer(lineage)?,
            ("Float", _) => self.real(lineage)?,
            ("Fixed", _) => Kind::Real { bits: 64 },
            ("Union", _) => {
                self.warn(span, format!("the union `{}` is held as a struct of all its alternatives", own.name));
                self.structure(lineage, &bases, span)?
            }
            ("Enum", _) if enumerators.is_empty() => {
                return Err(Diagnostic::at(span, "an enumeration needs `Data_Model::Enumerators`"));
            }
            ("Enum", _) => Kind::Enumeration(enumerators.into_iter().map(|name| name.text).collect()),
            // An array with no base type leaves its elements to an implementation's subcomponents.
            ("Struct", _) | ("Array", []) => self.structure(lineage, &bases, span)?,
            ("Array", &[element]) if self.data_list(lineage, "Dimension")?.is_empty() => Kind::Array(element, None),
            ("Array", &[element]) => {
                let array = self.array(element, &self.data_list(lineage, "Dimension")?, span)?;
                self.types.kind(array).clone()
            }
            ("Array", _) => return Err(Diagnostic::at(span, "an array needs one `Data_Model::Base_Type`")),
            (_, &[base]) => Kind::Alias(self.types.base(base)),
            _ => Kind::Struct(Vec::new()),
        };
        self.with_range(lineage, kind)
    }

    fn base_type(&mut self, written: Scoped<'a, Value>) -> Result<TypeId> {
        let value = self.follow(written).unwrap_or(written);
        let (ValueKind::Classifier(reference) | ValueKind::Named(reference)) = &value.item.kind else {
            return Err(Diagnostic::at(written.span, "expected `classifier (..)`"));
        };
        self.data_type(self.classifier(value.package, reference)?, reference.span())
    }

    /// The declared size. It only chooses among Rust's number types, so one that cannot be read counts as none.
    fn bits(&self, lineage: &[Declared<'a>]) -> Option<f64> {
        let size = own_properties(lineage).into_iter().rfind(|property| is_size(property))?;
        let (number, unit) = self.number(self.property_value(size).ok()?).ok()?;
        [("bits", 1.0), ("bytes", 8.0)]
            .iter()
            .find(|(name, _)| unit.is_some_and(|unit| unit.is(name)))
            .map(|(_, bits)| number.real() * bits)
    }

    fn integer(&self, lineage: &[Declared<'a>]) -> Result<Kind> {
        let sign = self.data_property(lineage, "Number_Representation")?;
        let sign = sign.map(|sign| self.literal(sign, "number representation", &["Signed", "Unsigned"])).transpose()?;
        let declared = self.bits(lineage).unwrap_or(64.0);
        let bits = [8, 16, 32].into_iter().find(|&bits| declared <= f64::from(bits)).unwrap_or(64);
        Ok(Kind::Integer { bits, signed: sign != Some("Unsigned") })
    }

    fn real(&self, lineage: &[Declared<'a>]) -> Result<Kind> {
        let single = match self.data_property(lineage, "IEEE754_Precision")? {
            Some(precision) => self.literal(precision, "precision", &["Simple", "Double"])? == "Simple",
            None => self.bits(lineage) == Some(32.0),
        };
        Ok(Kind::Real { bits: if single { 32 } else { 64 } })
    }

    fn structure(&mut self, lineage: &[Declared<'a>], bases: &[TypeId], span: Span) -> Result<Kind> {
        let mut names = self.names(lineage, "Element_Names", "element")?;
        // The annex's report spells it so.
        names.extend(self.names(lineage, "Elements_Names", "element")?);
        if names.is_empty() {
            names.extend((1..=bases.len()).map(|number| Name { text: format!("element_{number}"), span }));
        }
        if names.len() != bases.len() {
            let (names, bases) = (names.len(), bases.len());
            let message = format!("this struct has {names} in `Element_Names` and {bases} in `Base_Type`");
            return Err(Diagnostic::at(span, message).help("give one name and one type for each element"));
        }
        let mut types = bases.to_vec();
        for versions in self.subcomponents(lineage)? {
            let first = versions[0].item;
            if !matches!(first.category, "data" | "abstract") {
                continue;
            }
            let reference = latest(&versions, |version| version.classifier.as_ref());
            let element = match reference.map(|it| self.member_classifier(lineage, it)).transpose()?.flatten() {
                Some(declared) => self.data_type(declared, reference.map_or(first.name.span, |it| it.span()))?,
                None => TypeId::EVENT,
            };
            let dimensions = self.dimensions(&versions)?;
            types.push(if dimensions.is_empty() {
                element
            } else {
                self.array(element, &dimensions, first.name.span)?
            });
            names.push(first.name.clone());
        }
        self.check_distinct("element", &names)?;
        Ok(Kind::Struct(names.into_iter().map(|name| name.text).zip(types).collect()))
    }

    pub(super) fn array(
        &mut self,
        mut element: TypeId,
        dimensions: &[Scoped<'a, Value>],
        span: Span,
    ) -> Result<TypeId> {
        if !(1..=limits::DEPTH).contains(&dimensions.len()) {
            let message = format!("an array needs from 1 to {} sizes in `Data_Model::Dimension`", limits::DEPTH);
            return Err(Diagnostic::at(span, message));
        }
        for &dimension in dimensions.iter().rev() {
            let length = self.count(dimension, "the size of an array", limits::INSTANCES)?;
            let (name, kind) = (format!("an array of {length}"), Kind::Array(element, Some(length)));
            element = self.types.add(Type { origin: None, name, unit: None, size: self.size(&kind, span)?, kind });
        }
        Ok(element)
    }

    /// The base type decides between integer and real, whichever property gives the range.
    fn with_range(&self, lineage: &[Declared<'a>], kind: Kind) -> Result<Kind> {
        let is_range =
            |it: &Scoped<Property>| it.is("Data_Model", "Integer_Range") || it.is("Data_Model", "Real_Range");
        let Some(property) = own_properties(lineage).into_iter().rfind(is_range) else { return Ok(kind) };
        let span = property.value.span;
        let range = self.follow(self.property_value(property)?)?;
        let ValueKind::Range(ends) = &range.item.kind else {
            return Err(Diagnostic::at(span, "expected a range, such as `1 .. 10`"));
        };
        let (low, high) = (self.number(range.part(&ends[0]))?.0, self.number(range.part(&ends[1]))?.0);
        let is_integer = match if let Kind::Alias(base) = kind { self.types.kind(base) } else { &kind } {
            Kind::Struct(fields) if fields.is_empty() => property.name.name.is("Integer_Range"),
            number if number.is_number() => number.is_integer(),
            _ => return Err(Diagnostic::at(span, "only a number can have a range")),
        };
        let whole = |end: Number, round: fn(f64) -> f64| {
            let end = if let Number::Integer(end) = end { end } else { round(end.real()) as i128 };
            i64::try_from(end)
                .map_err(|_| Diagnostic::at(span, "the ends of an integer range must fit in 64 signed bits"))
        };
        match (is_integer.then(|| Ok((whole(low, f64::ceil)?, whole(high, f64::floor)?)))).transpose()? {
            Some((low, high)) if low <= high => Ok(Kind::IntegerRange(low, high)),
            None if low.real() <= high.real() => Ok(Kind::RealRange(low.real(), high.real())),
            _ => Err(Diagnostic::at(span, "this range is empty")),
        }
    }
}
