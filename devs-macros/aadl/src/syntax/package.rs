//! Parses a file into its packages and property sets.

use super::ast::{Alias, Name, Package};
use super::classifier::CATEGORIES;
use super::cursor::Cursor;
use super::lexer::{self, Dialect};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Sources;

const UNITS: &[&str] = &["package", "property set"];

fn open(sources: &Sources, file: usize, dialect: Dialect) -> Cursor {
    Cursor::new(lexer::tokens_at(sources.text(file), dialect, sources.whole(file)), "file")
}

/// The standard and OSATE end a string in different places, so a file is right if either reading of it is.
pub(crate) fn parse(sources: &Sources, file: usize, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Package>> {
    let mut read = |dialect| {
        let (mut cursor, mut packages) = (open(sources, file, dialect), Vec::new());
        while !cursor.is_at_end() {
            let starts = |cursor: &Cursor, _| cursor.is_behind(1, ";") && UNITS.iter().any(|unit| cursor.is(unit));
            cursor.recover(|cursor| cursor.model_unit().map(|package| packages.push(package)), starts);
        }
        cursor.finish()?;
        warnings.append(&mut cursor.warnings);
        Ok(packages)
    };
    read(Dialect::Core).or_else(|standard: Diagnostic| {
        // The reading that gets further is the one that was meant.
        let reach = |error: &Diagnostic| error.span.map(|span| span.start);
        read(Dialect::Osate).map_err(|osate| if reach(&osate) > reach(&standard) { osate } else { standard })
    })
}

/// The packages and property sets that a file seems to declare, even if it does not parse.
pub(crate) fn declared_names(sources: &Sources, file: usize) -> Vec<Name> {
    let mut cursor = open(sources, file, Dialect::Core);
    let mut names = Vec::new();
    while !cursor.is_at_end() {
        if cursor.eat_any(UNITS).is_some() {
            names.extend(cursor.package_name("a name").ok());
        } else if !cursor.eat("renames package") {
            cursor.advance();
        }
    }
    names
}

impl Package {
    fn new(name: Name) -> Self {
        Package { name, withs: Vec::new(), aliases: Vec::new(), classifiers: Vec::new(), constants: Vec::new() }
    }
}

impl Cursor {
    fn model_unit(&mut self) -> Result<Package> {
        match self.eat_any(UNITS) {
            Some("package") => self.package(),
            Some(_) => self.property_set(),
            None => Err(self.expected("`package` or `property set`")),
        }
    }

    fn package(&mut self) -> Result<Package> {
        let mut package = Package::new(self.package_name("the name of the package")?);
        if !self.is("public") && !self.is("private") {
            return Err(self.expected_keyword("`public` or `private`", &["public", "private"]));
        }
        while !self.is("end") && !self.is_at_end() {
            self.recover(
                |cursor| cursor.package_item(&mut package),
                |cursor, _| {
                    let ends = |length: usize| cursor.is_behind(length + 2, "end") && cursor.is_behind(1, ";");
                    let starts = CATEGORIES.iter().chain(&["with"]).any(|word| cursor.is(word));
                    ends(1) || ends(3) || (cursor.is_behind(1, ";") && starts)
                },
            );
        }
        self.end_of(&package.name)?;
        Ok(package)
    }

    fn package_item(&mut self, package: &mut Package) -> Result<()> {
        if self.eat_any(&["public", "private"]).is_some() || self.with_clause(package)? {
            return Ok(());
        }
        if self.is("renames") || self.is_ahead(1, "renames") {
            package.aliases.extend(self.alias()?);
        } else if self.eat("annex") {
            self.annex()?;
        } else if self.eat("properties") {
            self.property_section();
        } else if let Some(category) = self.eat_any(CATEGORIES) {
            package.classifiers.push(self.classifier(category)?);
        } else {
            return Err(self.expected_keyword(&format!("a declaration or `end {};`", package.name), CATEGORIES));
        }
        Ok(())
    }

    fn with_clause(&mut self, package: &mut Package) -> Result<bool> {
        if !self.eat("with") {
            return Ok(false);
        }
        package.withs.extend(self.separated(",", |cursor| cursor.package_name("the name of a package"))?);
        self.expect(";")?;
        Ok(true)
    }

    fn alias(&mut self) -> Result<Vec<Alias>> {
        let mut aliases = Vec::new();
        let name = if self.is("renames") { None } else { Some(self.name("a name")?) };
        self.expect("renames")?;
        let alias = if self.eat("package") {
            let written = self.qualified_name("the name of a package")?;
            let target = match written.package {
                Some(package) if written.name.is("all") => {
                    aliases.push(Alias::All(package.clone()));
                    package
                }
                package => Name::join(&package.into_iter().chain([written.name]).collect::<Vec<_>>(), "::"),
            };
            Alias::Package { name: name.unwrap_or_else(|| target.clone()), target }
        } else if !self.is_ahead(1, "::") && self.eat_any(CATEGORIES).is_some() {
            let target = self.classifier_reference()?;
            Alias::Classifier { name: name.unwrap_or_else(|| target.name.clone()), target }
        } else {
            let target = self.qualified_name("the name of a package")?;
            let span = target.span();
            let package = target.package.filter(|_| target.name.is("all"));
            Alias::All(package.ok_or_else(|| Diagnostic::at(span, "expected a category, `package` or `Package::all`"))?)
        };
        self.expect(";")?;
        aliases.push(alias);
        Ok(aliases)
    }

    fn property_set(&mut self) -> Result<Package> {
        let mut set = Package::new(self.package_name("the name of the property set")?);
        self.expect("is")?;
        while !self.is("end") && !self.is_at_end() {
            self.member(|cursor| cursor.property_set_item(&mut set));
        }
        self.end_of(&set.name)?;
        Ok(set)
    }

    fn property_set_item(&mut self, set: &mut Package) -> Result<()> {
        if self.with_clause(set)? {
            return Ok(());
        }
        if self.eat("annex") {
            return self.annex().map(drop);
        }
        let name = self.name(&format!("a declaration or `end {};`", set.name))?;
        self.expect(":")?;
        if !self.eat("constant") {
            return self.skip_declaration();
        }
        while !self.is("=>") && !self.is(";") {
            self.skip_tree()?;
        }
        self.expect("=>")?;
        set.constants.push((name, self.value()?));
        self.expect(";")
    }

    /// `end name;`. OSATE only warns of the wrong name.
    pub(super) fn end_of(&mut self, name: &Name) -> Result<()> {
        self.expect("end")?;
        let found = self.classifier_reference()?;
        if !name.is(&found.to_string()) {
            self.warnings.push(Diagnostic::at(found.span(), format!("`{name}` is closed with `end {found}`")));
        }
        self.expect(";")
    }
}
