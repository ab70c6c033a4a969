"""Validates YAML files against a JSON Schema: validate.py SCHEMA FILE...

Prints a line for each file that does not fit, and then exits with 1.
"""

import json
import sys
from pathlib import Path

import jsonschema
import yaml  # type: ignore[import]


def construct_boolean(_loader: object, node: yaml.ScalarNode) -> object:
    """Leaves on, off, yes and no as words, as editors do under YAML 1.2."""
    return {"true": True, "false": False}.get(node.value.lower(), node.value)


def main(schema_path: str, paths: list[str]) -> int:
    yaml.SafeLoader.add_constructor("tag:yaml.org,2002:bool", construct_boolean)
    schema = json.loads(Path(schema_path).read_bytes())
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    status = 0
    for path in paths:
        content = yaml.safe_load(Path(path).read_bytes())
        error = jsonschema.exceptions.best_match(validator.iter_errors(content))
        if error:
            print(f"{path}: {error.json_path}: {error.message}")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
