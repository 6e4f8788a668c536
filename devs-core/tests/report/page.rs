//! Writes pages, and reads back the data that they carry.

use devs_core::prelude::*;
use devs_core::report::Report;
use serde_json::Value;

pub fn watch<M: Model>(model: M, limit: usize) -> Simulation<M, Report<M::Time>> {
    Simulation::new(model).with_observer(Report::new(M::DESCRIPTION).event_limit(limit))
}

pub fn html<M: Model>(simulation: &Simulation<M, Report<M::Time>>) -> String {
    let mut bytes = Vec::new();
    simulation.observer().write(&mut bytes, simulation.now()).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn run<M: Model>(model: M, end: M::Time, limit: usize) -> String {
    let mut simulation = watch(model, limit);
    simulation.run_until(end).unwrap();
    html(&simulation)
}

/// The text of the data element, which ends where a browser would end it.
pub fn json(html: &str) -> &str {
    let (_, rest) = html.split_once(r#"<script id="data" type="application/json">"#).unwrap();
    rest.split_once("</script").unwrap().0
}

pub fn data(html: &str) -> Value {
    serde_json::from_str(json(html)).unwrap()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap().try_into().unwrap()
}

pub fn text<'a>(data: &'a Value, position: &Value) -> &'a str {
    data["texts"][number(position)].as_str().unwrap()
}

/// The path of each model that is listed, with a dot before it.
pub fn paths(data: &Value) -> Vec<String> {
    let mut models = vec![(String::new(), 0)];
    for model in &list(&data["models"])[1..] {
        let (parent, parent_type) = &models[number(&model[0])];
        let component = &data["types"][*parent_type]["components"][number(&model[1])];
        let indexes = String::from_iter(list(&model[2]).iter().map(|index| format!("[{index}]")));
        let index = model[6].as_str().map_or(indexes, |label| format!("[{label}]"));
        models.push((format!("{parent}.{}{index}", component["name"].as_str().unwrap()), number(&component["type"])));
    }
    models.into_iter().map(|(path, _)| path).collect()
}

/// Each event as its time, path, kind and texts.
pub fn events(data: &Value) -> Vec<String> {
    let paths = paths(data);
    let line = |(position, event): (usize, &Value)| {
        let step = list(&data["steps"]).iter().rfind(|step| number(&step[2]) <= position).unwrap();
        let head = [step[1].as_str().unwrap(), &paths[number(&event[1])], text(data, &event[0])];
        let words = head.into_iter().chain(list(event)[2..].iter().map(|position| text(data, position)));
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    };
    list(&data["events"]).iter().enumerate().map(line).collect()
}
