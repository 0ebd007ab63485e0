//! The JSON Schema of a scenario file, made from the types that read it.

use crate::plant::PlantFile;
use crate::{FORMAT, Scenario};
use schemars::{Schema, SchemaGenerator, generate::SchemaSettings};
use serde_json::{Value, json};

/// Describes the shape of a file. What its values mean is for [`crate::validate`].
pub fn json_schema() -> Value {
    let mut generator = SchemaGenerator::new(SchemaSettings::draft07());
    let (network, plant) = (generator.subschema_for::<Scenario>(), generator.subschema_for::<PlantFile>());
    let mut definitions = generator.take_definitions(true);
    for top in ["Scenario", "PlantFile"] {
        definitions[top]["properties"]["format"] = json!({"const": FORMAT});
        definitions[top]["properties"]["$schema"] = json!({"type": "string"});
    }
    json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Echelon scenario",
        "type": "object",
        "required": ["format"],
        "if": {"properties": {"kind": {"const": "production"}}, "required": ["kind"]},
        "then": plant,
        "else": network,
        "definitions": definitions,
    })
}

/// A distribution may be a bare number.
pub(crate) fn or_number(schema: &mut Schema) {
    if let Some(Value::Array(shapes)) = schema.get_mut("oneOf") {
        shapes.insert(0, json!({"type": "number"}));
    }
}
