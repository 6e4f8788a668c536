//! What co-simulation needs of an FMU's `modelDescription.xml`.

use crate::error::{Fault, fault};
use crate::value::Kind;
use roxmltree::{Document, Node};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Version {
    Two = 2,
    Three = 3,
}

pub(crate) struct Description {
    pub(crate) version: Version,
    pub(crate) name: String,
    pub(crate) token: String,
    /// The binary's name, without its extension.
    pub(crate) identifier: String,
    pub(crate) can_vary_step: bool,
    pub(crate) can_save: bool,
    pub(crate) is_once_per_process: bool,
    pub(crate) step: Option<f64>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) variables: Vec<Variable>,
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) reference: u32,
    /// `None` for a clock.
    pub(crate) kind: Option<Kind>,
    /// As the standard spells it.
    pub(crate) causality: String,
    pub(crate) is_tunable: bool,
    /// Whether the importer may give it another start value.
    pub(crate) is_settable: bool,
    /// Its start value, if that is a count.
    pub(crate) start: Option<u64>,
    pub(crate) dimensions: Vec<Dimension>,
}

#[derive(Clone, Copy)]
pub(crate) enum Dimension {
    Fixed(u64),
    /// The value of the variable with this reference.
    Of(u32),
}

impl Description {
    pub(crate) fn parse(bytes: Vec<u8>) -> Result<Self, Fault> {
        let text = decode(bytes)?;
        let document = Document::parse(&text).map_err(|error| fault!(Broken, "modelDescription.xml: {error}"))?;
        let root = document.root_element();
        let version = match required::<String>(root, "fmiVersion")? {
            version if version.starts_with("2.") => Version::Two,
            version if version.starts_with("3.") && !version.contains('-') => Version::Three,
            version => return Err(fault!(Unsupported, "it is of FMI {version}; versions 2 and 3 are supported")),
        };
        let spelled = |two, three| if version == Version::Two { two } else { three };
        let interface = child(root, "CoSimulation")
            .ok_or_else(|| fault!(Unsupported, "it is not for co-simulation; export it again as that kind of FMU"))?;
        let can = |name| matches!(interface.attribute(name).map(str::trim), Some("true" | "1"));
        let experiment = child(root, "DefaultExperiment");
        let default = |name| experiment.map_or(Ok(None), |node| optional::<f64>(node, name));

        let mut variables = Vec::new();
        for node in child(root, "ModelVariables").iter().flat_map(Node::children).filter(Node::is_element) {
            let variable = Variable::parse(node, version)?;
            for alias in node.children().filter(|node| node.has_tag_name("Alias")) {
                variables.push(Variable { name: required(alias, "name")?, ..variable.clone() });
            }
            variables.push(variable);
        }
        Ok(Self {
            version,
            name: required(root, "modelName")?,
            token: root.attribute(spelled("guid", "instantiationToken")).unwrap_or_default().into(),
            identifier: required(interface, "modelIdentifier")?,
            can_vary_step: can("canHandleVariableCommunicationStepSize"),
            can_save: can(spelled("canGetAndSetFMUstate", "canGetAndSetFMUState"))
                && can(spelled("canSerializeFMUstate", "canSerializeFMUState")),
            is_once_per_process: can("canBeInstantiatedOnlyOncePerProcess"),
            step: default("stepSize")?,
            tolerance: default("tolerance")?.filter(|&tolerance| tolerance > 0.0),
            variables,
        })
    }
}

impl Variable {
    fn parse(node: Node<'_, '_>, version: Version) -> Result<Self, Fault> {
        // In FMI 2 the type is an element within the variable's.
        let typed = if version == Version::Two { node.first_element_child().unwrap_or(node) } else { node };
        let kind = match (version, typed.tag_name().name()) {
            (Version::Two, "Real") => Some(Kind::Float64),
            (Version::Two, "Integer" | "Enumeration") => Some(Kind::Int32),
            (Version::Two, "Boolean") => Some(Kind::Boolean),
            (Version::Two, "String") => Some(Kind::String),
            (Version::Two, _) => return Err(invalid(node, "has no type of FMI 2")),
            (Version::Three, "Enumeration") => Some(Kind::Int64),
            (Version::Three, "Clock") => None,
            (Version::Three, name) => Some(Kind::named(name).ok_or_else(|| invalid(node, "is no type of FMI 3"))?),
        };
        let dimension = |node| match optional(node, "start")? {
            Some(length) => Ok(Dimension::Fixed(length)),
            None => required(node, "valueReference").map(Dimension::Of),
        };
        let dimensions = node.children().filter(|node| version == Version::Three && node.has_tag_name("Dimension"));
        let causality = node.attribute("causality").unwrap_or("local");
        let has_start = typed.has_attribute("start") || child(node, "Start").is_some();
        Ok(Self {
            name: required(node, "name")?,
            reference: required(node, "valueReference")?,
            kind,
            causality: causality.into(),
            is_tunable: node.attribute("variability") == Some("tunable"),
            is_settable: (has_start || matches!(causality, "input" | "parameter"))
                && node.attribute("variability") != Some("constant"),
            start: typed.attribute("start").and_then(|start| start.trim().parse().ok()),
            dimensions: dimensions.map(dimension).collect::<Result<_, _>>()?,
        })
    }
}

/// The standard asks for UTF-8, but older tools declare and write Latin-1.
fn decode(bytes: Vec<u8>) -> Result<String, Fault> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]).to_ascii_lowercase();
    if head.split("?>").next().is_some_and(|declaration| declaration.contains("iso-8859-1")) {
        return Ok(bytes.into_iter().map(char::from).collect());
    }
    String::from_utf8(bytes).map_err(|error| fault!(Broken, "modelDescription.xml is not in UTF-8: {error}"))
}

fn child<'a, 'text>(node: Node<'a, 'text>, name: &str) -> Option<Node<'a, 'text>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn invalid(node: Node<'_, '_>, problem: &str) -> Fault {
    let line = node.document().text_pos_at(node.range().start).row;
    fault!(Broken, "modelDescription.xml, line {line}: <{}> {problem}", node.tag_name().name())
}

fn optional<T: FromStr>(node: Node<'_, '_>, name: &str) -> Result<Option<T>, Fault> {
    let parse = |text: &str| text.trim().parse().map_err(|_| invalid(node, &format!("cannot have {name}={text:?}")));
    node.attribute(name).map(parse).transpose()
}

fn required<T: FromStr>(node: Node<'_, '_>, name: &str) -> Result<T, Fault> {
    optional(node, name)?.ok_or_else(|| invalid(node, &format!("has no {name}")))
}
