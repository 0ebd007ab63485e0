//! The JSON Schema of a scenario file, made from the types that read it.

use crate::plant::PlantFile;
use crate::spelling::CAPPED;
use crate::{FORMAT, Lever, Scenario};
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
    let number = json!({"type": "number"});
    let capped = json!({"type": "object", "properties": {"level": number, "cap": number}, "required": ["level", "cap"], "additionalProperties": false});
    let capped =
        json!({"type": "object", "properties": {CAPPED: capped}, "required": [CAPPED], "additionalProperties": false});
    definitions["Policy"]["oneOf"].as_array_mut().into_iter().for_each(|kinds| kinds.push(capped.clone()));
    for lever in Lever::ALL {
        definitions["Stock"]["properties"]["limits"]["properties"][lever.key()] =
            json!({"$ref": "#/definitions/Limit"});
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
