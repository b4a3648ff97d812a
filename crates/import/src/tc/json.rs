//! The output of `tc -j qdisc show`, as the lines that it prints without `-j`.

use serde_json::{Deserializer, Map, Value};

type Object = Map<String, Value>;

/// These have a place of their own in the line.
const PLACED: [&str; 9] =
    ["kind", "handle", "options", "stab", "admin", "schedule", "base_time", "cycle_time", "cycle_time_extension"];

pub(super) fn is_listing(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(1 << 16)];
    let has_key = |key: &str| start.split(&format!("\"{key}\"")).skip(1).any(|rest| rest.trim_start().starts_with(':'));
    has_key("kind") && has_key("handle")
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace(char::is_whitespace, "_"),
        Value::Array(values) => values.iter().map(plain).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// Those of the keys that the object has, each with its value.
fn pairs(object: &Object, keys: &[&str]) -> String {
    let pair = |key: &&str| Some(format!(" {} {}", key.replace('_', "-"), plain(object.get(*key)?)));
    keys.iter().filter_map(pair).collect()
}

fn schedule(object: &Object) -> String {
    let entries = object.get("schedule").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_object);
    let entries: String = entries.map(|entry| pairs(entry, &["cmd", "gatemask", "interval"])).collect();
    pairs(object, &["base_time", "cycle_time", "cycle_time_extension"]) + &entries
}

/// mqprio has each class's first and last queue, and taprio its offset and count.
fn queues(ranges: &[Value]) -> String {
    let range = |range: &Value| match range {
        Value::Object(range) => pairs(range, &["offset", "count"]),
        ends => format!(" ({})", plain(ends).replace(' ', ":")),
    };
    format!(" queues{}", ranges.iter().map(range).collect::<String>())
}

fn options(object: &Object) -> String {
    let option = |(key, value): (&String, &Value)| match value {
        _ if PLACED.contains(&&key[..]) => String::new(),
        Value::Array(ranges) if key == "queues" => queues(ranges),
        Value::Bool(true) => format!(" {key}"),
        Value::Bool(false) | Value::Null => String::new(),
        _ if key == "txtime_delay" => format!(" txtime-delay {}", plain(value)),
        _ => format!(" {} {}", key.replace("max_sdu", "max-sdu"), plain(value)),
    };
    let pending = object.get("admin").and_then(Value::as_object).map(schedule).unwrap_or_default();
    object.iter().map(option).collect::<String>() + &schedule(object) + &pending
}

fn line(qdisc: &Value) -> Option<String> {
    let qdisc = qdisc.as_object()?;
    let mut line = format!("qdisc {} {}", plain(qdisc.get("kind")?), plain(qdisc.get("handle")?));
    if qdisc.get("root") == Some(&Value::Bool(true)) {
        line.push_str(" root");
    }
    if qdisc.get("offloaded") == Some(&Value::Bool(true)) {
        line.push_str(" offloaded");
    }
    // Its other keys are statistics.
    line.push_str(&pairs(qdisc, &["dev", "parent", "overhead", "mpu", "linklayer"]));
    line.extend(["stab", "options"].iter().filter_map(|key| qdisc.get(*key)?.as_object()).map(options));
    Some(line)
}

/// The listing with which `text` begins: a line for each qdisc, and its length in bytes. `None` if other text begins it.
pub(super) fn listing(text: &str) -> Option<serde_json::Result<(Vec<String>, usize)>> {
    let inside = text.trim_start().trim_start_matches('[').trim_start().strip_prefix('{')?;
    let mut values = Deserializer::from_str(text).into_iter::<Value>();
    let lines: Vec<String> = match values.next()? {
        Ok(Value::Array(qdiscs)) => qdiscs.iter().filter_map(line).collect(),
        Ok(only) => line(&only).into_iter().collect(),
        Err(cause) => return is_listing(&inside[..inside.floor_char_boundary(400)]).then_some(Err(cause)),
    };
    (!lines.is_empty()).then(|| Ok((lines, values.byte_offset())))
}
