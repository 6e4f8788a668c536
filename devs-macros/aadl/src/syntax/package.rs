//! Parses a file into its packages and property sets.

use super::ast::{Alias, Name, Package};
use super::classifier::CATEGORIES;
use super::cursor::Cursor;
use super::lexer::{self, Dialect};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Sources;

fn open(sources: &Sources, file: usize) -> Result<Cursor> {
    Ok(Cursor::new(lexer::tokens_at(sources.text(file), Dialect::Core, sources.whole(file))?, "file"))
}

pub(crate) fn parse(sources: &Sources, file: usize) -> Result<Vec<Package>> {
    let mut cursor = open(sources, file)?;
    let mut packages = Vec::new();
    while packages.is_empty() || !cursor.is_at_end() {
        packages.push(match cursor.eat_any(&["package", "property set"]) {
            Some("package") => cursor.package()?,
            Some(_) => cursor.property_set()?,
            None => return Err(cursor.expected("`package` or `property set`")),
        });
    }
    Ok(packages)
}

/// The packages and property sets that a file seems to declare, even if it does not parse.
pub(crate) fn declared_names(sources: &Sources, file: usize) -> Result<Vec<Name>> {
    let mut cursor = open(sources, file)?;
    let mut names = Vec::new();
    while !cursor.is_at_end() {
        if cursor.eat_any(&["package", "property set"]).is_some() {
            names.extend(cursor.package_name("a name").ok());
        } else if !cursor.eat("renames package") {
            cursor.advance();
        }
    }
    Ok(names)
}

impl Package {
    fn new(name: Name) -> Self {
        Package { name, withs: Vec::new(), aliases: Vec::new(), classifiers: Vec::new(), constants: Vec::new() }
    }
}

impl Cursor {
    fn package(&mut self) -> Result<Package> {
        let mut package = Package::new(self.package_name("the name of the package")?);
        if !self.is("public") && !self.is("private") {
            return Err(self.expected_keyword("`public` or `private`", &["public", "private"]));
        }
        while !self.is("end") {
            if self.eat_any(&["public", "private"]).is_some() || self.with_clause(&mut package)? {
                continue;
            }
            if self.is("renames") || self.is_ahead(1, "renames") {
                package.aliases.push(self.alias()?);
            } else if self.eat("annex") {
                self.annex()?;
            } else if self.eat("properties") {
                self.property_section()?;
            } else if let Some(category) = self.eat_any(CATEGORIES) {
                package.classifiers.push(self.classifier(category)?);
            } else {
                return Err(self.expected_keyword(&format!("a declaration or `end {};`", package.name), CATEGORIES));
            }
        }
        self.end_of(&package.name)?;
        Ok(package)
    }

    fn with_clause(&mut self, package: &mut Package) -> Result<bool> {
        if !self.eat("with") {
            return Ok(false);
        }
        package.withs.extend(self.separated(",", |cursor| cursor.package_name("the name of a package"))?);
        self.expect(";")?;
        Ok(true)
    }

    fn alias(&mut self) -> Result<Alias> {
        let name = if self.is("renames") { None } else { Some(self.name("a name")?) };
        self.expect("renames")?;
        let alias = if self.eat("package") {
            let target = self.package_name("the name of a package")?;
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
        Ok(alias)
    }

    fn property_set(&mut self) -> Result<Package> {
        let mut set = Package::new(self.package_name("the name of the property set")?);
        self.expect("is")?;
        while !self.is("end") {
            if self.with_clause(&mut set)? {
                continue;
            }
            if self.eat("annex") {
                self.annex()?;
                continue;
            }
            let name = self.name(&format!("a declaration or `end {};`", set.name))?;
            self.expect(":")?;
            if self.eat("constant") {
                while !self.is("=>") && !self.is(";") {
                    self.skip_tree()?;
                }
                self.expect("=>")?;
                set.constants.push((name, self.value()?));
                self.expect(";")?;
            } else {
                self.skip_declaration()?;
            }
        }
        self.end_of(&set.name)?;
        Ok(set)
    }

    /// `end name;`
    pub(super) fn end_of(&mut self, name: &Name) -> Result<()> {
        self.expect("end")?;
        let found = self.classifier_reference()?;
        if !name.is(&found.to_string()) {
            return Err(Diagnostic::at(found.span(), format!("expected `end {name};`, found `end {found}`")));
        }
        self.expect(";")
    }
}
