"""Holds the JSON Schema against the parser: the same keys, words and limits."""

import copy
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jsonschema
import pytest
import yaml

from harness import ROOT, tailrank, write

SCHEMA = json.loads((ROOT / "packaging/study.schema.json").read_text(encoding="utf-8"))
VALIDATOR = jsonschema.Draft201909Validator(SCHEMA)

# It has every mapping that a study can have.
STUDY = yaml.safe_load("""
    inputs: {x: {distribution: normal, mean: 0, std: 1, count: 2}}
    correlations: {pairs: [[x1, x2, 0.5]]}
    model: {command: "true", interface: batch, executor: slurm, slurm: {}}
    outputs: {u: {}}
    design: {}
    surrogates: {lra: {}, pce: {}}
    validation: {size: 1e3}
    thresholds: [{above: 1}]
    reliability: {on_model: {method: mc}, on_surrogates: [{method: is}]}
    adaptive: {budget: 10}
    figures: [{script: study.yaml}]
""")

Place = tuple[str | int, ...]


def alternatives(schema: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield schema
    if "$ref" in schema:
        yield from alternatives(SCHEMA["$defs"][schema["$ref"].split("/")[-1]])
    for other in schema.get("anyOf", []):
        yield from alternatives(other)


def mappings(value: Any, schema: Any, place: Place = ()) -> Iterator[tuple[Place, dict[str, Any]]]:
    """Each mapping of fixed keys in the study, with the schemas of those keys."""
    for option in alternatives(schema):
        if isinstance(value, list) and "items" in option:
            yield from mappings(value[0], option["items"], (*place, 0))
        elif isinstance(value, dict) and "properties" in option:
            yield place, option["properties"]
            for key, inner in value.items():
                yield from mappings(inner, option["properties"][key], (*place, key))
        elif isinstance(value, dict) and "additionalProperties" in option:
            for key, inner in value.items():
                yield from mappings(inner, option["additionalProperties"], (*place, key))


MAPPINGS = dict(mappings(STUDY, SCHEMA))


def faults(folder: Path, place: Place, key: str, value: object) -> str:
    """What the parser says of the study with one key set. The schema must refuse it too."""
    study = inner = copy.deepcopy(STUDY)
    for step in place:
        inner = inner[step]
    inner[key] = value
    assert not VALIDATOR.is_valid(study)
    write(folder / "study.yaml", yaml.safe_dump(study))
    return tailrank(folder, "sample", "study.yaml", "-n", 1, status=2).stderr


def choices(message: str) -> set[str]:
    return set(re.findall(r"the choices are (.*)", message)[0].split(", "))


@pytest.mark.parametrize("place", MAPPINGS, ids=str)
def test_keys_words_and_limits_agree(tmp_path: Path, place: Place) -> None:
    assert choices(faults(tmp_path, place, "zzzzzz", 1)) == set(MAPPINGS[place])
    for key, schema in MAPPINGS[place].items():
        assert schema["description"]
        options = list(alternatives(schema))
        words = {word for option in options for word in option.get("enum", [])}
        if words and key != "on_model":
            assert choices(faults(tmp_path, place, key, "zzzzzz")) == words
        for option in options:
            if "minimum" in option:
                message = faults(tmp_path, place, key, option["maximum"] + 1)
                assert f"from {option['minimum']} to the limit of {option['maximum']}," in message


def test_no_mapping_of_the_schema_is_left_out() -> None:
    compared = {json.dumps(keys) for keys in MAPPINGS.values()}
    assert len(compared) == json.dumps(SCHEMA).count('"properties":')


def test_the_shipped_studies_are_valid(tmp_path: Path) -> None:
    VALIDATOR.check_schema(SCHEMA)
    paths = [write(tmp_path / "study.yaml", yaml.safe_dump(STUDY)),
             *ROOT.glob("studies/*/study.yaml"), *ROOT.glob("templates/starters/*/study.yaml")]
    for path in paths:
        VALIDATOR.validate(yaml.safe_load(path.read_text(encoding="utf-8")))
        tailrank(tmp_path, "sample", path, "-n", 1)


def test_the_manual_names_every_key() -> None:
    manual = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    assert {key for keys in MAPPINGS.values() for key in keys if f"`{key}`" not in manual} == set()
